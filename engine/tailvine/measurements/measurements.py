"""Columns of measured values. Values in one row were measured together."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailvine.errors import InputError, quoted
from tailvine.numerics.arrays import Floats
from tailvine.study.mistakes import validated
from tailvine.study.schema import MOST_INPUTS, InputTable

MOST_ROWS = 1_000_000
MOST_CELLS = 5_000_000
# Beyond this the squares of values overflow.
LARGEST_VALUE = 1e150


class Column(NamedTuple):
    name: str
    unit: str = ""
    description: str = ""


class Measurements:
    """Immutable. `columns` maps names to values, as a DataFrame does; NaN is a missing value."""

    def __init__(
        self,
        columns: Mapping[str, ArrayLike],
        *,
        units: Mapping[str, str] | None = None,
        descriptions: Mapping[str, str] | None = None,
        source: str = "",
        notes: Sequence[str] = (),
    ) -> None:
        if not hasattr(columns, "keys"):
            raise InputError('Give the columns by name, as in Measurements({"x": [1.2, 3.4]}).')
        self.source, self.notes = source, tuple(notes)
        self.columns = tuple(
            _checked(Column(name, (units or {}).get(name, ""), (descriptions or {}).get(name, "")))
            for name in columns
        )
        if len(set(self.names)) < len(self.names):
            raise InputError("Two columns have the same name. Rename one.", "names")
        # Series pair their values by label, and this table by position.
        given: list[Any] = [columns[name] for name in self.names]
        labels = [own.index for own in given if hasattr(own, "iloc")]
        if not all(own.equals(labels[0]) for own in labels):
            raise InputError("These Series have different rows. Join them in a DataFrame first.")
        arrays = [_values(name, columns[name]) for name in self.names]
        rows = max(map(len, arrays), default=0)
        if (
            not 1 <= len(arrays) <= MOST_INPUTS
            or rows > MOST_ROWS
            or rows * len(arrays) > MOST_CELLS
        ):
            raise InputError(
                f"Measurements have 1 to {MOST_INPUTS} columns, and at most {MOST_ROWS:,} rows and "
                f"{MOST_CELLS:,} cells. These have {len(arrays):,} columns of {rows:,} rows.",
                "columns",
            )
        table = np.column_stack([np.r_[own, np.full(rows - len(own), np.nan)] for own in arrays])
        self.values: Floats = table[~np.isnan(table).all(axis=1)]
        self.values.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Measurements)
            and (self.columns, self.source, self.notes)
            == (other.columns, other.source, other.notes)
            and np.array_equal(self.values, other.values, equal_nan=True)
        )

    def __repr__(self) -> str:
        return f"<Measurements of {', '.join(self.names)}>"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def present(self, column: int) -> Floats:
        values = self.values[:, column]
        return values[~np.isnan(values)]

    def joint_rows(self, columns: Sequence[int]) -> Floats:
        """Those that have all of `columns`; sorted, so that nothing depends on their order."""
        table = self.values[:, list(columns)]
        table = table[~np.isnan(table).any(axis=1)]
        return table[np.lexsort(table.T[::-1])]


def from_columns(
    columns: Sequence[Column], values: Sequence[Floats], source: str, notes: Sequence[str]
) -> Measurements:
    names = [column.name for column in columns]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"Two columns are named {quoted(name)}. Rename one.", "names")
    return Measurements(
        dict(zip(names, values, strict=True)),
        units={column.name: column.unit for column in columns},
        descriptions={column.name: column.description for column in columns},
        source=source,
        notes=notes,
    )


def renamed(table: Measurements, names: Mapping[str, str]) -> Measurements:
    columns = [c._replace(name=names.get(c.name, c.name)) for c in table.columns]
    return from_columns(columns, list(table.values.T), table.source, table.notes)


def beside(table: Measurements, more: Measurements) -> Measurements:
    """Both tables, on rows of their own: their values were not measured together."""
    skipped = np.full(len(table.values), np.nan)
    return from_columns(
        [*table.columns, *more.columns],
        [*table.values.T, *(np.r_[skipped, values] for values in more.values.T)],
        f"{table.source} and {more.source}",
        [*table.notes, *(f"{more.source}: {note}" for note in more.notes)],
    )


def _checked(column: Column) -> Column:
    try:
        validated(InputTable, {**column._asdict(), "distribution": ""})
    except InputError as error:
        raise InputError(f"Column {quoted(column.name)}: {error}", "names") from None
    return column


def _values(name: str, given: ArrayLike) -> Floats:
    try:
        is_time = np.asarray(given).dtype.kind in "mM"
        values = np.empty(()) if is_time else np.ma.array(given, dtype=np.float64).filled(np.nan)
    except (TypeError, ValueError, OverflowError):
        values = np.empty(())
    if values.ndim != 1 or np.isnan(values).all():
        raise InputError(f"Column {quoted(name)} must be a list of numbers, with NaN for a gap.")
    if np.any(np.abs(values) > LARGEST_VALUE):
        raise InputError(
            f"Column {quoted(name)} has a value beyond ±{LARGEST_VALUE:g}. Write NaN for a gap."
        )
    return values
