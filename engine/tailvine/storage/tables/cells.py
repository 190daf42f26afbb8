"""The cells of a file, and what gives them."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tailvine.storage.tables.options import Separator

NO_TABLE = "This is neither a text table nor an xlsx workbook. Save it as CSV or xlsx."

Grid = NDArray[np.object_]


class Cells(NamedTuple):
    """`grid` has the file's rows and columns in place, with "" in an empty cell.

    Hidden rows and columns are those of the grid, from 0. `unstored` tells of formulas without values.
    """

    grid: Grid
    notes: tuple[str, ...] = ()
    encoding: str | None = None
    separator: Separator | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    hidden_sheets: frozenset[str] = frozenset()
    unstored: str = ""

    def transposed(self) -> "Cells":
        return self._replace(
            grid=self.grid.T, hidden_rows=self.hidden_columns, hidden_columns=self.hidden_rows
        )


class Source(Protocol):
    """A file whose size can be judged before all its cells are parsed."""

    def top(self) -> Cells | None:
        """The first rows; None if they are all there is, or cannot be read alone."""

    def count(self, positions: Sequence[int], first: int, last: int) -> tuple[int, Grid]:
        """How many of these rows, from 1, have a value in one of these columns; and the last few."""

    def cells(self) -> Cells: ...
