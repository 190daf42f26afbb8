"""The independence copula."""

import numpy as np

from tailvine.copulas.family import Family
from tailvine.numerics.arrays import Floats


class Independent(Family):
    name = "independent"
    label = "Independent"
    parameters = ()
    radially_symmetric = True

    @classmethod
    def values_for_tau(cls, tau: float) -> tuple[float, ...]:
        return ()

    def tau(self) -> float:
        return 0.0

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        return np.zeros_like(z1)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return z2

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        return w
