"""The partial Frank copula, C = u1 u2 g(s), where g = log(1 + a s) / (theta s), a = exp(theta) - 1
and s = u1 + u2 - u1 u2."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import normal_rule, parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_log_tails

_MOST_THETA = 30.0
_SERIES = 1 / np.arange(16.0, 2.0, -1.0)
_SCORES, _WEIGHTS = normal_rule(0.2)


class PartialFrank(Family):
    name = "partial_frank"
    label = "Partial Frank"
    parameters = (Parameter("theta", 0.0, _MOST_THETA),)
    reach = 0.3185
    fit_box = ((1e-5, _MOST_THETA),)

    def __init__(self, theta: float) -> None:
        self.theta = max(theta, 1e-30)

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (parameter_for_tau(lambda theta: cls(theta).tau(), tau, 0.0, _MOST_THETA),)

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(9 * tau / max(1 - 2.5 * tau, 0.2),)]

    def tau(self) -> float:
        """1 - 4 times the mean of the product of the two h-functions."""
        u, rest = special.ndtr(_SCORES), special.ndtr(-_SCORES)
        g, fall, _, _ = self._derivatives(u[:, None] + rest[:, None] * u)
        h = u * (g - u[:, None] * rest * fall)
        return 4 * float(_WEIGHTS @ (np.outer(u, u) - h * h.T) @ _WEIGHTS)

    def _derivatives(self, s: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """g, -g', g'' and (s g)': all positive."""
        a = math.expm1(self.theta)
        ratio = a / (1 + a * s)
        y = ratio * s
        # The series of -log(1 - y) from its third term on, over y^3. Its closed form cancels near 0.
        safe = np.maximum(y, 0.1)
        closed = (np.log1p(np.maximum(a * s, 1 / 9)) - safe - safe * safe / 2) / safe**3
        remainder = np.where(y < 0.1, np.polyval(_SERIES, y), closed)
        scaled, second = ratio / self.theta, 0.5 + y * remainder
        return (
            scaled * (1 + y * second),
            scaled * ratio * second,
            2 * scaled * ratio * ratio * remainder,
            scaled,
        )

    def log_density(self, first: Argument, second: Argument) -> Floats:
        u, v, u_rest = first.u, second.u, first.mirrored.u
        _, fall, bend, rise = self._derivatives(u + u_rest * v)
        return np.log(rise + u * v * (2 * fall + u_rest * second.mirrored.u * bend))

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        u, u_rest, v, v_rest = (special.ndtr(z) for z in (z1, -z1, z2, -z2))
        s = u + u_rest * v
        g, fall, _, rise = self._derivatives(s)
        below = rise + v * fall
        # (g - 1) / (1 - s), which is needed only where u2, and so s, is above a half.
        b = -math.expm1(-self.theta)
        x = np.clip(b * u_rest * v_rest, 1e-300, 0.5)
        excess = (1 + b / self.theta * np.log1p(-x) / x) / np.maximum(s, 0.5)
        above = np.where(
            z2 > 0, g - u_rest * excess + u * v * fall, (1 - v * below) / np.maximum(v_rest, 0.5)
        )
        return from_log_tails(
            special.log_ndtr(z2) + np.log(below), special.log_ndtr(-z2) + np.log(above)
        )
