"""A window beside the canvas, in which correlation matrices are stated."""

from collections.abc import Callable, Hashable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QDialog,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from tailvine import InputError
from tailvine_gui.pages.page import mistake_at
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import matrices
from tailvine_gui.project.drafts.draft import Draft, Entry, put
from tailvine_gui.typed_numbers import shown_value, typed_value
from tailvine_gui.widgets.fields import Choice, Field, commit_open_editor
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, form, panel, row

_KINDS = (
    ("Spearman's rho", "spearman"),
    ("Kendall's tau", "kendall"),
    ("Pearson's, of the inputs", "pearson"),
    ("The copula's own", "copula"),
)


class MatrixEditor(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._index = document, 0
        self.setWindowTitle("Correlation matrices")
        self.which, self.kind = Choice("matrix"), Choice("kind", _KINDS)
        self.freedom = Field("degrees of freedom", placeholder="none: a Gaussian copula")
        self.members, self.table, self.notice = QListWidget(), QTableWidget(), Notice()
        self.members.setAccessibleName("inputs of the matrix")
        self.table.setAccessibleName("correlations")
        self.table.horizontalHeader().setDefaultSectionSize(76)
        self.table.setTabKeyNavigation(False)
        self.add, self.remove = button("Add a matrix", self._add), button("Remove", self._remove)
        self.nearest = button("Use the nearest valid matrix", self._take_nearest)
        self.paste = button(
            "Paste",
            lambda: self._edit(
                lambda e: matrices.paste_matrix(e, QGuiApplication.clipboard().text())
            ),
        )
        close = button("Close", self.close)
        for pushed in (self.add, self.remove, self.nearest, self.paste, close):
            pushed.setAutoDefault(False)
        settings = form(("Correlation", self.kind), ("Student's degrees of freedom", self.freedom))
        self._body = panel(column(settings, (row((self.members, 1), (self.table, 4)), 1)))
        about = Text(
            "A Gaussian or Student copula over the ticked inputs. Others may have pairs or their own matrix.",
            "muted",
        )
        top = row((self.which, 1), self.add, self.remove)
        bottom = row(self.paste, self.nearest, None, close)
        self.setLayout(column(about, top, (self._body, 1), self.notice, bottom))
        self.resize(680, 460)
        self.which.edited.connect(self.open_at)
        self.kind.edited.connect(lambda kind: self._edit(lambda entry: put(entry, "kind", kind)))
        self.freedom.edited.connect(self._set_freedom)
        self.members.itemChanged.connect(self._set_members)
        self.table.itemChanged.connect(self._set_cell)
        document.study_changed.connect(self._refresh)

    def open_at(self, index: int) -> None:
        self._index = index
        self.show()
        self._refresh()

    def reject(self) -> None:
        commit_open_editor()
        super().reject()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        entries, review = self._document.draft.get("correlations", []), self._document.review
        self._index = max(min(self._index, len(entries) - 1), 0)
        self.which.offer(
            (f"{n + 1}: {', '.join(entry['inputs'])}"[:60], n) for n, entry in enumerate(entries)
        )
        self.which.show_value(self._index)
        entry = entries[self._index] if entries else {"inputs": [], "matrix": []}
        for widget in (self._body, self.remove, self.paste):
            widget.setEnabled(bool(entries))
        mistake = mistake_at(self._document, "correlations", self._index)
        self.kind.show_value(entry.get("kind"))
        self.freedom.show_value(
            entry.get("degrees_of_freedom"), bool(mistake and mistake.key == "degrees_of_freedom")
        )
        self.notice.say(mistake.message[:600] if mistake else "")
        self.nearest.setVisible(bool(review.dependence.nearest_matrices.get(self._index)))
        self._show_entry(entry)

    def _show_entry(self, entry: Entry) -> None:
        names, size = self._document.review.names, len(entry["inputs"])
        self.members.blockSignals(True)
        if [self.members.item(i).text() for i in range(self.members.count())] != list(names):
            self.members.clear()
            for name in names:
                self.members.addItem(QListWidgetItem(name))
        for index, name in enumerate(names):
            self.members.item(index).setCheckState(
                Qt.CheckState.Checked if name in entry["inputs"] else Qt.CheckState.Unchecked
            )
        self.members.blockSignals(False)
        self.table.blockSignals(True)
        self.table.setRowCount(size)
        self.table.setColumnCount(size)
        self.table.setHorizontalHeaderLabels(entry["inputs"])
        self.table.setVerticalHeaderLabels(entry["inputs"])
        for i, values in enumerate(entry["matrix"][:size]):
            for j, value in enumerate(values[:size]):
                if (item := self.table.item(i, j)) is None:
                    self.table.setItem(i, j, item := QTableWidgetItem())
                    if i == j:
                        item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setText(shown_value(value))
        self.table.blockSignals(False)

    def _edit(self, change: Callable[[Entry], None], typing: Hashable = None) -> None:
        try:
            self._document.edit(
                "edit a correlation matrix",
                lambda d: change(d["correlations"][self._index]),
                typing,
            )
        except InputError as error:
            self.notice.say(str(error))

    def _add(self) -> None:
        self._document.edit("add a correlation matrix", matrices.add_matrix)
        self.open_at(len(self._document.draft["correlations"]) - 1)

    def _remove(self) -> None:
        def remove(draft: Draft) -> None:
            put(
                draft,
                "correlations",
                [e for n, e in enumerate(draft["correlations"]) if n != self._index],
            )

        self._document.edit("remove a correlation matrix", remove)

    def _take_nearest(self) -> None:
        self._edit(
            lambda entry: entry.update(
                matrix=self._document.review.dependence.nearest_matrices[self._index]
            )
        )

    def _set_freedom(self, value: Any) -> None:
        def change(entry: Entry) -> None:
            put(entry, "degrees_of_freedom", value)
            put(entry, "family", None if value is None else "student")

        self._edit(change, ("freedom", self._index))

    def _set_members(self) -> None:
        items = map(self.members.item, range(self.members.count()))
        ticked = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        self._edit(lambda entry: matrices.set_members(entry, ticked))

    def _set_cell(self, item: QTableWidgetItem) -> None:
        def change(entry: Entry) -> None:
            value = typed_value(item.text()) or 0
            entry["matrix"][item.row()][item.column()] = entry["matrix"][item.column()][
                item.row()
            ] = value

        self._edit(change)
