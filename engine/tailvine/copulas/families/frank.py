"""The Frank copula."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_complement, log_softplus, softplus
from tailvine.numerics.scores import from_log_tails, from_logit, to_logit


class Frank(Family):
    """The formulas are for positive theta; a negative one mirrors the first variable."""

    name = "frank"
    label = "Frank"
    parameters = (Parameter("theta", -1e8, 1e8),)
    radially_symmetric = True
    fit_box = ((-4e3, 4e3),)

    def __init__(self, theta: float) -> None:
        self.size, self.sign = max(abs(theta), 1e-30), math.copysign(1.0, theta)

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        size = parameter_for_tau(lambda size: cls(size).tau(), abs(tau), 0.0, 5 / (1 - abs(tau)))
        return (math.copysign(size, tau),)

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(tau * (9 - 1.2 * tau * tau) / (1 - tau * tau),)]

    def tau(self) -> float:
        x = self.size
        if x < 0.25:
            # The closed form cancels near 0.
            return self.sign * (x / 9 - x**3 / 900 + x**5 / 52920 - x**7 / 2721600)
        rest = -math.expm1(-x)
        debye_integral = math.pi**2 / 6 + x * math.log(rest) - float(special.spence(rest))
        return self.sign * (1 - 4 / x + 4 * debye_integral / x**2)

    def _log_rise(self, z: Floats) -> Floats:
        """log(1 - exp(-theta u))."""
        return log_complement(math.log(self.size) + special.log_ndtr(z))

    def _log_odds(self, z1: Floats, z2: Floats) -> Floats:
        gap = special.ndtr(z2) - special.ndtr(self.sign * z1)
        return self.size * gap + self._log_rise(z2) - self._log_rise(-z2)

    def log_density(self, first: Argument, second: Argument) -> Floats:
        size, first = self.size, first if self.sign > 0 else first.mirrored
        gap = -size * np.abs(first.u - second.u)
        below = np.expm1(-size * np.maximum(first.u, second.u))
        above = np.expm1(-size * np.minimum(first.mirrored.u, second.mirrored.u))
        return math.log(-size * math.expm1(-size)) + gap - 2 * np.log(-below - np.exp(gap) * above)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return from_logit(self._log_odds(z1, z2))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        def log_probability(odds: Floats) -> Floats:
            rise = math.log(-math.expm1(-self.size))
            return log_softplus(odds + rise - softplus(odds - self.size)) - math.log(self.size)

        odds = to_logit(w) + self.size * special.ndtr(self.sign * z1)
        return from_log_tails(log_probability(odds), log_probability(self.size - odds))
