"""How large a table may be, and the refusal of one that is larger."""

from tailvine.errors import InputError
from tailvine.measurements.measurements import MOST_CELLS, MOST_ROWS
from tailvine.storage.tables.cells import Cells
from tailvine.study.schema import MOST_INPUTS
from tailvine.wording import counted

MOST_BYTES = 120_000_000
MOST_UNPACKED = 4 * MOST_BYTES
# A file may hold more than is taken from it.
MOST_GRID, MOST_LINES, MOST_COLUMNS = 4 * MOST_CELLS, 2 * MOST_ROWS, 2000
TOO_LARGE = (
    f"A table may have at most {MOST_ROWS:,} rows, {MOST_CELLS:,} values and "
    f"{MOST_BYTES // 10**6} MB. Save a part of it."
)


class TooManyValues(InputError):
    """`top` has the first rows, from which a preview lets the user choose a part."""

    def __init__(self, message: str, top: Cells) -> None:
        super().__init__(message, "columns")
        self.top = top


def rows_at_a_glance(width: int) -> int:
    """Enough to find the header and the columns, and few enough to read in a moment."""
    return max(70, min(400, 100_000 // max(width, 1)))


def check_values(rows: int, columns: int, top: Cells) -> None:
    if columns > MOST_INPUTS or rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise TooManyValues(
            f"The table has {counted(rows, 'row')} of {counted(columns, 'column')}, and may have "
            f"at most {MOST_INPUTS} columns, {MOST_ROWS:,} rows and {MOST_CELLS:,} values. Take "
            "fewer columns, or set an earlier last row.",
            top,
        )


def check_width(columns: int, transposed: bool) -> None:
    if columns > MOST_COLUMNS:
        mend = (
            "If each variable is a column of the file, do not transpose it."
            if transposed
            else "If each variable is a row, transpose it."
        )
        raise InputError(f"The table has {columns:,} columns. {mend}", "transpose")
