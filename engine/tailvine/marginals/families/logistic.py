"""The logistic distribution."""

import math
from dataclasses import dataclass

from tailvine.marginals.distribution import LocationScale
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import softplus
from tailvine.numerics.scores import from_logit, to_logit


@dataclass(frozen=True, kw_only=True)
class Logistic(LocationScale):
    name = "logistic"
    label = "Logistic"

    def standard_from_score(self, z: Floats) -> Floats:
        return to_logit(z)

    def standard_to_score(self, y: Floats) -> Floats:
        return from_logit(y)

    def standard_log_density(self, y: Floats) -> Floats:
        return -softplus(y) - softplus(-y)

    def standard_moments(self) -> tuple[float, float]:
        return 0.0, math.pi / math.sqrt(3)
