"""Inverts any h-function. In normal scores it is nearly straight, so secants converge at once."""

from collections.abc import Callable

import numpy as np

from tailvine.numerics.arrays import Floats

_MOST_STEPS = 200
# From here on every other step halves the bracket, which ends even the hardest case.
_PATIENCE = 12
_TOLERANCE = 1e-12


def invert(h: Callable[[Floats, Floats], Floats], z1: Floats, w: Floats, rho: float) -> Floats:
    """The z2 at which h(z1, z2) = w, starting from the Gaussian copula with this rho."""
    shape, spread = np.shape(w), max(np.sqrt(1 - rho * rho), 1e-6)
    answer = np.ravel(rho * z1 + spread * w)
    where = np.flatnonzero(np.isfinite(answer))
    given, target, x = np.ravel(z1)[where], np.ravel(w)[where], answer[where]
    low, high = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    miss = h(given, x) - target
    step = -miss * spread
    for count in range(_MOST_STEPS):
        low, high = np.where(miss <= 0, x, low), np.where(miss >= 0, x, high)
        longest = 1 + np.abs(x) / 2
        new = x + np.clip(step, -longest, longest)
        astray = ~((new >= low) & (new <= high)) | (count > _PATIENCE and count % 2 == 0)
        if astray.any():
            with np.errstate(invalid="ignore"):
                middle = (low + high) / 2
            onward = x - np.copysign(longest, miss)
            new = np.where(astray, np.where(np.isfinite(middle), middle, onward), new)
        answer[where] = new
        # A short step alone proves nothing: the secant may have come down a cliff.
        near = _TOLERANCE * longest
        done = (high - low <= near) | ((np.abs(new - x) <= near) & (np.abs(miss) < 1e-9))
        if done.all():
            break
        if done.any():
            rest = np.flatnonzero(~done)
            where, given, target, x = where[rest], given[rest], target[rest], x[rest]
            new, miss, low, high = new[rest], miss[rest], low[rest], high[rest]
        new_miss = h(given, new) - target
        with np.errstate(divide="ignore", invalid="ignore"):
            step = new_miss * (new - x) / (miss - new_miss)
        x, miss = new, new_miss
    return answer.reshape(shape)
