"""The Frechet bounds: each variable is a monotone function of the other."""

from typing import ClassVar

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family
from tailvine.errors import InputError
from tailvine.numerics.arrays import Floats


class FrechetBound(Family):
    parameters = ()
    tunable = False
    radially_symmetric = True
    sign: ClassVar[float]

    def tau(self) -> float:
        return self.sign

    def log_density(self, first: Argument, second: Argument) -> Floats:
        raise InputError(
            "A pair at tau = +1 or -1 lies on a curve and has no density. "
            "Treat the two inputs as one, or take a tau inside (-1, 1)."
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return np.where(z2 >= self.sign * z1, np.inf, -np.inf)

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        return self.sign * z1

    def tail(self, first_high: bool, second_high: bool) -> float:
        return float((first_high == second_high) == (self.sign > 0))


class Comonotone(FrechetBound):
    name = "comonotone"
    label = "Comonotone"
    sign = 1.0


class Countermonotone(FrechetBound):
    name = "countermonotone"
    label = "Countermonotone"
    sign = -1.0
