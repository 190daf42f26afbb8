"""A smooth function as many cubic pieces: as exact as the special functions, and three times as quick."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from tailvine.numerics.arrays import Floats

_PIECES = 8192
# Chebyshev's nodes, on the unit interval.
_NODES = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2


class Cubics:
    """Outside [low, high] it calls the function itself."""

    def __init__(self, function: Callable[[Floats], Floats], low: float, high: float) -> None:
        self._function, self._low, self._high = function, low, high
        self._scale = _PIECES / (high - low)

    @cached_property
    def _coefficients(self) -> Floats:
        # One piece more, since the position of a value just below `high` may round up to its end.
        pieces = np.arange(_PIECES + 1)
        values = self._function(self._low + (pieces + _NODES[:, None]) / self._scale)
        coefficients = np.linalg.solve(np.vander(_NODES), values - values[0])
        coefficients[-1] += values[0]
        return coefficients

    def __call__(self, x: Floats) -> Floats:
        if np.ndim(x) == 0:
            return self(np.reshape(x, 1))[0]
        outside = np.nonzero(~((x >= self._low) & (x < self._high)))
        position = x - self._low
        position[outside] = 0.0
        position *= self._scale
        piece = np.floor(position)
        position -= piece
        index = piece.astype(np.intp)
        result = self._coefficients[0].take(index, mode="clip")
        for coefficient in self._coefficients[1:]:
            result *= position
            result += coefficient.take(index, mode="clip")
        if len(outside[0]):
            result[outside] = self._function(x[outside])
        return result
