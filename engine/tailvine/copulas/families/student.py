"""The Student copula."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.numerics.arrays import Floats
from tailvine.numerics.student import student_from_score, student_log_density, student_to_score

# Tau does not fix the degrees of freedom. Where it is all that is given, they take this value.
DEFAULT_DEGREES_OF_FREEDOM = 4.0


class Student(Family):
    name = "student"
    label = "Student"
    parameters = (Parameter("rho", -1.0, 1.0), Parameter("degrees of freedom", 1.0, 200.0))
    radially_symmetric = True
    # The coordinates are atanh rho and 1 / nu.
    fit_box = ((-8.0, 8.0), (1 / 200, 1.0))

    def __init__(self, rho: float, nu: float) -> None:
        self.rho, self.nu = rho, nu

    @classmethod
    def is_independent(cls, tau: float) -> bool:
        return False

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return math.sin(math.pi / 2 * tau), DEFAULT_DEGREES_OF_FREEDOM

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(math.atanh(cls.values_for_tau(tau)[0]), 0.1)]

    @classmethod
    def values_at(cls, *point: float) -> Values:
        return math.tanh(point[0]), 1 / point[1]

    @classmethod
    def point_of(cls, *values: float) -> Values:
        return math.atanh(values[0]), 1 / values[1]

    def tau(self) -> float:
        return math.asin(self.rho) / (math.pi / 2)

    def _spread(self, t1: Floats) -> Floats:
        factor = math.sqrt((1 - self.rho) * (1 + self.rho) / (self.nu + 1))
        return factor * np.hypot(math.sqrt(self.nu), t1)

    def log_density(self, first: Argument, second: Argument) -> Floats:
        t1, t2 = student_from_score(np.stack([first.z, second.z]), self.nu)
        spread = self._spread(t1)
        conditional = student_log_density((t2 - self.rho * t1) / spread, self.nu + 1)
        return conditional - np.log(spread) - student_log_density(t2, self.nu)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        t1, t2 = student_from_score(z1, self.nu), student_from_score(z2, self.nu)
        return student_to_score((t2 - self.rho * t1) / self._spread(t1), self.nu + 1)

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        t1 = student_from_score(z1, self.nu)
        t2 = self.rho * t1 + self._spread(t1) * student_from_score(w, self.nu + 1)
        return student_to_score(t2, self.nu)

    def tail(self, first_high: bool, second_high: bool) -> float:
        rho = self.rho if first_high == second_high else -self.rho
        t = math.sqrt((self.nu + 1) * (1 - rho) / (1 + rho))
        return 2 * float(special.stdtr(self.nu + 1, -t))
