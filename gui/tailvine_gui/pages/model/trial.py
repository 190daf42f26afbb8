"""One evaluation of the model, at the medians or at values that the user types."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from tailvine import InputError, wording
from tailvine_gui.pages.model.trial_run import TrialRun
from tailvine_gui.project.document import Document
from tailvine_gui.project.trust import Trust
from tailvine_gui.typed_numbers import read_number
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import button, column, row


class Trial(QWidget):
    changed = Signal()

    def __init__(self, document: Document, trust: Trust) -> None:
        super().__init__()
        self.once = TrialRun(document, trust, self.point)
        self._document = document
        self._typed: dict[str, str] = {}
        self.answer, self.lines = Text(scale=1.2, bold=True), Text(tone="muted")
        self.table = QTableWidget(0, 3)
        self.table.setAccessibleName("trial values")
        self.table.setHorizontalHeaderLabels(["Input", "Value", "Unit"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.setTabKeyNavigation(False)
        self.table.itemChanged.connect(self._take_value)
        self._reset = button("Back to the medians", self._forget)
        layout = column(
            Text("Trial evaluation", bold=True),
            Text("The model at each input's median. Type over a value to try another.", "muted"),
            self.answer,
            self.lines,
            self.once,
            (self.table, 1),
            row(self._reset, None),
        )
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        document.replaced.connect(self._forget)

    def point(self) -> dict[str, float]:
        return self._medians() | {
            name: float(read_number(text)) for name, text in self._typed.items()
        }

    def _medians(self) -> dict[str, float]:
        review = self._document.review
        return {review.names[i]: float(m.from_score(0.0)) for i, m in review.marginals.items()}

    def refresh(self) -> None:
        medians, entries = self._medians(), self._document.draft.get("inputs", [])
        self.table.blockSignals(True)
        self.table.setRowCount(len(entries))
        for index, entry in enumerate(entries):
            name = entry["name"]
            value = self._typed.get(
                name, wording.plain(medians[name], 6) if name in medians else ""
            )
            for position, text in enumerate((name, value, str(entry.get("unit", "")))):
                item = self.table.item(index, position) or self._new_item(index, position)
                item.setText(text)
        self.table.blockSignals(False)
        self._reset.setEnabled(bool(self._typed))
        is_formula = "formula" in self._document.draft["model"]
        for widget in (self.answer, self.lines, self.once):
            widget.setVisible(is_formula != (widget is self.once))
        try:
            if is_formula:
                self._evaluate()
        except InputError as error:
            self._show("No value yet", str(error), "muted")

    def _evaluate(self) -> None:
        review, model = self._document.review, self._document.draft["model"]
        if review.formula is None:
            raise InputError("The formula is not complete.")
        values = self.point()
        for name in (review.names[i] for i in sorted(review.formula.used_inputs)):
            if name not in values:
                raise InputError(f"Give {name} a distribution under Inputs, or type a value below.")
        lines, output = review.formula.trace([values.get(name, math.nan) for name in review.names])
        notes = [f"{name} = {wording.plain(value, 6)}" for name, value in list(lines.items())[:12]]
        if not math.isfinite(output):
            notes.append(
                "Look for a root or logarithm of a negative number, or a division by zero."
            )
            self._show("The model has no value here", "\n".join(notes), "error")
            return
        if review.limit:
            notes.append(
                "This point is a failure." if review.limit.fails(output) else "This point is safe."
            )
        shown = wording.with_unit(wording.plain(output, 6), str(model.get("unit", "")))
        self._show(f"{model.get('output') or 'Output'} = {shown}", "\n".join(notes), "")

    def _show(self, answer: str, lines: str, tone: str) -> None:
        self.answer.setText(answer)
        self.answer.set_tone(tone)
        self.lines.setText(lines)

    def _new_item(self, index: int, position: int) -> QTableWidgetItem:
        item = QTableWidgetItem()
        if position != 1:
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.table.setItem(index, position, item)
        return item

    def _take_value(self, item: QTableWidgetItem) -> None:
        self._typed[self._document.review.names[item.row()]] = item.text()
        self._typed = {name: text for name, text in self._typed.items() if text.strip()}
        self.changed.emit()

    def _forget(self) -> None:
        self._typed = {}
        self.changed.emit()
