"""The second-order reliability method, by the formulas of Breitung, Hohenbichler and Tvedt."""

import math

import numpy as np
from scipy import special

from tailvine.analyses.context import Context
from tailvine.analyses.method import Method
from tailvine.analyses.reliability.descent import DesignPoint
from tailvine.analyses.reliability.design_points import tangent_basis, usual_runs
from tailvine.analyses.reliability.form import (
    approximation,
    combined,
    find_design_points,
    first_order,
    tail_beyond,
)
from tailvine.analyses.reliability.limit_state import LimitState
from tailvine.analyses.reliability.options import DesignPointOptions
from tailvine.analyses.result import Result
from tailvine.errors import AnalysisError
from tailvine.joint.nataf import StudentNataf
from tailvine.numerics.arrays import Floats, floats
from tailvine.numerics.scores import normal_log_density

_DIFFERENCE = 1e-2
# The first that applies is the estimate.
_FORMULAS = ("tvedt", "hohenbichler", "breitung")
_NOTABLE_SPREAD = 1.25


def curvatures(state: LimitState, at: DesignPoint, side: float) -> Floats:
    """Positive where the limit state bends away from the origin."""
    step = _DIFFERENCE if state.step <= 1e-4 else min(3 * math.sqrt(state.step), 1.0)
    basis = step * tangent_basis(at.normal)
    rows, columns = np.triu_indices(len(basis), 1)
    offsets = np.vstack([basis, basis[rows] + basis[columns]])
    if not len(offsets):
        return np.zeros(0)
    forward, backward = (side * state.margin(at.point + sign * offsets) for sign in (1, -1))
    along = (forward + backward - 2 * at.margin) / step**2
    if np.isnan(along).any():
        raise AnalysisError(
            "The model has no value beside the design point, so it has no curvature there. Use FORM."
        )
    hessian = np.diag(along[: len(basis)])
    hessian[rows, columns] = hessian[columns, rows] = (
        along[len(basis) :] - along[rows] - along[columns]
    ) / 2
    return np.linalg.eigvalsh(hessian / np.linalg.norm(at.gradient))


def second_order(beta: float, kappas: Floats, tail: float) -> dict[str, float]:
    """NaN where a formula does not apply, or gives no probability."""
    hazard = float(np.exp(normal_log_density(floats(beta)) - special.log_ndtr(-beta)))

    def factor(shift: complex) -> float:
        terms = 1 + shift * kappas.astype(complex)
        return float(np.exp(-np.log(terms).sum() / 2).real) if np.all(terms.real > 0) else math.nan

    plain = factor(beta)
    correction = (plain - factor(beta + 1)) + (beta + 1) * (plain - factor(beta + 1j))
    found = {
        "breitung": tail * plain,
        "hohenbichler": tail * factor(hazard),
        "tvedt": tail * (plain + (beta - hazard) * correction),
    }
    return {name: value if 0 < value < 1 else math.nan for name, value in found.items()}


def _run(context: Context, options: DesignPointOptions) -> Result:
    state, findings = find_design_points(context, options)
    context.begin("Measuring the curvatures")
    kappas = [curvatures(state, point, findings.side) for point in findings.points]
    each = [
        second_order(point.beta, own, tail_beyond(state, point.beta))
        for point, own in zip(findings.points, kappas, strict=True)
    ]
    # In a Student space only Breitung's formula is known.
    formulas = _FORMULAS[-1:] if isinstance(state.law, StudentNataf) else _FORMULAS
    totals = {name: combined(state, findings, [own[name] for own in each]) for name in formulas}
    valid = {name: value for name, value in totals.items() if not math.isnan(value)}
    if not valid:
        raise AnalysisError(
            "The limit state curves too strongly for any second-order formula. Use auto."
        )
    name, estimate = next(iter(valid.items()))
    warnings = []
    if len(valid) < len(totals) or max(valid.values()) > _NOTABLE_SPREAD * min(valid.values()):
        warnings.append(
            "The three formulas disagree, or not all apply: the limit state is strongly curved, "
            "and this probability may be far off."
        )
    more = {
        "approximations": {
            "form": first_order(state, findings),
            **{k: valid.get(k) for k in reversed(_FORMULAS)},
        },
        "curvatures": kappas,
    }
    return approximation(state, findings, f"SORM ({name.capitalize()})", estimate, more, warnings)


SORM = Method(
    name="sorm",
    label="SORM",
    description="FORM, corrected for the curvature of the limit state at each design point.",
    options=DesignPointOptions,
    run=_run,
    expected_runs=lambda options, problem: usual_runs(problem) + len(problem.active_inputs) ** 2,
    blank_details={"beta": None},
    caveat="SORM treats the limit state as a paraboloid. Its error is unknown; check it by sampling.",
)
