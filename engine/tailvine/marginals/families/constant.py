"""An input that does not vary."""

from dataclasses import dataclass

import numpy as np

from tailvine.marginals.distribution import Distribution
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Constant(Distribution):
    value: float

    name = "constant"
    label = "Constant"
    forms = (("value",),)

    @property
    def support(self) -> tuple[float, float]:
        return self.value, self.value

    def from_score(self, z: Floats) -> Floats:
        return np.full_like(z, self.value)

    def to_score(self, x: Floats) -> Floats:
        return np.full_like(x, np.inf)

    def log_density(self, x: Floats) -> Floats:
        return np.full_like(x, np.inf)

    def moments(self) -> tuple[float, float]:
        return self.value, 0.0
