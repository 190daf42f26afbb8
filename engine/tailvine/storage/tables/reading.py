"""From the cells of a table to measurements, with every guess on view."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tailvine.analyses.wording import counted
from tailvine.errors import InputError, quoted, suggest
from tailvine.measurements.measurements import LARGEST_VALUE, Column, Measurements, from_columns
from tailvine.numerics.arrays import Floats
from tailvine.storage.files import StrPath, read_start
from tailvine.storage.tables.cells import MOST_BYTES, Cells, read_cells
from tailvine.storage.tables.headings import column_of
from tailvine.storage.tables.judging import oddities, why_not_measured
from tailvine.storage.tables.layout import find_layout, is_comment
from tailvine.storage.tables.marks import decimal_mark
from tailvine.storage.tables.numbers import Cell, NumberColumn, is_missing, is_number
from tailvine.storage.tables.options import Decimal, ReadOptions
from tailvine.storage.tables.summaries import subtotals, unlabelled_summaries
from tailvine.study.mistakes import validated

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_MOST_COLUMNS = 2000


class FoundColumn(NamedTuple):
    """`key` is the name that it was found under, and `left_out` says why, if it is."""

    position: int
    key: str
    column: Column
    cells: Sequence[Cell]
    values: Floats
    decimal: Decimal
    doubt: str
    left_out: str


def read_table(path: StrPath, **options: Any) -> Measurements:
    """Reads a CSV, TSV or xlsx file. Its `notes` say what was left out, and why."""
    chosen, raw = validated(ReadOptions, options), read_start(path, MOST_BYTES + 1)
    try:
        return Reading(read_cells(raw, chosen), chosen).measurements(Path(path).name)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}", error.key) from None


class Reading:
    def __init__(self, cells: Cells, options: ReadOptions) -> None:
        self._cells, self._options, grid = cells, options, cells.grid
        if grid.shape[1] > _MOST_COLUMNS:
            raise InputError(
                f"The table has {grid.shape[1]:,} columns. If each variable is a row, transpose it.",
                "transpose",
            )
        self.layout = layout = find_layout(grid, options)
        self._header, self._units = (
            grid[row - 1] if row else np.full(grid.shape[1], "", object) for row in layout[:2]
        )
        body = grid[layout.first_row - 1 : layout.last_row]
        repeated = (
            (body == self._header).all(axis=1) | (body == self._units).all(axis=1) | subtotals(body)
        )
        self._rows = np.flatnonzero(
            ~repeated & ~np.array([is_comment(c) for c in body[:, 0]], bool)
        )
        self._body = body[self._rows]
        self._rows += layout.first_row
        self._align()
        self.columns = self._columns()
        taken = [found.values for found in self.columns if not found.left_out]
        self._kept = np.isfinite(np.reshape(taken, (len(taken), len(self._rows)))).sum(axis=0) > 0
        if options.last_row is None and self._kept.any():
            kept = np.flatnonzero(self._kept)
            if count := unlabelled_summaries(np.transpose(taken)[kept], self._rows[kept]):
                self._kept[kept[-count] :] = False
                self.layout = layout._replace(last_row=int(self._rows[kept[-count]]) - 1)

    def measurements(self, source: str) -> Measurements:
        taken = [found for found in self.columns if not found.left_out]
        if not taken:
            raise InputError(
                " ".join(["No column of measurements was found.", *self.notes()[:4]]), "columns"
            )
        values = [found.values[self._kept] for found in taken]
        return from_columns([found.column for found in taken], values, source, self.notes())

    def notes(self) -> list[str]:
        (header, units, first, last), grid = self.layout, self._cells.grid
        notes = list(self._cells.notes)
        above = [r for r in range(1, first) if r not in (header, units) and any(grid[r - 1] != "")]
        below = [r for r in range(last + 1, len(grid) + 1) if any(grid[r - 1] != "")]
        among = sorted(set(range(first, last + 1)) - set(self._rows[self._kept].tolist()))
        for rows, why in (
            (above, "above the table, as a title or remarks"),
            (among, "with no measurements"),
            (below, "below the table, as totals or remarks"),
        ):
            if rows:
                shown = ", ".join(map(str, rows[:6])) + ", …" * (len(rows) > 6)
                notes.append(f"Left out: {counted(len(rows), 'row')} {why} (row {shown}).")
        if units:
            notes.append(f"Row {units} was read as units.")
        if not header:
            notes.append("The table has no header, so its columns are named by their positions.")
        return notes + [note for found in self.columns for note in self._column_notes(found)]

    def tone(self, row: int, position: int) -> str:
        """Of a cell, counted from 0: "heading", "muted" or "error" if it is left out, else nothing."""
        if row + 1 in self.layout[:2]:
            return "heading"
        found = next((own for own in self.columns if own.position == position), None)
        index = int(np.searchsorted(self._rows, row + 1))
        if not found or found.left_out or row + 1 not in self._rows[index : index + 1]:
            return "muted"
        if np.isnan(found.values[index]):
            return "muted" if is_missing(found.cells[index]) else "error"
        return "" if self._kept[index] else "muted"

    def _column_notes(self, found: FoundColumn) -> list[str]:
        name, label = found.column.name, found.column.description
        if found.left_out:
            return [f"Left out: the column {quoted(label or name)}, since {found.left_out}."]
        kept = self._kept | np.array([not is_missing(cell) for cell in found.cells])
        kept &= self._rows <= self.layout.last_row
        cells = [cell for cell, keep in zip(found.cells, kept, strict=True) if keep]
        return [
            *[f"Column {found.position + 1}, {quoted(label)}, is named {name}."]
            * bool(label and name == found.key),
            *[found.doubt] * bool(found.doubt),
            *oddities(name, cells, found.values[kept], self._rows[kept].tolist()),
        ]

    def _align(self) -> None:
        """Cells that do not stand under their headings would be read as another variable's."""
        separator, filled = self._cells.separator, self._body != ""
        if separator is None or self._options.transpose or not len(filled):
            return
        widths = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
        named = 1 + int(np.flatnonzero(self._header != "").max(initial=-1))
        first = self._body[:, 0]
        # R and pandas write no heading over their row numbers.
        counts = any(list(first) == [str(i + one) for i in range(len(first))] for one in (0, 1))
        if named and np.all(widths == named + 1) and counts:
            self._header, named = np.roll(self._header, 1), named + 1
        usual = named or int(np.median(widths))
        wrong = (
            widths > usual if separator == "comma" else (widths != usual) & (separator == "space")
        )
        for index in np.flatnonzero(wrong):
            cells = (
                self._body[index, usual : usual + 1] if separator == "comma" else self._body[index]
            )
            if any(map(is_number, cells)):
                mend = (
                    "If a comma is also the decimal or thousands mark, save the table with semicolons; "
                    "else give every column a name."
                    if separator == "comma"
                    else "Spaces cannot show where its cells end: save the table with tabs or commas."
                )
                raise InputError(
                    f"Row {self._rows[index]} has {widths[index]} cells, and the "
                    f"{'header' if named else 'others'} {usual}. {mend}",
                    "separator",
                )

    def _columns(self) -> list[FoundColumn]:
        options, codes = self._options, set(self._options.missing)
        listed = {
            position: ["" if cell in codes else cell for cell in cells] if codes else cells
            for position, cells in enumerate(self._body.T.tolist())
            if self._header[position] != "" or any(cell != "" for cell in cells)
        }
        numbers = {position: NumberColumn(cells) for position, cells in listed.items()}
        found: dict[str, FoundColumn] = {}
        for position, cells in listed.items():
            own, heading = numbers[position], self._header[position]
            column = column_of(heading, self._units[position] or own.unit, position + 1, found)
            key, wanted = column.name, options.columns is None or column.name in options.columns
            mark, doubt = options.decimal or "point", ""
            if options.decimal is None and wanted:
                mark, doubt = decimal_mark(key, own, list(numbers.values()), self._cells.separator)
            values = own.values(mark)
            gaps = np.isin(values, NumberColumn(options.missing).values(mark))
            cells = (
                ["" if gap else cell for cell, gap in zip(cells, gaps, strict=True)]
                if codes
                else cells
            )
            values[gaps | (np.abs(values) > LARGEST_VALUE)] = np.nan
            reason = why_not_measured(
                str(heading) if self.layout.header_row else None, cells, values
            )
            if options.columns is not None:
                reason = (
                    reason * bool(np.isnan(values).all())
                    if wanted
                    else reason or "it was not chosen"
                )
            column = column._replace(
                name=options.names.get(key, key), unit=options.units.get(key, column.unit)
            )
            found[key] = FoundColumn(position, key, column, cells, values, mark, doubt, reason)
        for option in ("columns", "names", "units"):
            for key in set(getattr(options, option) or ()) - found.keys():
                raise InputError(f"There is no column {quoted(key)}. {suggest(key, found)}", option)
        return list(found.values())
