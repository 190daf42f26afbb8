"""The Gaussian copula."""

import math

from tailvine.copulas.family import Family, Parameter
from tailvine.numerics.arrays import Floats


class Gaussian(Family):
    name = "gaussian"
    label = "Gaussian"
    parameters = (Parameter("rho", -1.0, 1.0),)
    radially_symmetric = True

    def __init__(self, rho: float) -> None:
        super().__init__(rho)
        self.rho = rho
        self.spread = math.sqrt((1 - rho) * (1 + rho))

    @classmethod
    def values_for_tau(cls, tau: float) -> tuple[float, ...]:
        return (math.sin(math.pi / 2 * tau),)

    def tau(self) -> float:
        return math.asin(self.rho) / (math.pi / 2)

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        return (z2 * z2 - self.h1(z1, z2) ** 2) / 2 - math.log(self.spread)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return (z2 - self.rho * z1) / self.spread

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        z2 = self.spread * w
        z2 += self.rho * z1
        return z2
