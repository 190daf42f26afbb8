"""The lognormal distribution."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from tailvine.marginals.distribution import Distribution, require_positive_mean
from tailvine.marginals.sample import Range, Ranges, Sample
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import normal_log_density


@dataclass(frozen=True, kw_only=True)
class Lognormal(Distribution):
    mu_log: float
    sigma_log: float

    name = "lognormal"
    label = "Lognormal"
    forms = (("mean", "std"), ("mu_log", "sigma_log"))
    positive = ("sigma_log",)
    hint = "mean and std are those of the variable; mu_log and sigma_log those of its natural logarithm."

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        require_positive_mean(mean, cls.name)
        variance_log = math.log1p((std / mean) ** 2)
        return cls(mu_log=math.log(mean) - variance_log / 2, sigma_log=math.sqrt(variance_log))

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        if not sample.positive:
            return []
        logs = np.log(sample.values)
        return [{"mu_log": Range((float(logs.mean()),)), "sigma_log": Range((float(logs.std()),))}]

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def from_score(self, z: Floats) -> Floats:
        return np.exp(self.mu_log + self.sigma_log * z)

    def to_score(self, x: Floats) -> Floats:
        return (np.log(x) - self.mu_log) / self.sigma_log

    def log_density(self, x: Floats) -> Floats:
        inside = normal_log_density(self.to_score(x)) - np.log(x * self.sigma_log)
        return np.where(x > 0, inside, -np.inf)

    def moments(self) -> tuple[float, float]:
        mean = np.exp(self.mu_log + self.sigma_log**2 / 2)
        return float(mean), float(mean * np.sqrt(np.expm1(self.sigma_log**2)))
