"""What an arrangement of the inputs attains."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.numerics.roots import solve_between
from tailvine.wording import Interval
from tailvine.worst_case.objective import Objective

# The logits of the least and the most probability that a block is given.
_LEAST, _MOST = -34.0, 27.0


class Arranged(NamedTuple):
    """`scores` has a row for each input, and a column for each equally likely case of the block."""

    estimate: float
    bracket: Interval | None
    scores: Floats
    remark: str = ""


def block_mass(objective: Objective) -> float:
    """To push a quantile, this much probability must lie on the side that it is pushed to."""
    return objective.level if objective.worst == "lowest" else 1 - objective.level


def largest_mass(margin: Callable[[float], float], precision: float) -> Interval:
    """Encloses the most probability that can be put beyond the limit. `margin` is positive where it cannot."""
    known: dict[float, float] = {}

    def at(logit: float) -> float:
        key = round(logit / precision) * precision
        if key not in known:
            # On an atom the margin is 0 over a whole stretch, and the root is that stretch's end.
            known[key] = float(np.arcsinh(margin(float(special.expit(key))))) or -1e-300
        return known[key]

    if at(_LEAST) > 0:
        return 0.0, float(special.expit(_LEAST))
    if solve_between(at, _LEAST, _MOST, precision / 4) is None:
        return 1.0, 1.0
    inner = max(logit for logit, value in known.items() if value <= 0)
    outer = min(logit for logit in known if logit > inner)
    return float(special.expit(inner)), float(special.expit(outer))


def signed_threshold(objective: Objective, threshold: float) -> float:
    """A signed output at or below it counts. The limit itself is a failure, whatever the rounding."""
    slack = 1e-13 * max(abs(threshold), 1e-3)
    return objective.sign * threshold + (-slack if objective.reversed else slack)
