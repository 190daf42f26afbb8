"""From a workbook's bytes to the cells of one sheet."""

import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

import numpy as np
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.utils import get_column_letter
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS
from openpyxl.xml.functions import fromstring

from tailvine.errors import InputError, quoted, suggest
from tailvine.storage.tables.cells import NO_TABLE, Cells, Grid
from tailvine.storage.tables.numbers import UNSTORED, is_number
from tailvine.storage.tables.options import ReadOptions
from tailvine.storage.tables.sheet import TRUE, Row, Shared, Sheet
from tailvine.storage.tables.sizes import (
    MOST_COLUMNS,
    MOST_GRID,
    MOST_UNPACKED,
    TOO_LARGE,
    rows_at_a_glance,
)
from tailvine.storage.tables.xml_parts import Part, SharedTexts
from tailvine.wording import counted

_ROWS_LOOKED_AT, _MOST_NAMED = 200, 5


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        # openpyxl warns of styles and charts that it skips.
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    # A damaged workbook fails in the zip, the XML or openpyxl, each in its own way.
    except Exception:
        raise InputError(NO_TABLE) from None


class WorkbookTable:
    @_damage_refused()
    def __init__(self, raw: bytes, options: ReadOptions) -> None:
        self._options, book = options, ExcelReader(io.BytesIO(raw), keep_links=False)
        if sum(member.file_size for member in book.archive.infolist()) > MOST_UNPACKED:
            raise InputError(
                f"The workbook unpacks to more than {MOST_UNPACKED // 10**6} MB. {TOO_LARGE}"
            )
        book.read_manifest()
        book.read_workbook()
        self._archive, self._shared = book.archive, _shared(book)
        listed = [
            (sheet, link.target)
            for sheet, link in book.parser.find_sheets()
            if link.Type.endswith("/worksheet") and link.target in book.valid_files
        ]
        self._members: dict[str, str] = {sheet.name: member for sheet, member in listed}
        self._hidden = {sheet.name for sheet, _ in listed if sheet.state not in (None, "visible")}
        self._name, self._notes = self._chosen()
        self._sheet = self._open(self._name)

    @_damage_refused()
    def top(self) -> Cells | None:
        # A sheet has too few columns to hold too many values in rows.
        if self._options.transpose:
            return None
        rows = self._within_reach(self._sheet.rows())
        first = list(islice(rows, rows_at_a_glance(MOST_COLUMNS)))
        width = max((len(row.cells) for row in first), default=0)
        first += islice(rows, rows_at_a_glance(width) - len(first))
        return self._cells(first) if next(rows, None) else None

    @_damage_refused()
    def count(self, positions: Sequence[int], first: int, last: int) -> tuple[int, Grid]:
        count, tail = self._sheet.count(positions, first, last, self._options.skip_hidden)
        return count, _grid([row._replace(position=i) for i, row in enumerate(tail)])

    @_damage_refused()
    def cells(self) -> Cells:
        return self._cells(list(self._within_reach(self._sheet.rows())))

    def _open(self, name: str) -> Sheet:
        part = Part(self._archive, self._members[name], ("worksheet", "sheetData"), "row")
        return Sheet(part, self._shared)

    def _chosen(self) -> tuple[str, tuple[str, ...]]:
        if (wanted := self._options.sheet) is not None:
            if wanted not in self._members:
                raise InputError(
                    f"There is no sheet {quoted(wanted)}. {suggest(wanted, self._members)}", "sheet"
                )
            return wanted, ()
        counts = {
            name: sum(
                cell == UNSTORED or is_number(cell)
                for row in islice(self._open(name).rows(), _ROWS_LOOKED_AT)
                for cell in islice(row.cells.values(), _ROWS_LOOKED_AT)
            )
            for name in sorted(self._members, key=self._hidden.__contains__)
        }
        offered = [n for n in counts if not (self._options.skip_hidden and n in self._hidden)]
        if any(counts.values()) and not any(map(counts.get, offered)):
            raise InputError(
                f"Only hidden sheets hold numbers. Name one, such as {quoted(next(filter(counts.get, counts)))}.",
                "sheet",
            )
        # A cover sheet may hold a number or two.
        enough = max(counts[name] for name in offered) / 10
        sheet = next(name for name in offered if counts[name] >= enough)
        others = [
            quoted(name) + " (hidden)" * (name in self._hidden)
            for name in counts
            if counts[name] and name != sheet
        ]
        note = f"The sheet {quoted(sheet)} was read. There are also numbers in {', '.join(others[:_MOST_NAMED])}."
        return sheet, (note,) * bool(others)

    def _within_reach(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Stops at the first cell that would make the table too large to hold."""
        width, transposed = 0, self._options.transpose
        for row in rows:
            width, height = max(width, max(row.cells) + 1), row.position + 1
            too_wide = (height if transposed else width) > MOST_COLUMNS
            if too_wide or width * height > MOST_GRID:
                turn = "do not transpose" if transposed else "transpose"
                raise InputError(
                    f"The sheet {quoted(self._name)} reaches to the cell "
                    f"{_address(row.position, max(row.cells))}, which is too far. Delete the cells "
                    f"that are not part of the table{f', or {turn} it' * too_wide}.",
                    "transpose" if too_wide else None,
                )
            yield row

    def _cells(self, rows: list[Row]) -> Cells:
        grid = _grid(rows)
        if not self._shared.is_computed:
            _mark_placeholders(grid, rows)
        cells = Cells(
            grid,
            self._notes,
            sheet=self._name,
            sheets=tuple(self._members),
            hidden_rows=frozenset(row.position for row in rows if row.is_hidden),
            hidden_columns=self._sheet.hidden_columns(),
            hidden_sheets=frozenset(self._hidden),
            unstored=self._unstored(grid),
        )
        return cells.transposed() if self._options.transpose else cells

    def _unstored(self, grid: Grid) -> str:
        places = np.argwhere(grid == UNSTORED)
        if not len(places):
            return ""
        named = ", ".join(_address(*place) for place in places[:_MOST_NAMED].tolist())
        return (
            f"The sheet {quoted(self._name)} has {counted(len(places), 'formula')} without a stored "
            f"value ({named}{', …' * (len(places) > _MOST_NAMED)}). Tailvine does not compute "
            "formulas, so such a cell counts as empty. Open the workbook in Excel or LibreOffice, "
            "recalculate it and save it."
        )


def _shared(book: ExcelReader) -> Shared:
    archive, texts = book.archive, book.package.find(SHARED_STRINGS)
    has_styles = ARC_STYLE in book.valid_files
    settings = fromstring(archive.read(book.parser.workbook_part_name)).find("{*}calcPr")
    return Shared(
        () if texts is None else SharedTexts(archive, texts.PartName[1:]),
        Stylesheet.from_tree(fromstring(archive.read(ARC_STYLE))).date_formats
        if has_styles
        else (),
        book.wb.epoch,
        settings is None or settings.get("fullCalcOnLoad") not in TRUE,
    )


def _grid(rows: Sequence[Row]) -> Grid:
    height = rows[-1].position + 1 if rows else 0
    grid = np.full((height, max((max(row.cells) + 1 for row in rows), default=0)), "", object)
    for row in rows:
        line = grid[row.position]
        for column, cell in row.cells.items():
            line[column] = cell
    return grid


def _mark_placeholders(grid: Grid, rows: Iterable[Row]) -> None:
    """A program that cannot compute formulas, such as XlsxWriter, stores a 0 for each."""
    formulas: dict[int, list[int]] = {}
    for row in rows:
        for column in row.cells.keys() & row.formulas:
            formulas.setdefault(column, []).append(row.position)
    for column, positions in formulas.items():
        if (grid[positions, column] == 0).all():
            grid[positions, column] = UNSTORED


def _address(row: int, column: int) -> str:
    return f"{get_column_letter(column + 1)}{row + 1}"
