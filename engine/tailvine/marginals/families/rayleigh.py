"""The Rayleigh distribution."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailvine.marginals.distribution import LocationScale
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Rayleigh(LocationScale):
    name = "rayleigh"
    label = "Rayleigh"
    forms = (("scale", "location"), ("mean", "std"))
    hint = "It starts at location. Entered by mean and std, it is shifted to match both."

    def standard_support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def standard_from_score(self, z: Floats) -> Floats:
        return np.sqrt(-2 * special.log_ndtr(-z))

    def standard_to_score(self, y: Floats) -> Floats:
        return -special.ndtri_exp(-y * y / 2)

    def standard_log_density(self, y: Floats) -> Floats:
        return np.log(y) - y * y / 2

    def standard_moments(self) -> tuple[float, float]:
        return math.sqrt(math.pi / 2), math.sqrt(2 - math.pi / 2)
