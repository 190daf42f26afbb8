"""Read-only tables that copy to a spreadsheet and export to one."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QMenu,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QWidget,
)

from tailvine import InputError
from tailvine.report import TextTable
from tailvine.storage import TableRows, inert, write_table
from tailvine_gui.widgets.dialogs import choose_file, show_error
from tailvine_gui.widgets.labels import tooltip

Numbers = Callable[[], TableRows]
TABLE_FORMATS = {".csv": "Data (CSV)", ".xlsx": "Workbook (xlsx)"}


class TableExportButton(QToolButton):
    """`numbers` gives the header and the rows."""

    formats = TABLE_FORMATS

    def __init__(self, name: str, numbers: Numbers) -> None:
        super().__init__()
        self._name, self._numbers = name, numbers
        self.setText("Export")
        self.setAccessibleName(f"Export {name}")
        self.setAutoRaise(True)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self)
        for suffix, label in self.formats.items():
            menu.addAction(f"{label}…", partial(self._ask, suffix))
        self.setMenu(menu)

    def save(self, path: Path, suffix: str) -> None:
        write_table(path, *self._numbers())

    def _ask(self, suffix: str) -> None:
        start = Path.cwd() / f"{self._name}{suffix}"
        kinds = f"{self.formats[suffix].split()[0]} (*{suffix})"
        if path := choose_file(self, "Export", start, kinds, saving=True):
            try:
                self.save(path, suffix)
            except InputError as error:
                show_error(self, "Nothing was exported.", str(error))


class ScrollingTable(QTableWidget):
    # The user moved to this row.
    picked = Signal(int)

    def __init__(self, padding: int = 14) -> None:
        super().__init__()
        self.table: TextTable | None = None
        self._padding = padding
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setMinimumSectionSize(16)
        self.currentCellChanged.connect(self._announce)

    def show_table(self, table: TextTable) -> None:
        if table == self.table:
            return
        self.table = table
        self.setAccessibleName(table.title)
        self.blockSignals(True)
        self.setColumnCount(len(table.header))
        self.setRowCount(len(table.rows))
        self.setHorizontalHeaderLabels(table.header)
        for row, cells in enumerate(table.rows):
            for column, cell in enumerate(cells):
                self.setItem(row, column, item := QTableWidgetItem(cell))
                item.setToolTip(tooltip(cell) if len(cell) > 16 else "")
        self.blockSignals(False)
        for column in range(len(table.header) - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + self._padding, 360))

    def _announce(self, row: int) -> None:
        if row >= 0:
            self.picked.emit(row)

    def show_row(self, row: int) -> None:
        self.blockSignals(True)
        self.setCurrentCell(row, 0)
        self.blockSignals(False)

    def export_button(self, name: str) -> QWidget:
        def numbers() -> TableRows:
            assert self.table is not None
            return self.table.header, [list(map(_number_if_one, row)) for row in self.table.rows]

        return TableExportButton(name, numbers)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self.table:
            lines = (
                "\t".join(str(inert(cell)) for cell in row)
                for row in (self.table.header, *self.table.rows)
            )
            QGuiApplication.clipboard().setText("\n".join(lines))
        else:
            super().keyPressEvent(event)


class TextTableView(ScrollingTable):
    """As tall as its rows, for a page that scrolls as a whole. Long cells wrap."""

    def __init__(self) -> None:
        super().__init__(padding=28)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().sectionResized.connect(self._fit_height)

    def show_table(self, table: TextTable) -> None:
        if table != self.table:
            # Columns are measured on unbroken text.
            self.setWordWrap(False)
            super().show_table(table)
            self.setWordWrap(True)
            self._fit_height()

    def _fit_height(self) -> None:
        if not self.wordWrap():
            return
        rows = self.verticalHeader()
        for row in range(self.rowCount()):
            self.setRowHeight(row, max(rows.defaultSectionSize(), self.sizeHintForRow(row) + 4))
        self.setFixedHeight(
            self.horizontalHeader().sizeHint().height() + rows.length() + 2 * self.frameWidth()
        )


def _number_if_one(text: str) -> object:
    plain = text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text
    return float(plain) if re.fullmatch(r"[-+]?\d+(\.\d+)?(e-?\d+)?", plain) else text
