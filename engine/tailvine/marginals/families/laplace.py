"""The Laplace distribution."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailvine.marginals.distribution import LocationScale
from tailvine.marginals.sample import Range, Ranges, Sample
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Laplace(LocationScale):
    name = "laplace"
    label = "Laplace"

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        scale = float(np.abs(sample.values - sample.median).mean())
        return [{"location": Range((sample.median,)), "scale": Range((scale,))}]

    def standard_from_score(self, z: Floats) -> Floats:
        return np.copysign(special.log_ndtr(-np.abs(z)) + math.log(2), z)

    def standard_to_score(self, y: Floats) -> Floats:
        return np.copysign(special.ndtri_exp(-np.abs(y) - math.log(2)), y)

    def standard_log_density(self, y: Floats) -> Floats:
        return -np.abs(y) - math.log(2)

    def standard_moments(self) -> tuple[float, float]:
        return 0.0, math.sqrt(2)
