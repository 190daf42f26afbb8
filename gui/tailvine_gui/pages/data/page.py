"""The Data step: import a table, watch it being fitted, correct the fit, and use it."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QProgressBar, QTabWidget

from tailvine import Fit, InputError, Measurements, load_example
from tailvine.measurements import FitOptions, unused_columns
from tailvine.report import fit_summary
from tailvine.storage import MOST_BYTES, SUFFIXES, read_start
from tailvine.wording import counted
from tailvine_gui.jobs.fit_runner import FitRunner
from tailvine_gui.pages.data.distributions_tab import DistributionsTab
from tailvine_gui.pages.data.import_dialog import ImportDialog
from tailvine_gui.pages.data.options_tab import OptionsTab
from tailvine_gui.pages.data.overview_tabs import CorrelationsTab, NotesTab, ScatterTab, ValuesTab
from tailvine_gui.pages.data.tab import DataTab
from tailvine_gui.pages.data.vine_tab import VineTab
from tailvine_gui.pages.page import MARGIN, Page
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.fits import use_fit, use_of
from tailvine_gui.widgets.dialogs import choose_file, show_error
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, panel, row

_INVITATION = (
    "If you have measurements, Tailvine fits a distribution to each column and a vine to the rows "
    "that were measured together. Drop a CSV, TSV or xlsx file on this window, import one, or paste "
    "cells from a spreadsheet. Columns may differ in length.\n\n"
    "This step is optional: without data, state the distributions under Inputs."
)
_USES = {
    "vine": "The study uses this fit.",
    "inputs": "The study uses these distributions, but not this vine.",
    "bounds": "The study uses these distributions, with every tau bounded by its 95 % interval. A "
    "worst-case search explores the bounds; other analyses take the tau nearest 0.",
}
_BOUNDS_HELP = "Bounds every pair's tau by its 95 % interval, so that a search finds the worst that the data allow"


class DataPage(Page):
    # A table is about to be imported, so a project must be open.
    importing = Signal()

    def __init__(self, document: Document, runner: FitRunner) -> None:
        super().__init__(document)
        self._runner, self._folder = runner, Path.home()
        self._drawn: Fit | None = None
        self.dialog: ImportDialog | None = None
        self.distributions = DistributionsTab()
        self.vine = VineTab()
        self.options = OptionsTab(document)
        self.scatter, self.correlations = ScatterTab(), CorrelationsTab()
        self.values, self.notes, self.tabs = ValuesTab(), NotesTab(), QTabWidget(documentMode=True)
        for tab, title in (
            (self.distributions, "Distributions"),
            (self.vine, "Vine"),
            (self.scatter, "Scatter matrix"),
            (self.correlations, "Correlations"),
            (self.values, "Values"),
            (self.options, "Options"),
            (self.notes, "Notes"),
        ):
            self.tabs.addTab(tab, title)
            tab.fit_asked.connect(self._fit)
        self._source = Text(tone="muted")
        self.headline = Text(bold=True)
        self.notice = Notice("warning")
        self.import_button = button("Import a table…", self.choose_table)
        self.paste = button("Paste", self.paste_table, "Imports the cells on the clipboard")
        self.remove = button(
            "Remove",
            partial(document.set_data, "remove the data", None, None),
            "The study stays as it is",
        )
        self.example = button(
            "Try simulated data", self._try_example, "300 rows drawn from the d-vine example"
        )
        self.use = button(
            "Use this fit",
            partial(self._use, False),
            "Puts its distributions and its vine in the study",
        )
        self.use_bounds = button(
            "Use bounds on tau", lambda: runner.measure(partial(self._use, True)), _BOUNDS_HELP
        )
        self.stop, self.progress = button("Stop", runner.stop), QProgressBar(textVisible=False)
        self.progress.setFixedWidth(170)
        self._arrange()
        QShortcut(
            QKeySequence.StandardKey.Paste,
            self,
            self.paste_table,
            context=Qt.ShortcutContext.WindowShortcut,
        )
        self.tabs.currentChanged.connect(self.invalidate)
        self.correlations.measure_asked.connect(runner.measure, Qt.ConnectionType.QueuedConnection)
        self.values.rename_asked.connect(self._rename)
        runner.changed.connect(self.invalidate)
        runner.progressed.connect(self._follow)

    def _arrange(self) -> None:
        invitation = Text(_INVITATION, scale=1.1)
        invitation.setMaximumWidth(700)
        self._empty = panel(column(invitation, row(self.example, None), None))
        status = row((self.headline, 1), self.progress, self.stop, self.use, self.use_bounds)
        self._work = panel(column(status, self.notice, (self.tabs, 1)))
        title = Text("Data", scale=1.45, bold=True)
        top = row(title, (self._source, 1), self.import_button, self.paste, self.remove)
        top.setSpacing(10)
        layout = column(top, (self._empty, 1), (self._work, 1))
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        self.setLayout(layout)

    def choose_table(self) -> None:
        kinds = f"Tables ({' '.join('*' + suffix for suffix in SUFFIXES)});;All files (*)"
        if path := choose_file(self.window(), "Import a table", self._folder, kinds, saving=False):
            self.import_path(path)

    def import_path(self, path: Path) -> None:
        try:
            self._folder = path.parent
            self._preview(read_start(path, MOST_BYTES + 1), path.name)
        except InputError as error:
            show_error(self.window(), "The table was not read.", str(error))

    def paste_table(self) -> None:
        if (text := QGuiApplication.clipboard().text()).strip():
            self._preview(text.encode(errors="replace"), "the clipboard")
        else:
            show_error(
                self.window(),
                "Nothing was pasted.",
                "Copy the cells in a spreadsheet first, with their header.",
            )

    def refresh(self) -> None:
        table, runner = self.document.measurements, self._runner
        self._empty.setVisible(table is None)
        for widget in (self._work, self.remove):
            widget.setVisible(table is not None)
        self._source.setText(
            f"{counted(len(table.values), 'row')} of {counted(len(table.names), 'column')}, from {table.source}"
            if table
            else ""
        )
        if table is None:
            return
        fit = self._drawn = runner.shown
        busy = runner.running or runner.measuring
        used = use_of(self.document.draft, self.document.fit)
        for control in (self.progress, self.stop):
            control.setVisible(busy)
        for action, kind in ((self.use, "vine"), (self.use_bounds, "bounds")):
            action.setVisible(not busy)
            action.setEnabled(
                fit is not None and used != kind and (kind == "vine" or bool(fit.groups))
            )
        self._show_status()
        if not runner.running:
            self._show_notes(list(fit.warnings if fit else table.notes), used)
        self.options.show_refusal(runner.error)
        tab = self.tabs.currentWidget()
        assert isinstance(tab, DataTab)
        tab.show_data(table, fit, runner.running)

    def _show_status(self) -> None:
        runner, fit = self._runner, self.document.fit
        progress = runner.progress if runner.running else None
        self.progress.setMaximum(1000 if progress and progress.fraction < 1 else 0)
        self.progress.setValue(round(1000 * progress.fraction) if progress else 0)
        if runner.running or runner.measuring:
            self.headline.setText(f"{progress.stage if progress else 'Working'}…")
        else:
            self.headline.setText(
                fit_summary(fit) if fit else "Not fitted yet. Start the fit under Options."
            )

    def _show_notes(self, notes: list[str], used: str) -> None:
        self.notes.show_notes(notes)
        self.tabs.setTabText(
            self.tabs.indexOf(self.notes), f"Notes ({len(notes)})" if notes else "Notes"
        )
        table = self.document.measurements
        # What the reader left out was seen in the preview.
        warnings = notes[len(table.notes) :] if table else []
        more = f" ({len(warnings) - 1} more under Notes.)" if len(warnings) > 1 else ""
        unused = unused_columns(self.document.draft, table.names) if table else []
        lines = [_USES.get(used, ""), *unused, warnings[0] + more if warnings else ""]
        if self._runner.error:
            self.notice.say(f"The fit was not changed. {self._runner.error}", "error")
        else:
            self.notice.say(
                "\n".join(filter(None, lines)), "warning" if warnings or unused else "good"
            )

    def _follow(self) -> None:
        if self._runner.shown is not self._drawn:
            self.invalidate()
        elif self.isVisible():
            self._show_status()

    def _preview(self, raw: bytes, source: str) -> None:
        self.dialog = ImportDialog(self.window(), raw, source, self.document.measurements)
        self.dialog.imported.connect(self._take)
        self.dialog.open()

    def _take(self, table: Measurements, added: bool = False) -> None:
        kept = self.document.fit if added else None
        self.importing.emit()
        self.document.set_data("import a table", table, None)
        self.tabs.setCurrentWidget(self.distributions)
        self.notice.say("")
        self._runner.start(kept.options if kept else FitOptions.model_validate({}))

    def _try_example(self) -> None:
        study = load_example("d-vine")
        columns = dict(zip(study.marginals, study.sample(300).round(4).T, strict=True))
        self._take(Measurements(columns, source="a simulation of the d-vine example"))

    def _fit(self, options: FitOptions, label: str) -> None:
        if self.tabs.currentWidget() is self.options:
            self.tabs.setCurrentWidget(self.vine)
        self._runner.start(options, label)

    def _rename(self, old: str, new: str) -> None:
        try:
            self.document.rename_column(old, new)
        except InputError as error:
            self.values.notice.say(str(error))

    def _use(self, bounds: bool) -> None:
        if (fit := self.document.fit) is not None:
            try:
                self.document.edit("use the fit", lambda draft: use_fit(draft, fit, bounds))
            except InputError as error:
                show_error(self.window(), "The fit was not used.", str(error))
