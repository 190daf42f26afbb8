"""Counts in cells that add up to a total: independent counts, given their sum."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from tailvine.marginals.families.discrete import Atoms
from tailvine.numerics.arrays import Floats


class Cell(NamedTuple):
    """The weight of k + 1 over that of k is weight (size + growth k) / (k + 1).

    With growth 0 that is a Poisson count, with -1 a binomial and with +1 a negative binomial one.
    """

    size: float
    growth: float
    weight: float = 1.0

    @property
    def most(self) -> float:
        return 0 if not self.size * self.weight else self.size if self.growth < 0 else math.inf

    def log_ratios(self, first: int, last: int, tilt: float = 1.0) -> Floats:
        counts = np.arange(first, last)
        return np.log(tilt * self.weight * (self.size + self.growth * counts) / (counts + 1))


@dataclass(frozen=True)
class Block:
    """`members` are the positions of the inputs that its first cells are, if any are."""

    name: str
    total: int
    cells: tuple[Cell, ...]
    members: tuple[int, ...] = ()

    @cached_property
    def _later_sizes(self) -> list[float]:
        return [
            math.fsum(cell.size for cell in self.cells[i + 1 :]) for i in range(len(self.members))
        ]

    def marginal(self, index: int) -> Atoms:
        others = math.fsum(cell.size for i, cell in enumerate(self.cells) if i != index)
        return _first_of_two(self.cells[index], others, self.total)

    def counts(self, scores: list[Floats]) -> list[Floats]:
        """From an independent normal score for each member: each count in turn, given those before it."""
        left, drawn = np.full(np.shape(scores[0]), self.total), []
        for cell, rest, score in zip(self.cells, self._later_sizes, scores, strict=False):
            own, order = np.empty(left.shape), np.argsort(left, kind="stable")
            totals, starts = np.unique(left[order], return_index=True)
            for total, rows in zip(totals.tolist(), np.split(order, starts[1:]), strict=False):
                own[rows] = _first_of_two(cell, rest, total).from_score(np.nan_to_num(score[rows]))
            drawn.append(own)
            left = left - own.astype(int)
        return drawn


@lru_cache(maxsize=4096)
def _first_of_two(cell: Cell, rest: float, total: int) -> Atoms:
    """Cells of equal weight merge by adding their sizes."""
    other = cell._replace(size=rest)
    low, high = int(max(total - other.most, 0)), int(min(cell.most, total))
    steps = cell.log_ratios(low, high) - other.log_ratios(total - high, total - low)[::-1]
    logs = np.r_[0, np.cumsum(steps)]
    kept = logs > logs.max() - 700
    return Atoms(np.arange(low, high + 1.0)[kept], logs[kept])
