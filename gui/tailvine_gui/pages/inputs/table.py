"""The inputs as a table, for Qt's views."""

import math
import re
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, Qt, Signal
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from tailvine import InputError, wording
from tailvine.marginals import DISTRIBUTIONS
from tailvine.study import MEMBER
from tailvine_gui import theme
from tailvine_gui.pages.page import mistake_at
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import groups, inputs
from tailvine_gui.project.drafts.draft import Draft, put
from tailvine_gui.typed_numbers import parameter_text
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.grid_model import NO_PARENT, Index, Role
from tailvine_gui.widgets.labels import tooltip

COLUMNS = ("name", "distribution", "parameters", "unit", "group", "description")
DISTRIBUTION_CHOICES = [(family.label, name) for name, family in DISTRIBUTIONS.items()]
DISTRIBUTION_CHOICES.append(("Count in a block", MEMBER))


class InputsModel(QAbstractTableModel):
    refused = Signal(str)

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._entries: list[dict[str, Any]] = []
        self._group_names: dict[int, str] = {}

    def refresh(self) -> None:
        entries = self._document.draft.get("inputs", [])
        found = groups.groups_in(self._document.draft)
        self._group_names = {member: group.name for group in found for member in group.members}
        if len(entries) != len(self._entries):
            self.beginResetModel()
            self._entries = entries
            self.endResetModel()
        elif entries:
            self._entries = entries
            self.dataChanged.emit(self.index(0, 0), self.index(len(entries) - 1, len(COLUMNS) - 1))

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self._entries)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags if COLUMNS[index.column()] == "group" else flags | Qt.ItemFlag.ItemIsEditable

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        shown = role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return COLUMNS[section].capitalize() if shown else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.EditRole, Role.ForegroundRole, Role.ToolTipRole):
            return None
        entry, key = self._entries[index.row()], COLUMNS[index.column()]
        text = _parameters_text(entry) if key == "parameters" else str(entry.get(key, ""))
        if role == Role.EditRole:
            return text
        if key == "group":
            text = self._group_names.get(index.row(), groups.REST)
        text = re.sub(r"\[[^=]{120,}\]", lambda m: f"[{m[0].count(',') + 1} numbers]", text)
        if key == "distribution":
            text = next((label for label, name in DISTRIBUTION_CHOICES if name == text), text)
        if key == "parameters":
            blank = "those of its block" if entry["distribution"] == MEMBER else "not given yet"
            text = text + _truncation_text(entry) if text else blank
        if role == Role.DisplayRole:
            return text
        mistake = mistake_at(self._document, "inputs", index.row())
        wrong = mistake is not None and key == (
            mistake.key if mistake.key in COLUMNS else "parameters"
        )
        if role == Role.ForegroundRole:
            return theme.colour("error") if wrong else None
        return tooltip(mistake.message if mistake and wrong else text)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        key, row = COLUMNS[index.column()], index.row()

        def change(draft: Draft) -> None:
            entry = draft["inputs"][row]
            if key == "name":
                inputs.rename_input(draft, row, value.strip())
            elif key == "distribution":
                inputs.switch_distribution(entry, value)
            elif key == "parameters":
                inputs.set_parameters(entry, inputs.read_parameters(value))
            else:
                put(entry, key, value)

        try:
            if value != self.data(index, Role.EditRole):
                self._document.edit(f"change an input's {key}", change)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        return True


class DistributionDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = Choice("distribution", DISTRIBUTION_CHOICES)
        editor.setParent(parent)
        editor.edited.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, Choice)
        editor.show_value(index.data(Role.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, Choice) and editor.value:
            model.setData(index, editor.value)


def _parameters_text(entry: dict[str, Any]) -> str:
    return "; ".join(
        f"{key} = {parameter_text(value)}" for key, value in inputs.parameters_of(entry).items()
    )


def _truncation_text(entry: dict[str, Any]) -> str:
    if "truncate" not in entry:
        return ""
    low, high = (
        wording.plain(end) if isinstance(end, float) else str(end) for end in entry["truncate"]
    )
    if entry["truncate"][0] == -math.inf:
        return f", at most {high}"
    return f", at least {low}" if entry["truncate"][1] == math.inf else f", within {low} to {high}"
