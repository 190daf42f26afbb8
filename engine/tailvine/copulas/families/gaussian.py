"""The Gaussian copula."""

import math
from collections.abc import Sequence

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.numerics.arrays import Floats


class Gaussian(Family):
    name = "gaussian"
    label = "Gaussian"
    parameters = (Parameter("rho", -1.0, 1.0),)
    radially_symmetric = True
    # The coordinate is atanh rho.
    fit_box = ((-8.0, 8.0),)

    def __init__(self, rho: float) -> None:
        self.rho = rho
        self.spread = math.sqrt((1 - rho) * (1 + rho))

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (math.sin(math.pi / 2 * tau),)

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [cls.point_of(*cls.values_for_tau(tau))]

    @classmethod
    def values_at(cls, *point: float) -> Values:
        return (math.tanh(point[0]),)

    @classmethod
    def point_of(cls, *values: float) -> Values:
        return (math.atanh(values[0]),)

    def tau(self) -> float:
        return math.asin(self.rho) / (math.pi / 2)

    def log_density(self, first: Argument, second: Argument) -> Floats:
        return (second.z**2 - self.h1(first.z, second.z) ** 2) / 2 - math.log(self.spread)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return (z2 - self.rho * z1) / self.spread

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        z2 = self.spread * w
        z2 += self.rho * z1
        return z2
