"""The columns of a previewed table: which to take, and their names and units."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from tailvine.storage import FoundColumn
from tailvine.wording import counted, plain

Flag, Check = Qt.ItemFlag, Qt.CheckState
_TAKE, _NAME, _UNIT = range(3)


class ColumnsTable(QTableWidget):
    # An option of the reader, and its new value.
    edited = Signal(str, object)

    def __init__(self) -> None:
        super().__init__(0, 4)
        self._found: Sequence[FoundColumn] = ()
        self.setAccessibleName("columns")
        self.setToolTip("Double-click a name or a unit to change it.")
        self.setHorizontalHeaderLabels(["Take", "Name (editable)", "Unit", "Holds"])
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setStretchLastSection(True)
        for column, width in enumerate((48, 140, 70)):
            self.setColumnWidth(column, width)
        self.itemChanged.connect(self._announce)

    def show_columns(self, columns: Sequence[FoundColumn]) -> None:
        self._found = columns
        self.blockSignals(True)
        self.setRowCount(len(columns))
        for row, found in enumerate(columns):
            present = found.values[~np.isnan(found.values)]
            held = found.left_out.capitalize() or (
                f"{counted(len(present), 'value')}, {plain(present.min(), 4)} to {plain(present.max(), 4)}"
            )
            for column, text in enumerate(("", found.column.name, found.column.unit, held)):
                # The cell that is being typed in must not be replaced.
                if (item := self.item(row, column)) is None:
                    self.setItem(row, column, item := QTableWidgetItem())
                if item.text() != text:
                    item.setText(text)
                flags = Flag.ItemIsEnabled | Flag.ItemIsSelectable
                if column == _TAKE:
                    item.setCheckState(Check.Unchecked if found.left_out else Check.Checked)
                    flags = flags | Flag.ItemIsUserCheckable if len(present) else Flag.NoItemFlags
                item.setFlags(flags | Flag.ItemIsEditable if column in (_NAME, _UNIT) else flags)
        self.blockSignals(False)

    def _announce(self, changed: QTableWidgetItem) -> None:
        column = changed.column()
        items = {
            f.key: item for row, f in enumerate(self._found) if (item := self.item(row, column))
        }
        if column == _TAKE:
            self.edited.emit(
                "columns",
                [key for key, item in items.items() if item.checkState() == Check.Checked],
            )
        else:
            texts = {key: item.text().strip() for key, item in items.items()}
            self.edited.emit("names" if column == _NAME else "units", texts)
