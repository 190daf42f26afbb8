"""The gamma distribution."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from tailvine.marginals.distribution import Shaped
from tailvine.marginals.sample import Range
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_tails


@dataclass(frozen=True, kw_only=True)
class Gamma(Shaped):
    name = "gamma"
    label = "Gamma"
    forms = (*Shaped.forms, ("rate", "shape", "location"))
    positive = ("scale", "shape", "rate")
    shapes_with_moments = (1e-4, 1e12)
    fit_shape = ("shape", Range((0.3, 1.0, 3.0, 10.0, 40.0, 200.0, 2e3, 2e4), 0.02, 1e6))

    @classmethod
    def from_form(cls, values: dict[str, float]) -> Self:
        if "rate" in values:
            return cls(scale=1 / values["rate"], shape=values["shape"], location=values["location"])
        return super().from_form(values)

    @property
    def rate(self) -> float:
        return 1 / self.scale

    def standard_from_score(self, z: Floats) -> Floats:
        tail = special.ndtr(-np.abs(z))
        high = z > 0
        y = np.empty_like(tail)
        y[~high] = special.gammaincinv(self.shape, tail[~high])
        y[high] = special.gammainccinv(self.shape, tail[high])
        return y

    def standard_to_score(self, y: Floats) -> Floats:
        return from_tails(special.gammainc(self.shape, y), special.gammaincc(self.shape, y))

    def standard_log_density(self, y: Floats) -> Floats:
        return special.xlogy(self.shape - 1, y) - y - special.gammaln(self.shape)

    def standard_moments(self) -> tuple[float, float]:
        return self.shape, math.sqrt(self.shape)
