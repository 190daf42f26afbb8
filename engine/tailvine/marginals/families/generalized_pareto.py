"""The generalised Pareto distribution."""

import math
from dataclasses import dataclass

from scipy import special

from tailvine.marginals.distribution import Shaped
from tailvine.marginals.sample import Range
from tailvine.marginals.shape_transform import stretch, unstretch
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class GeneralizedPareto(Shaped):
    name = "generalized_pareto"
    label = "Generalised Pareto"
    positive = ("scale",)
    shapes_with_moments = (-1e6, 0.5 - 1e-12)
    fit_shape = ("shape", Range((-0.4, 0.0, 0.4), -0.5, 5.0))
    hint = "A positive shape gives a heavy upper tail, a negative one an upper bound."

    def standard_support(self) -> tuple[float, float]:
        return 0.0, -1 / self.shape if self.shape < 0 else math.inf

    def standard_from_score(self, z: Floats) -> Floats:
        return stretch(-special.log_ndtr(-z), self.shape)

    def standard_to_score(self, y: Floats) -> Floats:
        return -special.ndtri_exp(-unstretch(y, self.shape))

    def standard_log_density(self, y: Floats) -> Floats:
        return -(1 + self.shape) * unstretch(y, self.shape)

    def standard_moments(self) -> tuple[float, float]:
        mean = 1 / (1 - self.shape) if self.shape < 1 else math.inf
        return mean, mean / math.sqrt(1 - 2 * self.shape) if self.shape < 0.5 else math.inf
