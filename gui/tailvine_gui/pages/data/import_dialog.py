"""The preview of a table, in which every guess of the reader can be overridden."""

from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel, QPlainTextEdit, QWidget

from tailvine import InputError, Measurements
from tailvine.measurements import beside
from tailvine.storage import (
    Cells,
    Decimal,
    Reading,
    ReadOptions,
    Separator,
    TooManyValues,
    read_cells,
)
from tailvine.study import validated
from tailvine.wording import counted
from tailvine_gui.jobs.workers import Background, unexpected
from tailvine_gui.pages.data.import_columns import ColumnsTable
from tailvine_gui.project.drafts.draft import Entry, put
from tailvine_gui.widgets.fields import Choice, Field, Switch, commit_open_editor
from tailvine_gui.widgets.grid_model import GridModel
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, row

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
    except TooManyValues as error:
        try:
            return _Preview(error.top, Reading(error.top, options), None, error)
        except InputError:
            return _Preview(error.top, None, None, error)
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
        self.skip_hidden = Switch("skip hidden cells", "Skip hidden cells")
        self.skip_hidden.setToolTip(ReadOptions.model_fields["skip_hidden"].description or "")
        self.skip_hidden.hide()
        self.hidden, self.unstored = Notice("warning"), Notice("warning")
        self.grid, self.columns, self.notice = GridModel("preview"), ColumnsTable(), Notice()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._count = Text(tone="muted")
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
        settings.addWidget(self.skip_hidden, 0, len(editors))
        settings.addWidget(self.transpose, 1, len(editors))
        self.skip_hidden.edited.connect(lambda value: self._edit("skip_hidden", value))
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
                self.hidden,
                self.unstored,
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
        if key == "skip_hidden":
            self._forget_what_hiding_changes()
        if key == "columns":
            self._entry[key] = value
        else:
            put(self._entry, key, value)
        self._read()

    def _forget_what_hiding_changes(self) -> None:
        cells = self._preview.cells
        if cells is None or (cells.hidden_sheets and "sheet" not in self._entry):
            # Another sheet may be read, with other columns.
            stale: tuple[str, ...] = ("columns", "names", "units")
        else:
            # Ticked columns would be taken, hidden or not.
            stale = ("columns",) * bool(cells.hidden_columns)
        for key in stale:
            self._entry.pop(key, None)

    def _read(self) -> None:
        self._count.setText("Reading…")
        for action in (self.take, self.add):
            action.setEnabled(False)
        self._background.submit(partial(_preview, self._raw, self._source, dict(self._entry)))

    def _show(self, preview: _Preview) -> None:
        cells, reading, table, error = self._preview = preview
        self.notice.say(str(error or ""))
        hidden = reading.hidden_note() if reading and table else ""
        self.hidden.say(hidden and f"{hidden} Hidden rows and columns are amber below.")
        self.unstored.say(cells.unstored if cells and table else "")
        for action in (self.take, self.add):
            action.setEnabled(table is not None)
        self._count.setText(
            f"{counted(len(table.values), 'row')} of {counted(len(table.names), 'column')}."
            if table
            else "The preview and its counts are of the first rows only."
            * isinstance(error, TooManyValues)
        )
        notes = [n for n in table.notes if n not in (hidden, self.unstored.text())] if table else []
        nothing = "Nothing else is left out." if self.unstored.text() else "Nothing is left out."
        self.notes.setPlainText("\n".join(notes) or nothing if table else "")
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
        hides = cells and (cells.hidden_rows or cells.hidden_columns or cells.hidden_sheets)
        self.skip_hidden.setVisible(bool(hides or self.skip_hidden.isChecked()))
        for key, field in self.rows.items():
            is_unknown = key == "last_row" and isinstance(error, TooManyValues)
            field.setPlaceholderText(
                str(getattr(reading.layout, key)) if reading and not is_unknown else ""
            )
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
