"""The order statistics of a stream, in little memory."""

import numpy as np

from tailvine.numerics.arrays import Floats

EXACT_UP_TO = 1 << 20
# Neighbours are merged in runs of this many binomial standard deviations of their rank. The
# error that it adds is 0.07 of the sampling error, and the most extreme values stay exact.
_RUN_LENGTH = 0.25


class RankSketch:
    """Exact up to a million values. Beyond, each million is thinned to about 12,000."""

    def __init__(self) -> None:
        self._fresh: list[Floats] = []
        self._fresh_count = 0
        self._thinned: list[tuple[Floats, Floats]] = []

    def add(self, values: Floats) -> None:
        if self._fresh_count + len(values) > EXACT_UP_TO:
            self._thinned.append(_thin(np.sort(np.concatenate(self._fresh))))
            self._fresh, self._fresh_count = [], 0
        self._fresh.append(values)
        self._fresh_count += len(values)

    def ranking(self) -> "Ranking":
        fresh = np.sort(np.concatenate(self._fresh))
        if not self._thinned:
            return Ranking(fresh, np.arange(1.0, len(fresh) + 1))
        parts = [*self._thinned, _thin(fresh)]
        values = np.concatenate([part[0] for part in parts])
        order = np.argsort(values, kind="stable")
        return Ranking(values[order], np.cumsum(np.concatenate([part[1] for part in parts])[order]))


class Ranking:
    """Sorted values, with the rank that each stands for."""

    def __init__(self, values: Floats, ranks: Floats) -> None:
        self._values, self._ranks = values, ranks

    def value_at(self, rank: int) -> float:
        """Counted from 1."""
        return float(self._values[np.searchsorted(self._ranks, float(rank))])


def _thin(ordered: Floats) -> tuple[Floats, Floats]:
    size = len(ordered)
    # Cuts evenly spaced in the square root of the rank make runs that grow as that root.
    lower = np.unique((np.arange(0, np.sqrt(size / 2), _RUN_LENGTH / 2) ** 2).astype(np.int64))
    cuts = np.union1d(lower, size - lower)
    # The middle of an even run is taken from each side in turn, so no bias builds up.
    middles = (cuts[:-1] + cuts[1:] - np.arange(len(cuts) - 1) % 2) // 2
    return ordered[middles], np.diff(cuts).astype(np.float64)
