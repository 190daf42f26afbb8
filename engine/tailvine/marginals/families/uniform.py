"""The uniform distribution."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from tailvine.marginals.distribution import Bounded
from tailvine.marginals.sample import Ranges, Sample
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Uniform(Bounded):
    name = "uniform"
    label = "Uniform"
    forms = (("lower", "upper"), ("mean", "std"))

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        return cls(lower=mean - math.sqrt(3) * std, upper=mean + math.sqrt(3) * std)

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        return [{"lower": sample.below(0.0), "upper": sample.above(0.0)}]

    def fraction_at(self, tail: Floats, from_upper: bool) -> Floats:
        return tail

    def tail_within(self, fraction: Floats, from_upper: bool) -> Floats:
        return fraction

    def log_density(self, x: Floats) -> Floats:
        return np.full_like(x, -math.log(self.width))

    def moments(self) -> tuple[float, float]:
        return self.lower + self.width / 2, self.width / math.sqrt(12)
