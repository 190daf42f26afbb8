"""95 % intervals that hold for any distribution."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.wording import Interval

TAIL = 0.025
NORMAL_FACTOR = float(special.ndtri(1 - TAIL))


def student_factor(count: int, tail: float = TAIL) -> float:
    """For the mean of `count` independent estimates."""
    return float(special.stdtrit(count - 1, 1 - tail))


def standard_error(values: Floats) -> Floats:
    """Of the mean along the last axis; scaled first, so that squares neither overflow nor vanish."""
    scale = float(np.abs(values).max()) or 1.0
    return scale * np.std(values / scale, axis=-1, ddof=1) / math.sqrt(values.shape[-1])


def proportion_interval(hits: int, total: int, unknown: int = 0) -> Interval:
    """Clopper and Pearson's exact interval, wide enough for the unknown runs to go either way."""
    most = hits + unknown
    low = special.betaincinv(hits, total - hits + 1, TAIL) if hits else 0.0
    high = special.betaincinv(most + 1, total - most, 1 - TAIL) if most < total else 1.0
    return float(low), float(high)


def quantile_rank(level: float, total: int) -> int:
    """Counted from 1. The allowance keeps 0.07 * 100 from rounding up to rank 8."""
    return max(math.ceil(level * total - 1e-7), 1)


def binomial_ranks(level: float, total: int) -> tuple[int, int]:
    """The ranks that enclose a quantile in an independent sample."""

    def first_reaching(probability: float) -> int:
        low, high = -1, total
        while high - low > 1:
            middle = (low + high) // 2
            reached = special.betaincc(middle + 1, total - middle, level) >= probability
            low, high = (low, middle) if reached else (middle, high)
        return high

    return first_reaching(TAIL), first_reaching(1 - TAIL) + 1


def rank_interval(
    value_at: Callable[[int], float], ranks: tuple[int, int], valid: int, failed: int
) -> Interval | None:
    """The values at two ranks of the whole sample; None if the sample does not reach one.

    `value_at` ranks the runs that have a value. The others may all lie below, or all above.
    """
    low, high = ranks[0] - failed, ranks[1]
    return (value_at(low), value_at(high)) if low >= 1 and high <= valid else None
