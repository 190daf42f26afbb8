"""The preview of a table, in which every guess of the reader can be overridden."""

from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel, QPlainTextEdit, QWidget

from tailvine import InputError, Measurements
from tailvine.analyses.wording import counted
from tailvine.measurements.measurements import beside
from tailvine.storage.tables.cells import Cells, read_cells
from tailvine.storage.tables.options import Decimal, ReadOptions, Separator
from tailvine.storage.tables.reading import Reading
from tailvine.study.mistakes import validated
from tailvine_gui.drafts.draft import Entry, put
from tailvine_gui.pages.data.import_columns import ColumnsTable
from tailvine_gui.widgets.fields import Choice, Field, Switch, commit_open_editor
from tailvine_gui.widgets.grid_model import GridModel
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, row
from tailvine_gui.workers import Background, unexpected

_ENCODINGS = (
    "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac-roman",
    "shift_jis", "gb18030", "big5", "euc_kr",
)  # fmt: skip
_MENUS = {
    "sheet": "Sheet",
    "encoding": "Encoding",
    "separator": "Separator",
    "decimal": "Decimal mark",
}
_ROWS = {
    "header_row": "Header row",
    "units_row": "Units row",
    "first_row": "First row",
    "last_row": "Last row",
}
_GUIDANCE = "Check how the table was read. Struck-out cells are left out; a header or units row of 0 means none."


class _Preview(NamedTuple):
    """As much as could be read before the `error`, if there was one."""

    cells: Cells | None = None
    reading: Reading | None = None
    table: Measurements | None = None
    error: InputError | None = None


def _preview(raw: bytes, source: str, entry: Entry) -> _Preview:
    cells = reading = None
    try:
        options = validated(ReadOptions, entry)
        cells = read_cells(raw, options)
        reading = Reading(cells, options)
        return _Preview(cells, reading, reading.measurements(source))
    except InputError as error:
        if cells is None and error.key == "separator":
            cells = _preview(raw, source, entry | {"separator": "none"}).cells
        return _Preview(cells, reading, None, error)


class ImportDialog(QDialog):
    # The measurements, and whether they include the present ones.
    imported = Signal(object, bool)

    def __init__(
        self, parent: QWidget, raw: bytes, source: str, present: Measurements | None
    ) -> None:
        super().__init__(parent)
        self._raw, self._source, self._present = raw, source, present
        self._entry, self._preview, self._sheets = Entry(), _Preview(), tuple[str, ...]()
        self.setWindowTitle(f"Import {source}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menus = {key: Choice(label.lower()) for key, label in _MENUS.items()}
        self.rows = {key: Field(label.lower()) for key, label in _ROWS.items()}
        self.missing = Field("codes for no value", str.split, "such as -999")
        self.transpose = Switch("transpose", "Variables are rows")
        self.grid, self.columns, self.notice = GridModel("preview"), ColumnsTable(), Notice()
        self.notes, self._count = (
            QPlainTextEdit(readOnly=True, tabChangesFocus=True),
            Text(tone="muted"),
        )
        self.notes.setAccessibleName("notes")
        self.take = button("Replace the data" if present else "Import", lambda: self._finish(False))
        self.add = button(
            "Add as measured apart", lambda: self._finish(True), "Keeps the present columns too"
        )
        self.add.setVisible(present is not None)
        self._labels: dict[str, QLabel] = {}
        self._arrange()
        self._background = Background(self)
        self._background.done.connect(self._show)
        self._background.failed.connect(
            lambda e: self._show(_Preview(error=InputError(unexpected("import", e))))
        )
        self.finished.connect(self._background.abandon)
        self.columns.edited.connect(self._edit)
        self._read()

    def _arrange(self) -> None:
        settings, editors = QGridLayout(), self.menus | self.rows | {"missing": self.missing}
        for place, (key, label) in enumerate(
            (_MENUS | _ROWS | {"missing": "Codes for no value"}).items()
        ):
            self._labels[key] = QLabel(label)
            settings.addWidget(self._labels[key], 0, place)
            settings.addWidget(editors[key], 1, place)
            editors[key].edited.connect(lambda value, key=key: self._edit(key, value))
        for menu in self.menus.values():
            menu.setMinimumContentsLength(14)
        settings.addWidget(self.transpose, 1, len(editors))
        self.transpose.edited.connect(lambda value: self._edit("transpose", value))
        cancel = button("Cancel", self.reject)
        for other in (cancel, self.add):
            other.setAutoDefault(False)
        self.take.setDefault(True)
        self.setLayout(
            column(
                Text(_GUIDANCE, "muted"),
                settings,
                self.notice,
                (self.grid.view, 5),
                (row((self.columns, 1), (self.notes, 1)), 4),
                row((self._count, 1), cancel, self.add, self.take),
            )
        )
        room = self.screen().availableGeometry()
        self.resize(min(1120, room.width() - 60), min(720, room.height() - 90))

    def _edit(self, key: str, value: Any) -> None:
        if key in ("sheet", "encoding", "separator", "header_row", "transpose"):
            # These rename the columns.
            self._entry = {
                k: v for k, v in self._entry.items() if k not in ("columns", "names", "units")
            }
        if key == "columns":
            self._entry[key] = value
        else:
            put(self._entry, key, value)
        self._read()

    def _read(self) -> None:
        self._count.setText("Reading…")
        for action in (self.take, self.add):
            action.setEnabled(False)
        self._background.submit(partial(_preview, self._raw, self._source, dict(self._entry)))

    def _show(self, preview: _Preview) -> None:
        cells, reading, table, error = self._preview = preview
        self.notice.say(str(error or ""))
        for action in (self.take, self.add):
            action.setEnabled(table is not None)
        self._count.setText(
            f"{counted(len(table.values), 'row')} of {counted(len(table.names), 'column')}."
            if table
            else ""
        )
        self.notes.setPlainText("\n".join(table.notes) or "Nothing is left out." if table else "")
        self._show_settings()
        self.columns.show_columns(reading.columns if reading else [])
        grid = np.empty((0, 0)) if cells is None else cells.grid
        names = {found.position: found.column.name for found in reading.columns} if reading else {}
        self.grid.show_grid(
            grid,
            [names.get(i, "") for i in range(grid.shape[1])],
            reading.tone if reading else None,
        )

    def _show_settings(self) -> None:
        cells, reading, _, error = self._preview
        self._sheets = (cells.sheets if cells else ()) or self._sheets
        marks = (
            {found.decimal for found in reading.columns if not found.left_out} if reading else ()
        )
        offers = {
            "sheet": (cells and cells.sheet, self._sheets),
            "encoding": (cells and cells.encoding, _ENCODINGS),
            "separator": (cells and cells.separator, get_args(Separator)),
            "decimal": (" and ".join(sorted(marks)), get_args(Decimal)),
        }
        for key, (guess, values) in offers.items():
            known = guess and key not in self._entry and not (error and error.key == key)
            menu = self.menus[key]
            menu.offer([(f"Guess: {guess}" if known else "Guess", None), *((v, v) for v in values)])
            menu.show_value(self._entry.get(key))
            for widget in (menu, self._labels[key]):
                widget.setVisible(key == "decimal" or (key == "sheet") == bool(self._sheets))
        for key, field in self.rows.items():
            field.setPlaceholderText(str(getattr(reading.layout, key)) if reading else "")
            field.show_value(self._entry.get(key), bool(error and error.key == key))

    def _finish(self, added: bool) -> None:
        commit_open_editor()
        table = self._preview.table
        if table is None or not self.take.isEnabled():
            return
        try:
            self.imported.emit(
                beside(self._present, table) if added and self._present else table, added
            )
        except InputError as error:
            self.notice.say(str(error))
        else:
            self.accept()
