"""Kendall's tau of a family that has no closed form for it, and the way back from tau."""

from collections.abc import Callable

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.numerics.arrays import Floats
from tailvine.numerics.roots import solve_between


def normal_rule(step: float) -> tuple[Floats, Floats]:
    """Scores and weights for a mean over u. The trapezoid rule converges geometrically there."""
    z = np.linspace(-8.0, 8.0, round(16 / step) + 1)
    weights = np.exp(-z * z / 2)
    return z, weights / weights.sum()


_SCORES, _WEIGHTS = normal_rule(0.02)
_NODES = Argument(_SCORES)


def archimedean_tau(ratio: Callable[[Argument], Floats]) -> float:
    """`ratio` is minus the generator over its derivative."""
    return 1 - 4 * float(_WEIGHTS @ ratio(_NODES))


def parameter_for_tau(
    tau_at: Callable[[float], float], tau: float, low: float, high: float
) -> float:
    """Tau must rise with the parameter. Where it is out of reach, the nearer end."""
    root = solve_between(lambda value: tau_at(value) - tau, low, high)
    return (low if tau_at(low) > tau else high) if root is None else root
