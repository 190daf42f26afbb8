"""The Farlie-Gumbel-Morgenstern copula and its two extensions.

Their densities are quadratic in each variable. Written in Bernstein's basis, the value in each
corner is one coefficient, so nothing cancels where the density vanishes.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.errors import InputError
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_log_tails

# The slopes of u (1 - u), u (1 - u)^2 and u^2 (1 - u).
_EVEN, _EARLY, _LATE = np.array([[1.0, 0.0, -1.0], [1.0, -1.0, 0.0], [0.0, 1.0, -1.0]])


def _basis(u: Floats, rest: Floats) -> Floats:
    return np.stack([rest * rest, 2 * u * rest, u * u], axis=-1)


class _QuadraticDensity(Family):
    def __init__(self, coefficients: Floats, tau: float) -> None:
        self._coefficients, self._tau = coefficients, tau

    def tau(self) -> float:
        return self._tau

    def transposed(self) -> Family:
        return _QuadraticDensity(self._coefficients.T, self._tau)

    def log_density(self, first: Argument, second: Argument) -> Floats:
        rows = _basis(first.u, first.mirrored.u) @ self._coefficients
        density = np.einsum("...i,...i", rows, _basis(second.u, second.mirrored.u))
        return np.log(np.maximum(density, np.finfo(float).tiny))

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        rows = _basis(special.ndtr(z1), special.ndtr(-z1)) @ self._coefficients
        low, middle, high = np.moveaxis(rows, -1, 0)
        v, rest = special.ndtr(z2), special.ndtr(-z2)
        below = low * rest + middle * v * rest + v * v
        above = high * v + middle * v * rest + rest * rest
        return from_log_tails(
            special.log_ndtr(z2) + np.log(below), special.log_ndtr(-z2) + np.log(above)
        )


class FGM(_QuadraticDensity):
    """C = u1 u2 (1 + theta (1 - u1) (1 - u2))."""

    name = "fgm"
    label = "FGM"
    parameters = (Parameter("theta", -1.0, 1.0),)
    radially_symmetric = True
    reach = 2 / 9
    fit_box = ((-1.0, 1.0),)

    def __init__(self, theta: float) -> None:
        super().__init__(1 + theta * np.outer(_EVEN, _EVEN), 2 * theta / 9)

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (tau / cls.reach,)


class AsymmetricFGM(_QuadraticDensity):
    """C = u1 u2 (1 + theta (1 - u1)^2 u2 (1 - u2))."""

    name = "asymmetric_fgm"
    label = "Asymmetric FGM"
    parameters = (Parameter("theta", 0.0, 1.0),)
    reach = 1 / 18
    fit_box = ((1e-6, 1.0),)
    fit_both_orders = True

    def __init__(self, theta: float) -> None:
        super().__init__(1 + theta * np.outer(_EARLY, _LATE), theta / 18)

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        return (tau / cls.reach,)


class IteratedFGM(_QuadraticDensity):
    """C = u1 u2 (1 + (alpha + beta u1 u2) (1 - u1) (1 - u2))."""

    name = "iterated_fgm"
    label = "Iterated FGM"
    parameters = (Parameter("alpha", -1.0, 1.0), Parameter("beta", -2.0, 4.0))
    tunable = False
    # The second coordinate is beta's place within the range that alpha leaves it.
    fit_box = ((-1.0, 1.0), (0.0, 1.0))

    def __init__(self, alpha: float, beta: float) -> None:
        coefficients = 1 + alpha * np.outer(_EVEN, _EVEN) + beta * np.outer(_LATE, _LATE)
        coefficients[2, 2] = max(coefficients[2, 2], 0.0)
        super().__init__(coefficients, 2 * alpha / 9 + (25 + alpha) * beta / 450)

    @staticmethod
    def _beta_range(alpha: float) -> tuple[float, float]:
        """Where the density is not negative, after Huang and Kotz."""
        return -1 - alpha, (3 - alpha + math.sqrt(3 * (1 - alpha) * (3 + alpha))) / 2

    @classmethod
    def is_independent(cls, tau: float) -> bool:
        return False

    @classmethod
    def check(cls, *values: float) -> None:
        (alpha, beta), (low, high) = values, cls._beta_range(values[0])
        # The slack is for parameters that were rounded on the edge of the range.
        if not low - 1e-7 <= beta <= cls._beta_range(max(alpha - 1e-7, -1.0))[1] + 1e-7:
            raise InputError(
                f"With alpha = {alpha:g}, beta of iterated_fgm must lie between {low:.4g} and "
                f"{high:.4g}, not {beta:g}. Beyond that its density is negative.",
                "parameters",
            )

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        size = min((math.sqrt(15625 + 1800 * tau) - 125) / 2, 1.0)
        return size, size

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(max(min(4 * tau, 0.8), -0.8), 0.35)]

    @classmethod
    def values_at(cls, *point: float) -> Values:
        low, high = cls._beta_range(point[0])
        return point[0], min(low + point[1] * (high - low), high)

    @classmethod
    def point_of(cls, *values: float) -> Values:
        low, high = cls._beta_range(values[0])
        return values[0], (values[1] - low) / (high - low)
