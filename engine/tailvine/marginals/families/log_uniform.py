"""The distribution whose logarithm is uniform."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from tailvine.marginals.distribution import (
    Distribution,
    require_ordered,
    require_positive_mean,
    solve_for_std,
)
from tailvine.marginals.sample import Range, Ranges, Sample
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_tails


def _squared_variation(log_ratio: float) -> float:
    half = log_ratio / 2
    # half / tanh(half) - 1 cancels for a narrow range.
    return half**2 / 3 - half**4 / 45 if half < 3e-3 else half / math.tanh(half) - 1


@dataclass(frozen=True, kw_only=True)
class LogUniform(Distribution):
    lower: float
    upper: float

    name = "log_uniform"
    label = "Log-uniform"
    forms = (("lower", "upper"), ("mean", "std"))
    positive = ("lower", "upper")

    def __post_init__(self) -> None:
        require_ordered(self.lower, self.upper)

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        require_positive_mean(mean, "log-uniform")
        log_ratio = solve_for_std(
            lambda ratio: _squared_variation(ratio) - (std / mean) ** 2, (1e-12, 600.0), cls.label
        )
        lower = mean * log_ratio / math.expm1(log_ratio)
        return cls(lower=lower, upper=lower * math.exp(log_ratio))

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        bounds = {
            "lower": Range((sample.floor,), high=sample.floor),
            "upper": Range((sample.ceiling,), low=sample.ceiling),
        }
        return [bounds] * sample.positive

    @property
    def _log_ratio(self) -> float:
        return math.log(self.upper / self.lower)

    @property
    def support(self) -> tuple[float, float]:
        return self.lower, self.upper

    def from_score(self, z: Floats) -> Floats:
        factor = np.exp(self._log_ratio * special.ndtr(-np.abs(z)))
        return np.where(z > 0, self.upper / factor, self.lower * factor)

    def to_score(self, x: Floats) -> Floats:
        return from_tails(
            np.log1p((x - self.lower) / self.lower) / self._log_ratio,
            np.log1p((self.upper - x) / x) / self._log_ratio,
        )

    def log_density(self, x: Floats) -> Floats:
        return -np.log(x * self._log_ratio)

    def moments(self) -> tuple[float, float]:
        mean = (self.upper - self.lower) / self._log_ratio
        return mean, mean * math.sqrt(_squared_variation(self._log_ratio))
