"""The independence copula."""

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family
from tailvine.numerics.arrays import Floats


class Independent(Family):
    name = "independent"
    label = "Independent"
    parameters = ()
    tunable = False
    radially_symmetric = True

    def tau(self) -> float:
        return 0.0

    def log_density(self, first: Argument, second: Argument) -> Floats:
        return np.zeros_like(first.z)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return z2

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        return w
