"""The Plackett copula, in which every two-by-two table has the odds ratio theta."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import normal_rule, parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_log_tails

_SCORES, _WEIGHTS = normal_rule(0.2)
_MOST_THETA = 1e16


class Plackett(Family):
    """The formulas are for theta above 1; its inverse mirrors the first variable."""

    name = "plackett"
    label = "Plackett"
    parameters = (Parameter("theta", 0.0, _MOST_THETA),)
    radially_symmetric = True
    # The coordinate is log theta.
    fit_box = ((-16.0, 16.0),)

    def __init__(self, theta: float) -> None:
        self.sign = 1.0 if theta >= 1 else -1.0
        self.odds = max(theta, 1 / _MOST_THETA) ** self.sign

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        most = min(3 - 2 * math.log1p(-abs(tau)), math.log(_MOST_THETA))
        size = parameter_for_tau(lambda size: cls(math.exp(size)).tau(), abs(tau), 0.0, most)
        return (math.exp(math.copysign(size, tau)),)

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(math.atanh(tau) * (4.5 - 0.4 * tau * tau),)]

    @classmethod
    def values_at(cls, *point: float) -> Values:
        return (math.exp(point[0]),)

    @classmethod
    def point_of(cls, *values: float) -> Values:
        return (math.log(values[0]),)

    def tau(self) -> float:
        """4 E[C] - 1, over the first variable and the second's conditional score."""
        first = Argument(_SCORES[:, None])
        second = Argument(self._hinv(first, Argument(_SCORES[None, :])))
        product, gain = first.u * second.u, self.odds - 1
        root = np.sqrt(self._discriminant(first, second)[0])
        cdf = 2 * self.odds * product / (1 + gain * (first.u + second.u) + root)
        return self.sign * 4 * float(_WEIGHTS @ (cdf - first.u * first.u.T) @ _WEIGHTS)

    def _discriminant(self, first: Argument, second: Argument) -> tuple[Floats, Floats, Floats]:
        """Also (theta - 1) times the chance of opposite sides, and times u1 - u2."""
        gain = self.odds - 1
        one, other = gain * first.u * second.mirrored.u, gain * first.mirrored.u * second.u
        return 1 + 2 * (one + other) + (one - other) ** 2, one + other, one - other

    def log_density(self, first: Argument, second: Argument) -> Floats:
        square, apart, _ = self._discriminant(first if self.sign > 0 else first.mirrored, second)
        return np.log(self.odds * (1 + apart) / (square * np.sqrt(square)))

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        second = Argument(z2)
        square, _, ahead = self._discriminant(Argument(self.sign * z1), second)
        lean, root = second.mirrored.u - second.u + ahead, np.sqrt(square)
        factor = 2 * self.odds / (root * (root + np.abs(lean)))
        return np.copysign(
            special.ndtri_exp(second.log + second.mirrored.log + np.log(factor)), -lean
        )

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        return self._hinv(Argument(self.sign * z1), Argument(w))

    def _hinv(self, first: Argument, level: Argument) -> Floats:
        """The quadratic's root, from the side on which it does not cancel."""
        theta, u, rest = self.odds, first.u, first.mirrored.u
        both, lean = level.u * level.mirrored.u, np.abs(level.u - level.mirrored.u)
        spread = lean * np.sqrt(theta * (theta + 4 * both * u * rest * (theta - 1) ** 2))

        def log_tail(near: Floats, far: Floats, own: Argument) -> Floats:
            total = 2 * both * (near * theta**2 + far) + theta * (1 - 2 * both) + spread
            small = own.log + np.log(
                2 * (1 - np.minimum(own.u, 0.5)) * (far + theta * near) ** 2 / total
            )
            return np.where(
                own.z < 0, small, np.log(total / (2 * (theta + both * (theta - 1) ** 2)))
            )

        return from_log_tails(log_tail(u, rest, level), log_tail(rest, u, level.mirrored))
