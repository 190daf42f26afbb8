"""The Weibull distribution (of minima)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailvine.marginals.distribution import Shaped
from tailvine.marginals.power_moments import power_moments
from tailvine.marginals.sample import Range
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_loglog, to_loglog


@dataclass(frozen=True, kw_only=True)
class Weibull(Shaped):
    name = "weibull"
    label = "Weibull"
    shapes_with_moments = (0.05, 1e9)
    fit_shape = ("shape", Range((0.5, 1.0, 2.0, 4.0, 12.0, 50.0, 500.0), 0.05, 1e5))

    def standard_from_score(self, z: Floats) -> Floats:
        return np.exp(to_loglog(-z) / self.shape)

    def standard_to_score(self, y: Floats) -> Floats:
        return -from_loglog(self.shape * np.log(y))

    def standard_log_density(self, y: Floats) -> Floats:
        return math.log(self.shape) + special.xlogy(self.shape - 1, y) - y**self.shape

    def standard_moments(self) -> tuple[float, float]:
        return power_moments(1 / self.shape)
