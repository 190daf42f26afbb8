"""The tabs that only show: the values, their scatter matrix, their correlations and the notes."""

from itertools import combinations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLabel

from tailvine import Fit, Measurements
from tailvine.report import associations_table, in_unit, tails_explained
from tailvine.storage import TableRows
from tailvine_gui.pages.data.tab import DataTab
from tailvine_gui.plots.scatter_matrix import MOST_COLUMNS, ScatterMatrix
from tailvine_gui.widgets.fields import Choice, Field
from tailvine_gui.widgets.grid_model import GridModel
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, row, scrolling
from tailvine_gui.widgets.text_table import ScrollingTable, TableExportButton


class ValuesTab(DataTab):
    rename_asked = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._table: Measurements | None = None
        self.grid, self.notice = GridModel("measurements"), Notice()
        self.old = Choice("column to rename")
        self.new = Field("new name", str.strip, "its name in the formula")
        self.old.setMinimumContentsLength(14)
        self.rename = button(
            "Rename", lambda: self.rename_asked.emit(self.old.value, self.new.value)
        )
        self.new.returnPressed.connect(self.rename.click)
        self.export = TableExportButton("measurements", self._numbers)
        tools = row(
            QLabel("Column"), self.old, QLabel("becomes"), self.new, self.rename, None, self.export
        )
        self.arrange(column((self.grid.view, 1), self.notice, tools))

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        if table is not self._table:
            self._table = table
            self.grid.show_grid(table.values, self._numbers()[0])
            self.old.offer((name, name) for name in table.names)
            self.new.clear()
            self.notice.say("")

    def _numbers(self) -> TableRows:
        assert self._table is not None
        header = [in_unit(own.name, own.unit) for own in self._table.columns]
        return header, (values.tolist() for values in self._table.values)


class ScatterTab(DataTab):
    def __init__(self) -> None:
        super().__init__()
        self._table: Measurements | None = None
        self._palette = 0
        self.part = Choice("columns shown")
        self.part.setMinimumContentsLength(28)
        self.plot = ScatterMatrix(self.part)
        self.arrange(column(self.plot))
        self.part.edited.connect(self._draw)

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        if table is self._table and self._palette == self.palette().cacheKey():
            return
        self._table, self._palette = table, self.palette().cacheKey()
        # Every two halves meet once, so that every pair can be seen.
        names, half = table.names, MOST_COLUMNS // 2
        parts = [list(range(len(names)))[at : at + half] for at in range(0, len(names), half)]
        labels = [" to ".join(dict.fromkeys(names[own[end]] for end in (0, -1))) for own in parts]
        self.part.offer(
            (" with ".join(labels[i] for i in chosen), [c for i in chosen for c in parts[i]])
            for chosen in combinations(range(len(parts)), min(2, len(parts)))
        )
        self.part.setVisible(self.part.count() > 1)
        self._draw()

    def _draw(self) -> None:
        assert self._table is not None
        shown = self.part.value
        self.plot.draw(self._table.values[:, shown], [self._table.names[index] for index in shown])


class CorrelationsTab(DataTab):
    measure_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._asked_for: Fit | None = None
        self.table, self._about = ScrollingTable(padding=24), Text(tone="muted")
        self._export = self.table.export_button("correlations")
        self.arrange(column((self.table, 100), row((self._about, 1), self._export), None))

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        ready = fit is not None and fit.has_associations
        self.table.setVisible(ready)
        self._export.setVisible(ready)
        if fit is not None and ready:
            self.table.show_table(associations_table(fit))
            self._about.setText(f"In brackets, 95 % intervals. {tails_explained(fit.rows)}")
        elif fit is None or running:
            self._about.setText("They follow the fit.")
        elif not fit.groups:
            self._about.setText("No two columns that vary were measured together often enough.")
        elif fit is not self._asked_for:
            self._asked_for = fit
            self._about.setText("Resampling the rows…")
            self.measure_asked.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        # Stopped work is taken up again at the next visit.
        self._asked_for = None


class NotesTab(DataTab):
    def __init__(self) -> None:
        super().__init__()
        self.text = Text()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.arrange(column(scrolling(column(self.text, None), 4)))

    def show_notes(self, notes: list[str]) -> None:
        self.text.setText(
            "\n\n".join(notes) or "Nothing was left out, and there is nothing to warn of."
        )

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        """The page gives it the notes, which it needs itself."""
