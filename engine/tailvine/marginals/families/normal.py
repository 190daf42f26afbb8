"""The normal distribution."""

from dataclasses import dataclass

from tailvine.marginals.distribution import LocationScale
from tailvine.marginals.sample import Range, Ranges, Sample
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import normal_log_density


@dataclass(frozen=True, kw_only=True)
class Normal(LocationScale):
    name = "normal"
    label = "Normal"
    forms = (("mean", "std"),)

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        return [{"location": Range((sample.mean,)), "scale": Range((sample.std,))}]

    def standard_from_score(self, z: Floats) -> Floats:
        return z

    def standard_to_score(self, y: Floats) -> Floats:
        return y

    def standard_log_density(self, y: Floats) -> Floats:
        return normal_log_density(y)

    def standard_moments(self) -> tuple[float, float]:
        return 0.0, 1.0
