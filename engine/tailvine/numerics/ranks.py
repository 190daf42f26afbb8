"""Ranks, and Kendall's tau between ranked columns."""

import math
from functools import cached_property

import numpy as np

from tailvine.numerics.arrays import Floats

_BLOCK = 32
_ABOVE_DIAGONAL = np.triu(np.ones((_BLOCK, _BLOCK), bool), 1)
# The table of blocks grows with the square of the rows. Beyond this SciPy's sort is quicker.
_MOST_BLOCKED = 12_000


class Ranked:
    def __init__(self, values: Floats) -> None:
        self.values = values
        self.order = np.argsort(values)
        self._steps = np.diff(values[self.order]) != 0
        self.has_ties = not self._steps.all()

    @cached_property
    def places(self) -> np.ndarray:
        """Counted from 0; equal values take neighbouring places."""
        places = np.empty_like(self.order)
        places[self.order] = np.arange(len(places))
        return places

    @cached_property
    def ranks(self) -> Floats:
        """Counted from 1. Equal values share their mean rank, so the order of the rows is nothing."""
        edges = np.flatnonzero(np.r_[True, self._steps, True])
        return np.repeat((edges[:-1] + edges[1:] + 1) / 2, np.diff(edges))[self.places]


def kendall_tau(one: Ranked, other: Ranked) -> float:
    """Tau-b, which allows for ties; 0 if a column is constant."""
    rows = len(one.order)
    if one.has_ties or other.has_ties or rows > _MOST_BLOCKED:
        from scipy.stats import kendalltau

        return float(np.nan_to_num(kendalltau(one.values, other.values).statistic))
    # A fit needs hundreds of taus, and SciPy's checks cost five times as much as this count.
    count = -(-rows // _BLOCK)
    padding = np.arange(rows, count * _BLOCK)
    across = np.concatenate([other.places[one.order], padding]).astype(np.int16)
    back = np.concatenate([one.places[other.order], padding]).astype(np.int16) // _BLOCK
    # Discordant pairs in one block of the first column; else in one of the second; else in neither.
    discordant = sum(
        np.count_nonzero((blocks[:, :, None] > blocks[:, None, :]) & _ABOVE_DIAGONAL)
        for blocks in (across.reshape(count, _BLOCK), back.reshape(count, _BLOCK))
    )
    cells = np.repeat(np.arange(count) * count, _BLOCK) + across // _BLOCK
    table = np.bincount(cells, minlength=count * count).reshape(count, count)
    earlier_and_higher = table[:-1, :0:-1].cumsum(axis=0).cumsum(axis=1)
    discordant += np.sum(table[1:, -2::-1] * earlier_and_higher)
    return 1 - 4 * int(discordant) / (rows * (rows - 1))


def independence_p_value(one: Ranked, other: Ranked, tau: float) -> float:
    """Of the two-sided test on their Kendall's tau, by its normal approximation."""
    rows = len(one.order)
    if one.has_ties or other.has_ties:
        from scipy.stats import kendalltau

        return float(np.nan_to_num(kendalltau(one.values, other.values).pvalue, nan=1.0))
    return math.erfc(3 * abs(tau) * math.sqrt(rows * (rows - 1) / (4 * (2 * rows + 5))))
