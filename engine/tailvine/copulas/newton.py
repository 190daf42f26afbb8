"""Newton's method for the inverse h-functions that have no closed form."""

from collections.abc import Callable

import numpy as np

from tailvine.numerics.arrays import Floats

_MOST_STEPS = 60
# Convergence is quadratic, so the error after a step this small is below rounding.
_LAST_STEP = 1e-8


def descend(start: Floats, step: Callable[[Floats], Floats]) -> Floats:
    """The root of a convex increasing function, from a start above it: no step overshoots."""
    x = start
    for _ in range(_MOST_STEPS):
        change = step(x)
        x = x - change
        if not np.any(change > _LAST_STEP * (1 + 1e-6 * np.abs(x))):
            break
    return x
