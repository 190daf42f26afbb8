"""The exponential distribution."""

import math
from dataclasses import dataclass
from typing import Self

from scipy import special

from tailvine.marginals.distribution import LocationScale, require_positive_mean
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Exponential(LocationScale):
    name = "exponential"
    label = "Exponential"
    forms = (("rate", "location"), ("mean", "std"), ("mean",))
    positive = ("rate",)
    hint = "It starts at location, which is mean - std; with the mean alone it starts at 0."

    @classmethod
    def from_form(cls, values: dict[str, float]) -> Self:
        if "rate" in values:
            return cls(location=values["location"], scale=1 / values["rate"])
        if "std" in values:
            return cls.from_moments(**values)
        require_positive_mean(values["mean"], "plain exponential")
        return cls(scale=values["mean"])

    @property
    def rate(self) -> float:
        return 1 / self.scale

    def standard_support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def standard_from_score(self, z: Floats) -> Floats:
        return -special.log_ndtr(-z)

    def standard_to_score(self, y: Floats) -> Floats:
        return -special.ndtri_exp(-y)

    def standard_log_density(self, y: Floats) -> Floats:
        return -y

    def standard_moments(self) -> tuple[float, float]:
        return 1.0, 1.0
