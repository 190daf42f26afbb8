"""The inputs and their distributions."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QTableView

from tailvine import InputError
from tailvine_gui.pages.group_actions import GroupActions
from tailvine_gui.pages.inputs.counts_editor import CountsEditor
from tailvine_gui.pages.inputs.inspector import InputInspector
from tailvine_gui.pages.inputs.table import COLUMNS, DistributionDelegate, InputsModel
from tailvine_gui.pages.page import Page
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import inputs, pasting
from tailvine_gui.project.drafts.draft import Draft, unused_name
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, row

_WIDEST_COLUMN = 380


class InputsPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.model, self.table = InputsModel(document, self), QTableView()
        self.table.setModel(self.model)
        self.table.setAccessibleName("inputs")
        self.table.setItemDelegateForColumn(
            COLUMNS.index("distribution"), DistributionDelegate(self)
        )
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.setAlternatingRowColors(True)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setHighlightSections(False)
        self.table.horizontalHeader().setResizeContentsPrecision(30)
        self.table.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        self.notice, self.inspector = Notice(), InputInspector(document)
        self._empty = Text(
            "Add an input, or paste rows from a spreadsheet. " + pasting.HOW, "muted"
        )
        self.add = button("Add", self._add)
        self.remove = button("Remove", self._remove, "Removes the selected inputs and their pairs")
        self.paste = button("Paste from a spreadsheet", self._paste, pasting.HOW)
        self.copy = button("Copy table", self._copy, "In the layout that pasting reads")
        self.blocks = CountsEditor(document, self)
        self.counts = button(
            "Counts with a total…", self.blocks.open_at, "Counts that add up to a fixed number"
        )
        grouping = self.grouping = GroupActions(document, self, self._selected)
        body = column(
            row(
                self.add,
                self.remove,
                grouping.group_button,
                grouping.ungroup_button,
                None,
                self.counts,
            ),
            (self.table, 1),
            self.notice,
            row(None, self.copy, self.paste),
        )
        guidance = "The distribution of each input by itself. Edit in the table, or on the right."
        self.arrange("Inputs", guidance, body, column(self._empty, (self.inspector, 100), None))
        self.model.refused.connect(self.notice.say)
        self.table.selectionModel().currentRowChanged.connect(self._inspect)
        self.table.selectionModel().selectionChanged.connect(grouping.refresh)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(
            lambda at: grouping.show_menu(self.table.viewport().mapToGlobal(at))
        )
        keys = QKeySequence.StandardKey
        for key, action in (
            (keys.Paste, self._paste),
            (keys.Copy, self._copy),
            (keys.Delete, self._remove),
        ):
            QShortcut(key, self.table, action, context=Qt.ShortcutContext.WidgetShortcut)

    def refresh(self) -> None:
        current = self.table.currentIndex().row()
        has_groups = bool(self.document.draft.get("groups"))
        # Grouping here may clash with a statement on another page.
        sections = ("counts", *("groups", "pairs", "correlations") * has_groups)
        wrong = next((m for m in self.document.review.mistakes if m.section in sections), None)
        self.notice.say(str(wrong or ""), "error")
        self.model.refresh()
        self.table.setColumnHidden(COLUMNS.index("group"), not has_groups)
        if not self.table.currentIndex().isValid() and self.model.rowCount():
            self.table.selectRow(min(max(current, 0), self.model.rowCount() - 1))
        for position in range(len(COLUMNS) - 1):
            self.table.resizeColumnToContents(position)
            self.table.setColumnWidth(
                position, min(self.table.columnWidth(position) + 14, _WIDEST_COLUMN)
            )
        self.grouping.refresh()
        self._inspect()

    def _selected(self) -> list[str]:
        rows = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        names = self.document.review.names
        return [names[row] for row in rows if row < len(names)]

    def _inspect(self) -> None:
        index = self.table.currentIndex().row()
        present = 0 <= index < len(self.document.draft.get("inputs", ()))
        self.inspector.setVisible(present)
        self._empty.setVisible(not present)
        self.remove.setEnabled(present)
        self.copy.setEnabled(present)
        if present:
            self.inspector.show_input(index)

    def _try(self, label: str, change: Callable[[Draft], Any]) -> bool:
        try:
            self.notice.say(self.document.edit(label, change) or "", "good")
        except InputError as error:
            self.notice.say(str(error), "error")
            return False
        return True

    def _add(self) -> None:
        name = unused_name("x", self.document.review.names, separator="")
        if self._try("add an input", lambda draft: inputs.add_inputs(draft, [name])):
            self.table.selectRow(self.model.rowCount() - 1)
            self.table.edit(self.model.index(self.model.rowCount() - 1, 0))

    def _remove(self) -> None:
        if names := self._selected():
            self._try("remove inputs", lambda draft: inputs.remove_inputs(draft, names))

    def _paste(self) -> None:
        self._try(
            "paste inputs",
            lambda draft: pasting.paste_inputs(draft, QGuiApplication.clipboard().text()),
        )

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(
            pasting.copied_text(self.document.draft.get("inputs", []))
        )
        self.notice.say("The table is on the clipboard.", "good")
