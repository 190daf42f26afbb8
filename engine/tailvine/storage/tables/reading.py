"""From the cells of a table to measurements, with every guess on view."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tailvine.errors import InputError, quoted, suggest
from tailvine.measurements.measurements import LARGEST_VALUE, Column, Measurements, from_columns
from tailvine.numerics.arrays import Floats
from tailvine.storage.files import StrPath, read_start
from tailvine.storage.tables.cells import Cells, Source
from tailvine.storage.tables.headings import column_of
from tailvine.storage.tables.hidden import hidden_columns, hidden_rows
from tailvine.storage.tables.judging import oddities, why_not_measured
from tailvine.storage.tables.layout import find_layout, is_comment
from tailvine.storage.tables.marks import decimal_mark
from tailvine.storage.tables.numbers import Cell, NumberColumn, is_missing, is_number
from tailvine.storage.tables.options import Decimal, ReadOptions
from tailvine.storage.tables.sizes import (
    MOST_BYTES,
    MOST_LINES,
    TOO_LARGE,
    check_values,
    check_width,
)
from tailvine.storage.tables.summaries import before_summaries, subtotals, unlabelled_summaries
from tailvine.storage.tables.text_table import TextTable
from tailvine.study.mistakes import validated
from tailvine.wording import counted, listed

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
READ_ALTHOUGH_HIDDEN = "Read although hidden:"


class FoundColumn(NamedTuple):
    """`key` is the name that it was found under, and `left_out` says why, if it is.

    `values` has gaps in the hidden rows that are skipped, and `all_values` has not.
    """

    position: int
    key: str
    column: Column
    cells: Sequence[Cell]
    values: Floats
    all_values: Floats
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


def read_cells(raw: bytes, options: ReadOptions) -> Cells:
    source = _source(raw, options)
    if (top := source.top()) is not None:
        # What is wrong with the first rows is reported by the reading of them all.
        size = None
        with suppress(InputError):
            size = _size(source, top, options)
        if size:
            check_values(*size, top)
    return source.cells()


def _source(raw: bytes, options: ReadOptions) -> Source:
    if len(raw) > MOST_BYTES:
        raise InputError(TOO_LARGE)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old or a password-protected workbook. Save it as plain xlsx or CSV."
        )
    if not raw.startswith(b"PK\x03\x04"):
        return TextTable(raw, options)
    # Imported here because openpyxl slows every start.
    from tailvine.storage.tables.workbook_table import WorkbookTable

    return WorkbookTable(raw, options)


def _size(source: Source, top: Cells, options: ReadOptions) -> tuple[int, int] | None:
    """The rows and columns that would be taken; None if the table ends within its `top`."""
    try:
        reading = Reading(top, options)
    except InputError:
        # A doubt about the decimal mark changes no count.
        reading = Reading(top, options.model_copy(update={"decimal": "point"}))
    positions = [found.position for found in reading.columns if not found.left_out]
    _, _, first, last = reading.layout
    if not positions or last < len(top.grid):
        return None
    rows, tail = source.count(positions, first, options.last_row or MOST_LINES)
    if options.last_row is None:
        width = max(top.grid.shape[1], tail.shape[1])
        ends = np.vstack(
            [
                np.hstack([grid, np.full((len(grid), width - grid.shape[1]), "", object)])
                for grid in (top.grid, tail)
            ]
        )
        rows -= len(ends) - before_summaries(ends, first - 1)
    return rows, len(positions)


class Reading:
    def __init__(self, cells: Cells, options: ReadOptions) -> None:
        self._cells, self._options, grid = cells, options, cells.grid
        check_width(grid.shape[1], options.transpose)
        try:
            self.layout = layout = find_layout(grid, options)
        except InputError as error:
            if cells.unstored and error.key == "separator":
                raise InputError(f"No column of numbers was found. {cells.unstored}") from None
            raise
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
        self._hidden = np.isin(self._rows - 1, list(cells.hidden_rows))
        self._skipped = self._hidden & options.skip_hidden
        self._align()
        self.columns = self._columns()
        taken = [found.all_values for found in self.columns if not found.left_out]
        table = np.reshape(taken, (len(taken), len(self._rows))).T
        self._kept = np.isfinite(table).sum(axis=1) > 0
        if options.last_row is None:
            self._drop_summaries(table)
        self._kept &= ~self._skipped

    def measurements(self, source: str) -> Measurements:
        taken = [found for found in self.columns if not found.left_out]
        if not taken:
            raise InputError(
                " ".join(["No column of measurements was found.", *self.notes()[:4]]), "columns"
            )
        values = [found.values[self._kept] for found in taken]
        return from_columns([found.column for found in taken], values, source, self.notes())

    def hidden_note(self) -> str:
        """Names what is read although the workbook hides it; empty if nothing is."""
        cells, transposed = self._cells, self._options.transpose
        rows = self._rows[self._kept & self._hidden].tolist()
        names = [
            found.column.name
            for found in self.columns
            if found.position in cells.hidden_columns and not found.left_out
        ]
        parts = [
            *([hidden_rows(rows, transposed)] if rows else []),
            *([hidden_columns(names, transposed)] if names else []),
            *[f"the sheet {quoted(cells.sheet)}"] * (cells.sheet in cells.hidden_sheets),
        ]
        mend = " To take only what the workbook shows, skip hidden cells."
        if self._options.skip_hidden or not (rows or names or self._options.sheet is None):
            mend = ""
        return f"{READ_ALTHOUGH_HIDDEN} {listed(parts)}.{mend}" if parts else ""

    def notes(self) -> list[str]:
        (header, units, first, last), grid = self.layout, self._cells.grid
        notes = [*filter(None, (self.hidden_note(), self._cells.unstored)), *self._cells.notes]
        if skipped := self._rows[self._skipped & (self._rows <= last)].tolist():
            notes.append(f"Left out as hidden: {hidden_rows(skipped, self._options.transpose)}.")
        above = [r for r in range(1, first) if r not in (header, units) and any(grid[r - 1] != "")]
        below = [r for r in range(last + 1, len(grid) + 1) if any(grid[r - 1] != "")]
        among = sorted(set(range(first, last + 1)) - {*self._rows[self._kept].tolist(), *skipped})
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
        """Of a cell, counted from 0: "heading"; "muted" or "error" if it is left out; "warning" if
        it is read although hidden; else nothing."""
        if row + 1 in self.layout[:2]:
            return "heading"
        found = next((own for own in self.columns if own.position == position), None)
        index = int(np.searchsorted(self._rows, row + 1))
        if not found or found.left_out or row + 1 not in self._rows[index : index + 1]:
            return "muted"
        if self._skipped[index]:
            return "muted"
        if np.isnan(found.values[index]):
            return "muted" if is_missing(found.cells[index]) else "error"
        if not self._kept[index]:
            return "muted"
        return "warning" if self._hidden[index] or position in self._cells.hidden_columns else ""

    def _drop_summaries(self, table: Floats) -> None:
        """Below hidden rows, a total may be of all rows or of the shown ones."""
        views = [(self._kept, self._rows)]
        if self._hidden.any():
            views.append((self._kept & ~self._hidden, self._rows - np.cumsum(self._hidden)))
        for among, rows in views:
            kept = np.flatnonzero(among)
            if len(kept) and (count := unlabelled_summaries(table[kept], rows[kept])):
                self._kept[kept[-count] :] = False
                self.layout = self.layout._replace(last_row=int(self._rows[kept[-count]]) - 1)
                return

    def _column_notes(self, found: FoundColumn) -> list[str]:
        name, label = found.column.name, found.column.description
        if found.left_out:
            return [f"Left out: the column {quoted(label or name)}, since {found.left_out}."]
        kept = self._kept | np.array([not is_missing(cell) for cell in found.cells])
        kept &= (self._rows <= self.layout.last_row) & ~self._skipped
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
        filled = {
            position: ["" if cell in codes else cell for cell in cells] if codes else cells
            for position, cells in enumerate(self._body.T.tolist())
            if self._header[position] != "" or any(cell != "" for cell in cells)
        }
        numbers = {position: NumberColumn(cells) for position, cells in filled.items()}
        found: dict[str, FoundColumn] = {}
        for position, cells in filled.items():
            own, heading = numbers[position], self._header[position]
            column = column_of(heading, self._units[position] or own.unit, position + 1, found)
            key, wanted = column.name, options.columns is None or column.name in options.columns
            is_skipped = (
                options.skip_hidden
                and options.columns is None
                and position in self._cells.hidden_columns
            )
            mark, doubt = options.decimal or "point", ""
            if options.decimal is None and wanted and not is_skipped:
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
                str(heading) if self.layout.header_row else None, cells, values, ~self._skipped
            )
            read = np.where(self._skipped, np.nan, values) if self._skipped.any() else values
            if is_skipped:
                reason = reason or "it is hidden"
            if options.columns is not None:
                reason = (
                    reason * bool(np.isnan(read).all()) if wanted else reason or "it was not chosen"
                )
            column = column._replace(
                name=options.names.get(key, key), unit=options.units.get(key, column.unit)
            )
            found[key] = FoundColumn(
                position, key, column, cells, read, values, mark, doubt, reason
            )
        for option in ("columns", "names", "units"):
            for key in set(getattr(options, option) or ()) - found.keys():
                raise InputError(f"There is no column {quoted(key)}. {suggest(key, found)}", option)
        return list(found.values())
