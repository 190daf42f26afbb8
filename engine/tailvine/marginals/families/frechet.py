"""The Frechet distribution."""

import math
from dataclasses import dataclass

import numpy as np

from tailvine.marginals.distribution import Shaped
from tailvine.marginals.power_moments import power_moments
from tailvine.marginals.sample import Range
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_loglog, to_loglog


@dataclass(frozen=True, kw_only=True)
class Frechet(Shaped):
    name = "frechet"
    label = "Fréchet"
    shapes_with_moments = (2 + 1e-9, 1e9)
    fit_shape = ("shape", Range((0.3, 1.0, 3.0, 10.0, 50.0, 500.0), 0.1, 1e5))

    def standard_from_score(self, z: Floats) -> Floats:
        return np.exp(-to_loglog(z) / self.shape)

    def standard_to_score(self, y: Floats) -> Floats:
        return from_loglog(-self.shape * np.log(y))

    def standard_log_density(self, y: Floats) -> Floats:
        inside = math.log(self.shape) - (self.shape + 1) * np.log(y) - y**-self.shape
        return np.where(y > 0, inside, -np.inf)

    def standard_moments(self) -> tuple[float, float]:
        return power_moments(-1 / self.shape)
