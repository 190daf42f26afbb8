"""The generalised extreme value distribution."""

import math
from dataclasses import dataclass

import numpy as np

from tailvine.marginals.distribution import LocationScale
from tailvine.marginals.power_moments import log_gamma_1p, power_moments
from tailvine.marginals.sample import Range
from tailvine.marginals.shape_transform import NEGLIGIBLE_SHAPE, stretch, unstretch
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_loglog, to_loglog


@dataclass(frozen=True, kw_only=True)
class GeneralizedExtremeValue(LocationScale):
    shape: float

    name = "gev"
    label = "Generalised extreme value"
    forms = (("location", "scale", "shape"), ("mean", "std", "shape"))
    # Below -0.5 the likelihood would pull the upper bound onto the largest value.
    fit_shape = ("shape", Range((-0.25, 0.0, 0.25), -0.5, 3.0))
    hint = "A positive shape gives a heavy upper tail, a negative one an upper bound."

    def standard_support(self) -> tuple[float, float]:
        if self.shape > 0:
            return -1 / self.shape, math.inf
        return -math.inf, -1 / self.shape if self.shape else math.inf

    def standard_from_score(self, z: Floats) -> Floats:
        return stretch(-to_loglog(z), self.shape)

    def standard_to_score(self, y: Floats) -> Floats:
        return from_loglog(-unstretch(y, self.shape))

    def standard_log_density(self, y: Floats) -> Floats:
        t = unstretch(y, self.shape)
        return -(1 + self.shape) * t - np.exp(-t)

    def standard_moments(self) -> tuple[float, float]:
        if abs(self.shape) <= NEGLIGIBLE_SHAPE:
            return np.euler_gamma, math.pi / math.sqrt(6)
        if self.shape >= 1:
            return math.inf, math.inf
        mean = float(np.expm1(log_gamma_1p(-self.shape))) / self.shape
        return mean, power_moments(-self.shape)[1] / abs(self.shape)
