"""The stored runs in memory, where a million points can be looked up at once."""

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.store import row_bytes

_BITS, _MIXER = 24, np.uint64(0x9E3779B97F4A7C15)


class Memory:
    def __init__(self) -> None:
        self._values: dict[bytes, bytes] = {}
        self._seen = np.zeros(1 << _BITS, bool)

    def __len__(self) -> int:
        return len(self._values)

    def add(self, points: Floats, values: Floats) -> None:
        self._values.update(zip(row_bytes(points), row_bytes(values), strict=True))
        self._seen[_hashes(points)] = True

    def recall(self, points: Floats, values: Floats) -> np.ndarray:
        """Fills in the rows that it knows, and marks them."""
        known, likely = np.zeros(len(points), bool), np.flatnonzero(self._seen[_hashes(points)])
        found = [self._values.get(key) for key in row_bytes(points[likely])]
        known[likely] = [own is not None for own in found]
        values[known] = np.frombuffer(b"".join(filter(None, found)), "<f8").reshape(
            -1, values.shape[1]
        )
        return known


def _hashes(points: Floats) -> np.ndarray:
    mixed = np.zeros(len(points), np.uint64)
    for column in (points + 0.0).T:
        mixed = ((mixed >> np.uint64(29)) ^ mixed ^ column.view(np.uint64)) * _MIXER
    return mixed >> np.uint64(64 - _BITS)
