"""The Gumbel distributions of maxima and of minima."""

import math
from dataclasses import dataclass

import numpy as np

from tailvine.marginals.distribution import LocationScale
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_loglog, to_loglog

_STD = math.pi / math.sqrt(6)


@dataclass(frozen=True, kw_only=True)
class Gumbel(LocationScale):
    name = "gumbel"
    label = "Gumbel (maxima)"

    def standard_from_score(self, z: Floats) -> Floats:
        return -to_loglog(z)

    def standard_to_score(self, y: Floats) -> Floats:
        return from_loglog(-y)

    def standard_log_density(self, y: Floats) -> Floats:
        return -y - np.exp(-y)

    def standard_moments(self) -> tuple[float, float]:
        return np.euler_gamma, _STD


@dataclass(frozen=True, kw_only=True)
class GumbelMinima(LocationScale):
    name = "gumbel_min"
    label = "Gumbel (minima)"

    def standard_from_score(self, z: Floats) -> Floats:
        return to_loglog(-z)

    def standard_to_score(self, y: Floats) -> Floats:
        return -from_loglog(y)

    def standard_log_density(self, y: Floats) -> Floats:
        return y - np.exp(y)

    def standard_moments(self) -> tuple[float, float]:
        return -np.euler_gamma, _STD
