"""The samples of a search. Each purpose has a stream of its own, independent of the others."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.vines.sampling import generator, sobol_net
from tailvine.worst_case.sampling.evaluation import Sample

_NETS = 4


class Stream(IntEnum):
    """The purposes of random numbers. With the seed, each names its own stream."""

    PILOT = 0
    CHOOSING = 1
    TESTING = 2
    LIVE_FIGURES = 3
    FINAL_FIGURES = 4
    GRID = 5
    NETS = 6
    DENSITIES = 7
    DENSE = 8
    ARRANGING = 9
    SURROGATE = 10
    SCREENING = 15
    PRUNING = 16
    MODES = 19
    # The checker of a proof samples from the stream after this one.
    PROOF = 20


def ranked_sample(order: Sequence[int], rows: Floats) -> Sample:
    """Sobol's first coordinates are its most even, so they go to the inputs first in `order`."""
    return Sample([rows[rank] for rank in np.argsort(order)])


class QuickSamples:
    """Sobol samples for steering, ten times cheaper than exact ones.

    Each is one of a few scrambled nets under a random digital shift of its own, which makes it an
    unbiased replicate. Scores come from a table of cell centres, finer than the net.
    """

    def __init__(self, seed: int, order: Sequence[int], size: int) -> None:
        self._seed, self._order = seed, order
        self._cells = max(4 * size, 1 << 16)
        self._centres = special.ndtri((np.arange(self._cells) + 0.5) / self._cells)
        nets = (sobol_net(len(order), size, generator(seed, Stream.NETS, i)) for i in range(_NETS))
        self._nets = [(net * self._cells).astype(np.int32) for net in nets]

    def draw(self, stream: Stream, *index: int) -> Sample:
        shifts = generator(self._seed, stream, *index).integers(
            self._cells, size=(len(self._order), 1)
        )
        return ranked_sample(
            self._order, self._centres.take(self._nets[index[-1] % _NETS] ^ shifts)
        )


def power_of_two_below(limit: float) -> int:
    return 1 << (max(int(limit), 1).bit_length() - 1)


def power_of_two_above(limit: float) -> int:
    return 1 << (max(int(np.ceil(limit)), 1) - 1).bit_length()
