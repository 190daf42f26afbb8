"""The step of finite differences. A solver that reads or prints few digits needs a long one."""

from collections.abc import Callable
from decimal import Decimal

import numpy as np

from tailvine.models.model import FINEST_STEP
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem

_LONGEST_STEP = 0.3
# No round number, so that the outputs show all the digits that the model has.
_PROBE = 0.7371


def difference_step(
    problem: Problem, outputs_at: Callable[[Floats], Floats], dimension: int
) -> float:
    """In standard space. It balances the rounding, in standard deviations, against the curvature."""
    model = problem.model
    if model.difference_step is not None:
        return model.difference_step
    rounding = 0.0
    for variable in problem.active_inputs:
        low, high = problem.marginals[variable].from_score([-1.0, 1.0]).tolist()
        rounding = max(
            rounding, 2 * model.grain(variable, max(abs(low), abs(high))) / (high - low or 1.0)
        )
    outputs = outputs_at(np.vstack([np.zeros(dimension), _PROBE * np.eye(dimension)]))
    outputs = outputs[np.isfinite(outputs)]
    if len(outputs) > 1 and (slope := float(np.linalg.norm(outputs[1:] - outputs[0])) / _PROBE):
        rounding = max(rounding, _grain(outputs) / slope)
    return float(np.clip(3 * np.sqrt(rounding), FINEST_STEP, _LONGEST_STEP))


def _grain(outputs: Floats) -> float:
    """The last digit that they show, or the spacing of single precision if they all have only that."""
    with np.errstate(over="ignore"):
        single = outputs.astype(np.float32)
    last = min(
        int(Decimal(f"{value:.14g}").normalize().as_tuple().exponent) for value in outputs if value
    )
    return max(
        10.0**last, float(np.spacing(np.abs(single).max())) if np.all(single == outputs) else 0.0
    )
