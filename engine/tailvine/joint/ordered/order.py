"""Two marginals of which the first must never exceed the second."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.copulas.pair import PairCopula
from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import log_mass_between, normal_log_density

# CDFs that cross by less than this still allow the order, as two normals of unequal std may.
NEGLIGIBLE = 1e-12
_SCORES = np.linspace(-9, 9, 3601)


class Crossing(NamedTuple):
    """At `value` the CDFs are furthest out of order; no copula breaks the order with less `probability`."""

    value: float
    probability: float


@dataclass(frozen=True)
class Order:
    lower: Marginal
    upper: Marginal

    def floor(self, z1: Floats) -> Floats:
        """The least score of the upper input, given that of the lower."""
        return self.upper.to_score(self.lower.from_score(z1))

    def ceiling(self, z2: Floats) -> Floats:
        return self.lower.to_score(self.upper.from_score(z2))

    @property
    def is_automatic(self) -> bool:
        """Whether it holds under every copula."""
        return self.lower.support[1] <= self.upper.support[0]

    @cached_property
    def _gaps(self) -> tuple[Floats, Floats]:
        """Values, and the lower input's CDF less the upper one's at each."""
        values = np.sort(np.r_[self.lower.from_score(_SCORES), self.upper.from_score(_SCORES)])
        first, second = self.lower.to_score(values), self.upper.to_score(values)
        with np.errstate(all="ignore"):
            sizes = np.exp(log_mass_between(np.minimum(first, second), np.maximum(first, second)))
        return values, np.where(first < second, -sizes, sizes)

    @property
    def crossing(self) -> Crossing | None:
        values, gaps = self._gaps
        worst = int(np.argmin(gaps))
        return (
            Crossing(float(values[worst]), float(-gaps[worst]))
            if -gaps[worst] > NEGLIGIBLE
            else None
        )

    @property
    def is_tie(self) -> bool:
        """Equal marginals leave only equal values."""
        return bool(self._gaps[1].max() < 1e-9)

    def chance_of_breaking(self, copula: PairCopula) -> float:
        floors = self.floor(_SCORES)
        with np.errstate(all="ignore"):
            below = special.ndtr(copula.h1(_SCORES, np.clip(floors, -30, 30) - 1e-9))
        weights = np.exp(normal_log_density(_SCORES)) * (_SCORES[1] - _SCORES[0])
        return float(weights @ np.where(np.isneginf(floors), 0, np.nan_to_num(below)))
