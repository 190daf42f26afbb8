"""The copula of greatest entropy that keeps an order.

Where the maximal sub-square copula exists, it is this one: both have a density a(u) b(v) on the
largest support. Given the lower input x, the upper one survives from x with the hazard
f2 / (F1 - F2). The integral of that hazard is the time of the thesis's differential equation 6.23,
and inverting it draws without rejection, however small the sub-square's mass.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from tailvine.joint.ordered.order import Order
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_one_minus_exp
from tailvine.numerics.scores import from_log_tails, log_mass_between, normal_log_density

REACH = 13.0
_CELLS = 6656
# Where the two CDFs meet the hazard is infinite, and the inputs are tied to within its inverse.
_MOST_HAZARD = 1e5

Map = Callable[[Floats], Floats]


class Hazard:
    """Of the upper input's score. Within a cell it is an exponential, so its integral inverts exactly."""

    def __init__(self, floor: Map, ceiling: Map) -> None:
        self.floor, self._ceiling = floor, ceiling
        self._last = float(np.clip(floor(np.array([40.0]))[0], -REACH, REACH))
        even = np.linspace(-REACH, REACH, _CELLS + 1)
        # The hazard has a kink where the lower input ends.
        self._knots = np.sort(np.r_[even[np.abs(even - self._last) > 1e-6], self._last])
        widths, ends = np.diff(self._knots), self._log_hazard(self._knots)
        middles = self._log_hazard(self._knots[:-1] + widths / 2)
        slopes = np.clip(np.diff(ends), -30, 30) / widths
        self._slopes = np.where(np.abs(slopes) < 1e-9, 1e-9, slopes)
        # Simpson's rule on the logarithm, which is exact for an exponential.
        self._starts = np.exp((ends[:-1] + 4 * middles + ends[1:]) / 6 - self._slopes * widths / 2)
        self._totals = np.r_[
            0, np.cumsum(self._starts * np.expm1(self._slopes * widths) / self._slopes)
        ]

    def _log_hazard(self, z: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.minimum(
                normal_log_density(z) - log_mass_between(z, self._ceiling(z)), np.log(_MOST_HAZARD)
            )

    def _cell(self, edges: Floats, at: Floats) -> np.ndarray:
        return np.clip(np.searchsorted(edges, at, "right") - 1, 0, len(self._slopes) - 1)

    def integral(self, z: Floats) -> Floats:
        cell = self._cell(self._knots, z := np.clip(z, -REACH, REACH))
        slopes = self._slopes[cell]
        return (
            self._totals[cell]
            + self._starts[cell] * np.expm1(slopes * (z - self._knots[cell])) / slopes
        )

    def _between(self, given: Floats, z: Floats) -> Floats:
        return np.maximum(self.integral(z) - self.integral(self.floor(given)), 1e-300)

    def conditional(self, given: Floats, z: Floats) -> Floats:
        total = self._between(given, z)
        return np.minimum(from_log_tails(log_one_minus_exp(-total), -total), 38.0)

    def inverse(self, given: Floats, w: Floats) -> Floats:
        floor = self.floor(given)
        total = np.minimum(self.integral(floor) - special.log_ndtr(-w), self._totals[-1])
        slopes = self._slopes[cell := self._cell(self._totals, total)]
        inside = (
            np.log1p(
                np.maximum(slopes * (total - self._totals[cell]) / self._starts[cell], -1 + 1e-15)
            )
            / slopes
        )
        return above(np.minimum(self._knots[cell] + inside, REACH), floor)

    def log_density(self, given: Floats, z: Floats) -> Floats:
        inside = self._log_hazard(z) - normal_log_density(z) - self._between(given, z)
        return np.where(z >= self.floor(given), inside, -np.inf)

    @property
    def mass(self) -> float:
        last = np.array([self._last])
        return float(
            np.exp(self._log_hazard(last) - normal_log_density(last) - self.integral(last))[0]
        )


def above(z: Floats, floor: Floats) -> Floats:
    """With a margin for the rounding on the way from scores to values."""
    return np.maximum(z, np.minimum(floor, 38.0) + 1e-9)


class GreatestEntropy:
    def __init__(self, order: Order) -> None:
        self._up = Hazard(order.floor, order.ceiling)
        # Mirrored, the lower input is the upper one.
        self._down = Hazard(lambda z: -order.ceiling(-z), lambda z: -order.floor(-z))
        self.mass = self._up.mass

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        return self._up.log_density(z1, z2)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        return self._up.conditional(z1, z2)

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        return self._up.inverse(z1, w)

    def h2(self, z1: Floats, z2: Floats) -> Floats:
        return -self._down.conditional(-z2, -z1)

    def hinv2(self, w: Floats, z2: Floats) -> Floats:
        return -self._down.inverse(-z2, -w)
