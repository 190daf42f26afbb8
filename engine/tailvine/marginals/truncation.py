"""Any law restricted to an interval."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.distribution import Law
from tailvine.numerics.arrays import Floats, floats
from tailvine.numerics.scores import from_log_tails, log_mass_between

# Next to a cut, a small probability is lost when added to the one cut off. Below this share of
# it, the midpoint rule on the density is the more accurate of the two.
_LOG_NEAR_CUT = math.log(1e-5)


class _Cut(NamedTuple):
    at: float
    inward: float
    log_reach: float
    log_density: float


class Truncated(Law):
    def __init__(self, base: Law, low: float, high: float) -> None:
        first, last = base.support
        self._base = base
        self._low, self._high = max(low, first), min(high, last)
        if not self._low < self._high:
            raise InputError(
                f"truncate = [{low:g}, {high:g}] leaves nothing of a distribution that lies "
                f"between {first:g} and {last:g}. Widen it.",
                "truncate",
            )
        self._low_score = base.to_score(floats([low])) if low > first else floats([-np.inf])
        self._high_score = base.to_score(floats([high])) if high < last else floats([np.inf])
        self._log_mass = float(log_mass_between(self._low_score, self._high_score)[0])
        if not self._log_mass > -600:
            raise InputError(
                f"truncate = [{low:g}, {high:g}] holds no probability to speak of. The parameters "
                "are those before truncation: check them, and the units of the bounds.",
                "truncate",
            )
        ends = ((low, 1.0, self._low_score), (high, -1.0, self._high_score))
        self._cuts = [
            _Cut(
                at,
                inward,
                float(special.log_ndtr(-abs(score[0]))) + _LOG_NEAR_CUT,
                float(base.log_density(floats([at]))[0]),
            )
            for at, inward, score in ends
            if np.isfinite(score[0])
        ]

    @property
    def support(self) -> tuple[float, float]:
        return self._low, self._high

    def from_score(self, z: Floats) -> Floats:
        log_below = special.log_ndtr(z) + self._log_mass
        log_above = special.log_ndtr(-z) + self._log_mass
        x = self._base.from_score(
            from_log_tails(
                np.logaddexp(special.log_ndtr(self._low_score), log_below),
                np.logaddexp(special.log_ndtr(-self._high_score), log_above),
            )
        )
        for cut in self._cuts:
            log_tail = log_below if cut.inward > 0 else log_above
            near = (log_tail < cut.log_reach) & (cut.inward * z <= 0)
            middle = cut.at + cut.inward * np.exp(log_tail[near] - cut.log_density) / 2
            x[near] = cut.at + cut.inward * np.exp(log_tail[near] - self._base.log_density(middle))
        return np.clip(x, self._low, self._high)

    def to_score(self, x: Floats) -> Floats:
        score = self._base.to_score(x)
        log_below = log_mass_between(self._low_score, score)
        log_above = log_mass_between(score, self._high_score)
        for cut in self._cuts:
            log_tail = log_below if cut.inward > 0 else log_above
            near = log_tail < cut.log_reach
            middle = (x[near] + cut.at) / 2
            log_tail[near] = np.log(np.abs(x[near] - cut.at)) + self._base.log_density(middle)
        return from_log_tails(log_below - self._log_mass, log_above - self._log_mass)

    def log_density(self, x: Floats) -> Floats:
        return self._base.log_density(x) - self._log_mass
