"""A large read-only grid for Qt's table view."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableView

from tailvine_gui import theme

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# From a row and a column to "", "heading", "muted" or the name of a theme colour.
Tones = Callable[[int, int], str]
NO_PARENT = QModelIndex()


class GridModel(QAbstractTableModel):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._grid: np.ndarray = np.empty((0, 0))
        self._header: Sequence[str] = ()
        self._tones: Tones = lambda row, column: ""
        self.view = QTableView()
        self.view.setModel(self)
        self.view.setAccessibleName(name)
        self.view.setTabKeyNavigation(False)
        self.view.setWordWrap(False)
        self.view.verticalHeader().setDefaultSectionSize(self.view.fontMetrics().height() + 6)
        self.view.horizontalHeader().setDefaultSectionSize(125)

    def show_grid(
        self, grid: np.ndarray, header: Sequence[str], tones: Tones | None = None
    ) -> None:
        self.beginResetModel()
        self._grid, self._header, self._tones = grid, header, tones or (lambda row, column: "")
        self.endResetModel()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else self._grid.shape[0]

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else self._grid.shape[1]

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role != Role.DisplayRole:
            return None
        named = orientation == Qt.Orientation.Horizontal and section < len(self._header)
        return self._header[section] if named else str(section + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            cell = self._grid[index.row(), index.column()]
            return cell[:200] if isinstance(cell, str) else "" if cell != cell else f"{cell:.10g}"
        if role not in (Role.ForegroundRole, Role.FontRole):
            return None
        tone = self._tones(index.row(), index.column())
        if role == Role.FontRole:
            font = QFont()
            font.setBold(tone == "heading")
            font.setStrikeOut(tone in ("muted", "error"))
            return font
        if tone in ("", "heading"):
            return None
        return theme.muted() if tone == "muted" else theme.colour(tone)
