"""What an arrangement of the inputs attains."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.analyses.result import Interval
from tailvine.analyses.search.objective import Objective
from tailvine.numerics.arrays import Floats
from tailvine.numerics.roots import solve_between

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


def largest_mass(margin: Callable[[float], float], precision: float) -> float:
    """The most probability that can be put beyond the limit. `margin` is positive where it cannot."""
    known: dict[float, float] = {}

    def at(logit: float) -> float:
        key = round(logit / precision) * precision
        if key not in known:
            known[key] = float(np.arcsinh(margin(float(special.expit(key)))))
        return known[key]

    if at(_LEAST) > 0:
        return 0.0
    if solve_between(at, _LEAST, _MOST) is None:
        return 1.0
    return float(special.expit(max(logit for logit, value in known.items() if value <= 0)))
