"""The stored runs of the model: browse, plot, export, import, and fit a surrogate to them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QInputDialog,
    QMenu,
    QPushButton,
    QStackedWidget,
    QWidget,
)

from tailvine import InputError, Measurements, wording
from tailvine.problem import Cancel, Stopped
from tailvine.simulators import Store, StoredRuns
from tailvine.storage import TableRows
from tailvine.study import (
    import_runs,
    output_names,
    runs_table,
    surrogate_of_store,
    surrogate_of_table,
)
from tailvine_gui import theme
from tailvine_gui.jobs.workers import Worker, unexpected
from tailvine_gui.pages.data.hidden_question import read_asking
from tailvine_gui.plots.frame import PlotFrame
from tailvine_gui.project.document import Document
from tailvine_gui.widgets.code_editor import CodeEditor
from tailvine_gui.widgets.dialogs import Role, ask, choose_file
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.grid_model import GridModel
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, panel, row
from tailvine_gui.widgets.text_table import TableExportButton

_MOST_ROWS, _MOST_DOTS = 20_000, 5000
_FORGETTABLE = {"failed": "The failed runs", "imported": "The imported runs", "all": "All runs"}


class RunsTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._fitter = document, Worker(self)
        self._store: Store | None = None
        self._runs: StoredRuns | None = None
        self._rows = np.zeros(0, int)
        self.summary = Text()
        self.notice = Notice()
        self.only_failed = QCheckBox("Only failed runs")
        self.grid, self.log = GridModel("stored runs"), CodeEditor("log of the run")
        self.grid.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.view.verticalHeader().hide()
        self.grid.view.horizontalHeader().setDefaultSectionSize(100)
        self.log.setReadOnly(True)
        self.across, self.up = Choice("horizontal axis"), Choice("vertical axis")
        self.plot, self._beside = PlotFrame("runs", self.up, self.across), QStackedWidget()
        self.open_folder = button("Open its folder", self._open_folder)
        self._beside.addWidget(self.plot)
        self._beside.addWidget(
            panel(
                column(
                    (self.log, 1),
                    row(button("Back to the plot", self._plot), None, self.open_folder),
                )
            )
        )
        self.add = button(
            "Import…",
            partial(self._guarded, self._import),
            "Runs made elsewhere: a column for each input and output",
        )
        self.fit = button(
            "Use a surrogate",
            partial(self._guarded, self._fit),
            "Fits a polynomial to the runs, for analyses to use",
        )
        self.forget, menu = QPushButton("Forget"), QMenu(self)
        for which, label in _FORGETTABLE.items():
            menu.addAction(f"{label}…", partial(self._guarded, partial(self._forget, which)))
        self.forget.setMenu(menu)
        self.export = TableExportButton("stored runs", self._table)
        self._browser = panel(row((self.grid.view, 1), (self._beside, 1)))
        actions = row(self.only_failed, None, self.add, self.fit, self.forget, self.export)
        self.setLayout(column(self.summary, actions, self.notice, (self._browser, 100), None))
        self.only_failed.clicked.connect(self._list)
        self.across.edited.connect(self._plot)
        self.up.edited.connect(self._plot)
        self.grid.view.selectionModel().currentRowChanged.connect(
            lambda index: self._show_run(index.row())
        )
        self._table_notes = ""
        self._fitter.finished.connect(self._use_surrogate)
        document.study_changed.connect(self._drop_fit)

    def refresh(self) -> None:
        model = self._document.review.model
        self._store = Store(model.simulator) if model and model.simulator else None
        self._runs = None
        self._guarded(self._load)
        count = len(self._runs.numbers) if self._runs else 0
        is_formula = "formula" in self._document.draft["model"]
        for widget in (self._browser, self.only_failed, self.forget, self.export):
            widget.setVisible(bool(count))
        self.add.setVisible(not is_formula)
        self.add.setEnabled(self._store is not None)
        self.fit.setText("Fit a surrogate to a table…" if is_formula else "Use a surrogate")
        self.fit.setEnabled(bool(count or is_formula) and not self._fitter.busy)
        if self._runs and count:
            failed = sum(map(bool, self._runs.reasons))
            self.summary.setText(
                f"{wording.counted(count, 'run')}, of which {failed:,} failed. Select a failed one for its log."
            )
            self._list()
        elif is_formula:
            self.summary.setText(
                "A formula's runs are not stored. With a table of runs and no model, a surrogate can take its place."
            )
        else:
            self.summary.setText(
                "No runs are stored for the model as it now is. Those of an earlier version return with it."
            )

    def _load(self) -> None:
        self._runs = self._store.runs() if self._store else None

    def _guarded(self, act: Callable[[], None]) -> None:
        self.notice.say("")
        try:
            act()
        except InputError as error:
            self.notice.say(str(error), "error")

    def _table(self) -> TableRows:
        assert self._store and self._runs
        return runs_table(self._store.simulator, self._runs)

    def _list(self) -> None:
        assert self._store and self._runs
        runs, simulator = self._runs, self._store.simulator
        failed = np.array(list(map(bool, runs.reasons)))
        outputs = output_names(simulator)
        self._rows = np.flatnonzero(failed | (not self.only_failed.isChecked()))[::-1][:_MOST_ROWS]
        grid = np.column_stack([runs.numbers, runs.values, runs.points, runs.seconds.round(4)])[
            self._rows
        ]
        self.grid.show_grid(
            grid,
            ["Run", *outputs, *simulator.inputs, "Seconds"],
            lambda down, _: "warning" * bool(failed[self._rows[down]]),
        )
        names = [*simulator.inputs, *outputs]
        self.across.offer((f"against {name}", index) for index, name in enumerate(names))
        self.up.offer(
            (
                name,
                names.index(name, len(simulator.inputs)) if name in outputs else names.index(name),
            )
            for name in (*outputs, *simulator.inputs)
        )
        self._plot()

    def _plot(self) -> None:
        assert self._runs is not None
        self._beside.setCurrentIndex(0)
        self.plot.begin(self.across.currentText().removeprefix("against "), self.up.currentText())
        table = np.column_stack([self._runs.points, self._runs.values])[
            :, [self.across.value, self.up.value]
        ]
        failed = np.array(list(map(bool, self._runs.reasons)))
        self.plot.header, self.plot.data = ("horizontal", "vertical"), table.copy()
        # A failed run has no output, so it is drawn along the bottom.
        table[np.isnan(table[:, 1]), 1] = min(table[np.isfinite(table[:, 1]), 1], default=0)
        for own, ink, key in ((~failed, "positive", "Runs"), (failed, "error", "Failed")):
            if len(points := table[own & np.isfinite(table).all(axis=1)][-_MOST_DOTS:]):
                self.plot.dots(points[:, 0], points[:, 1], theme.colour(ink, 170), 5, key)

    def _selected(self) -> int:
        return int(self._rows[self.grid.view.currentIndex().row()])

    def _show_run(self, down: int) -> None:
        if self._store and self._runs and down >= 0:
            number = self._runs.numbers[self._rows[down]]
            reason = self._runs.reasons[self._rows[down]]
            self._beside.setCurrentIndex(int(bool(reason)))
            self.log.setLineWrapMode(CodeEditor.LineWrapMode.WidgetWidth)
            self.log.show_text(f"{reason}\n\n{self._store.log(number)}")
            self.open_folder.setEnabled(self._store.kept_folder(number) is not None)

    def _open_folder(self) -> None:
        if (
            self._store
            and self._runs
            and (folder := self._store.kept_folder(self._runs.numbers[self._selected()]))
        ):
            QDesktopServices.openUrl(QUrl.fromLocalFile(folder))

    def _chosen_table(self) -> Measurements | None:
        path = choose_file(
            self,
            "Runs made elsewhere",
            Path.cwd(),
            "Tables (*.csv *.tsv *.txt *.xlsx)",
            saving=False,
        )
        return read_asking(self, path) if path else None

    def _import(self) -> None:
        if self._store and (table := self._chosen_table()):
            count = import_runs(self._store, table.names, table.values)
            self.refresh()
            self.notice.say(
                " ".join([f"Imported {wording.counted(count, 'new run')}.", *table.notes]),
                "warning" if table.notes else "good",
            )

    def _forget(self, which: str) -> None:
        answers = [("Cancel", Role.RejectRole), ("Forget", Role.DestructiveRole)]
        question = f"Forget {_FORGETTABLE[which].lower()} of this model?"
        if (
            self._store
            and ask(
                self,
                question,
                "They are made again when an analysis needs them. This cannot be undone.",
                answers[::-1],
            )
            == "Forget"
        ):
            self._store.forget(which)
            self.refresh()

    def _fit(self) -> None:
        model = self._document.draft["model"]
        names = self._document.review.names
        store = self._store
        table = None if store else self._chosen_table()
        offered = (
            list(store.simulator.outputs)
            if store
            else [n for n in (table.names if table else ()) if n not in names]
        )
        if not (store or table):
            return
        output, agreed = (
            QInputDialog.getItem(self, "Surrogate", "Of which output?", offered, editable=False)
            if len(offered) > 1
            else ("", True)
        )

        def fit(cancel: Cancel) -> dict[str, Any]:
            def pause() -> None:
                if cancel.is_set():
                    raise Stopped

            if store:
                return {**model, "surrogate": surrogate_of_store(store, output, pause)}
            assert table is not None
            return surrogate_of_table(model, names, table.names, table.values, output, pause)

        if agreed:
            self._fitter.start(fit)
            self.fit.setEnabled(False)
            self._table_notes = " ".join(table.notes) if table else ""
            self.notice.say("Fitting…", "stated")

    def _drop_fit(self) -> None:
        self._fitter.abandon()

    def _use_surrogate(self, model: dict[str, Any], error: Exception | None) -> None:
        if error is None:
            self._document.edit("use a surrogate", lambda draft: draft.update(model=model))
        self.refresh()
        if error is None and self._table_notes:
            self.notice.say(self._table_notes, "warning")
        elif error is not None:
            self.notice.say(
                str(error) if isinstance(error, InputError) else unexpected("fit", error), "error"
            )
