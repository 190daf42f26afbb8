"""The triangular distribution."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from tailvine.marginals.distribution import Bounded, require_mode_inside
from tailvine.marginals.sample import Ranges, Sample
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Triangular(Bounded):
    mode: float

    name = "triangular"
    label = "Triangular"
    forms = (("lower", "mode", "upper"), ("mean", "std"))
    hint = "Entered by mean and std, the triangle is symmetric."

    def __post_init__(self) -> None:
        super().__post_init__()
        require_mode_inside(self.lower, self.mode, self.upper)

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        return cls(lower=mean - math.sqrt(6) * std, mode=mean, upper=mean + math.sqrt(6) * std)

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        return [sample.peaked()]

    def _peak(self, from_upper: bool) -> float:
        return (self.upper - self.mode if from_upper else self.mode - self.lower) / self.width

    def fraction_at(self, tail: Floats, from_upper: bool) -> Floats:
        peak = self._peak(from_upper)
        # 1 - sqrt(rest), written so that it does not cancel when the mode is at this bound.
        beyond = (tail + peak * (1 - tail)) / (1 + np.sqrt((1 - tail) * (1 - peak)))
        return np.where(tail <= peak, np.sqrt(tail * peak), beyond)

    def tail_within(self, fraction: Floats, from_upper: bool) -> Floats:
        peak = self._peak(from_upper)
        beyond = (fraction * (2 - fraction) - peak) / (1 - peak) if peak < 1 else 1.0
        return np.where(fraction < peak, fraction**2 / peak, beyond)

    def log_density(self, x: Floats) -> Floats:
        rising = (x - self.lower) / (self.mode - self.lower)
        falling = (self.upper - x) / (self.upper - self.mode)
        return np.log(2 / self.width * np.fmin(rising, falling))

    def moments(self) -> tuple[float, float]:
        peak = self._peak(False)
        return (
            self.lower + self.width * (1 + peak) / 3,
            self.width * math.sqrt((1 - peak + peak**2) / 18),
        )
