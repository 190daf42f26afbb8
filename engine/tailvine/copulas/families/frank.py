"""The Frank copula."""

import math

from scipy import special

from tailvine.copulas.family import Family, Parameter
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_complement, log_softplus, softplus
from tailvine.numerics.roots import solve_between
from tailvine.numerics.scores import from_log_tails, from_logit, to_logit


class Frank(Family):
    """The formulas are for positive theta; a negative one mirrors the first variable."""

    name = "frank"
    label = "Frank"
    parameters = (Parameter("theta", -1e8, 1e8),)
    radially_symmetric = True

    def __init__(self, theta: float) -> None:
        super().__init__(theta)
        self.size, self.sign = abs(theta), math.copysign(1.0, theta)

    @classmethod
    def values_for_tau(cls, tau: float) -> tuple[float, ...]:
        size = solve_between(lambda size: cls(size).tau() - abs(tau), 0.0, 5 / (1 - abs(tau)))
        return (math.copysign(size or 0.0, tau),)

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

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        odds = self._log_odds(z1, z2)
        return (
            math.log(-self.size * math.expm1(-self.size))
            - self._log_rise(z2)
            - self._log_rise(-z2)
            - softplus(odds)
            - softplus(-odds)
        )

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return from_logit(self._log_odds(z1, z2))

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        def log_probability(odds: Floats) -> Floats:
            rise = math.log(-math.expm1(-self.size))
            return log_softplus(odds + rise - softplus(odds - self.size)) - math.log(self.size)

        odds = to_logit(w) + self.size * special.ndtr(self.sign * z1)
        return from_log_tails(log_probability(odds), log_probability(self.size - odds))
