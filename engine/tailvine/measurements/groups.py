"""Which columns share a vine: those that vary, and were measured together often enough."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.measurements.measurements import Measurements
from tailvine.numerics.arrays import Floats
from tailvine.numerics.ranks import Ranked

FEWEST_JOINT_ROWS = 8


class Tie(NamedTuple):
    """`follower` is a rising (+1) or falling (-1) function of `leader`."""

    leader: int
    follower: int
    sign: int


class Group(NamedTuple):
    columns: tuple[int, ...]
    rows: int
    ties: tuple[Tie, ...]

    @property
    def variables(self) -> list[int]:
        """Those of its vine. Tied columns count as one."""
        return [c for c in self.columns if all(tie.follower != c for tie in self.ties)]

    def values(self, table: Measurements) -> dict[int, Floats]:
        return dict(zip(self.columns, np.array(table.joint_rows(self.columns).T), strict=True))

    def scores(self, table: Measurements) -> dict[int, Floats]:
        """The normal scores of rank / (rows + 1)."""
        values = self.values(table)
        return {v: special.ndtri(Ranked(values[v]).ranks / (self.rows + 1)) for v in self.variables}


def find_groups(table: Measurements, candidates: Sequence[int]) -> list[Group]:
    """Longest first, each column joins the first group in which all would still vary."""
    present, lists = ~np.isnan(table.values), list[list[int]]()

    def suits(columns: list[int]) -> bool:
        rows = table.values[:, columns][present[:, columns].all(axis=1)]
        return len(rows) >= FEWEST_JOINT_ROWS and bool(np.all(np.ptp(rows, axis=0) > 0))

    for column in sorted(candidates, key=lambda column: -int(present[:, column].sum())):
        if joined := next((own for own in lists if suits([*own, column])), None):
            joined.append(column)
        else:
            lists.append([column])
    return [_group(table, sorted(columns)) for columns in lists if len(columns) > 1]


def _group(table: Measurements, columns: list[int]) -> Group:
    rows = table.joint_rows(columns)
    leaders, ties = list[int](), []
    for index, column in enumerate(columns):
        signs = ((leader, _direction(rows[:, leader], rows[:, index])) for leader in leaders)
        if found := next((pair for pair in signs if pair[1]), None):
            ties.append(Tie(columns[found[0]], column, found[1]))
        else:
            leaders.append(index)
    return Group(tuple(columns), len(rows), tuple(ties))


def _direction(x: Floats, y: Floats) -> int:
    """+1 or -1 if y is a monotone function of x, allowing for rounding that merges a few values."""
    for sign in (1, -1):
        # Most pairs are told apart by their first rows.
        if all(_never_falls(x[:rows], sign * y[:rows]) for rows in (50, len(x))):
            counts = len(np.unique(x)), len(np.unique(y))
            steps = len(np.unique(np.c_[x, y], axis=0))
            return sign if min(counts) >= min(steps, 30) else 0
    return 0


def _never_falls(x: Floats, y: Floats) -> bool:
    return bool(np.all(np.diff(y[np.lexsort((y, x))]) >= 0))
