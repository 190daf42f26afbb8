"""Student's t distribution."""

import math
from dataclasses import dataclass

from tailvine.marginals.distribution import LocationScale
from tailvine.marginals.sample import Range
from tailvine.numerics.arrays import Floats
from tailvine.numerics.student import student_from_score, student_log_density, student_to_score


@dataclass(frozen=True, kw_only=True)
class Student(LocationScale):
    degrees_of_freedom: float
    scale: float = 1.0

    name = "student"
    label = "Student"
    forms = (("location", "scale", "degrees_of_freedom"), ("mean", "std", "degrees_of_freedom"))
    positive = ("scale", "degrees_of_freedom")
    fit_shape = ("degrees_of_freedom", Range((2.5, 10.0), 1.0, 200.0))
    hint = "The std is larger than the scale, and exists only above 2 degrees of freedom."

    def standard_from_score(self, z: Floats) -> Floats:
        return student_from_score(z, self.degrees_of_freedom)

    def standard_to_score(self, y: Floats) -> Floats:
        return student_to_score(y, self.degrees_of_freedom)

    def standard_log_density(self, y: Floats) -> Floats:
        return student_log_density(y, self.degrees_of_freedom)

    def standard_moments(self) -> tuple[float, float]:
        nu = self.degrees_of_freedom
        return 0.0 if nu > 1 else math.nan, math.sqrt(nu / (nu - 2)) if nu > 2 else math.inf
