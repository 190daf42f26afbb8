"""All of the window but its start page: the pages of a project, and what connects them."""

from functools import cached_property

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget

from tailvine import Run
from tailvine.study import Mistake
from tailvine_gui.jobs.fit_runner import FitRunner
from tailvine_gui.jobs.run_queue import Job, RunQueue
from tailvine_gui.pages.analyses.page import AnalysesPage
from tailvine_gui.pages.data.page import DataPage
from tailvine_gui.pages.dependence.page import DependencePage
from tailvine_gui.pages.inputs.page import InputsPage
from tailvine_gui.pages.model.page import ModelPage
from tailvine_gui.pages.results.page import ResultsPage
from tailvine_gui.project.document import Document
from tailvine_gui.project.trust import Trust
from tailvine_gui.shell.evidence_actions import EvidenceActions
from tailvine_gui.shell.file_actions import FileActions
from tailvine_gui.shell.frame import Frame
from tailvine_gui.shell.manual import Manual
from tailvine_gui.shell.menus import Menus
from tailvine_gui.shell.navigator import Navigator, step_of
from tailvine_gui.shell.run_bar import RunBar
from tailvine_gui.shell.run_settings import RunSettings
from tailvine_gui.shell.steps import DATA, DEPENDENCE, RESULTS, manual_place
from tailvine_gui.widgets.fields import Field
from tailvine_gui.widgets.labels import Notice
from tailvine_gui.widgets.layouts import column, panel


class Workspace(QObject):
    def __init__(self, window: Frame) -> None:
        super().__init__(window)
        self.window, self._preferences = window, window.preferences
        document = self.document = Document(self)
        queue = self.queue = RunQueue(self)
        self.files = FileActions(window, document, queue, self._preferences)
        self.trust, self.run_settings = Trust(document), RunSettings(self._preferences, window)
        fits = self.fits = FitRunner(document, self)
        self.start, self.data = window.start, DataPage(document, fits)
        self.model, self.inputs = ModelPage(document, self.trust), InputsPage(document)
        self.dependence, self.analyses = DependencePage(document, queue), AnalysesPage(document)
        self.results = ResultsPage(document, queue)
        self.navigator = Navigator(document, queue, fits)
        self.run_bar = RunBar(document, queue, self.trust, self._preferences)
        self.evidence = EvidenceActions(window, document, self.trust, self._preferences)
        self.menus = Menus(
            window, document, self.files, queue, self.navigator, self.run_bar, self.evidence
        )
        self._autosave_notice = Notice("warning")
        self._pages, self._screens = QStackedWidget(), window.screens
        self._arrange()
        self._connect()
        self._show_recent()
        self._show_start()

    def _arrange(self) -> None:
        for page in (
            self.model,
            self.data,
            self.inputs,
            self.dependence,
            self.analyses,
            self.results,
        ):
            self._pages.addWidget(page)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        splitter.addWidget(self.navigator)
        splitter.addWidget(self._pages)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([200, 1100])
        workspace = column((splitter, 1), self._autosave_notice, self.run_bar)
        workspace.setSpacing(0)
        self._screens.addWidget(panel(workspace))

    def _connect(self) -> None:
        files, bar = self.files, self.run_bar
        files.example_opened.connect(self.trust.give)
        self.menus.run_settings.triggered.connect(lambda: self.run_settings.open())
        self.results.logs_asked.connect(self._show_stored_runs)
        files.opened.connect(self._show_project)
        self.menus.manual.triggered.connect(lambda: self._show_manual())
        self.results.report_asked.connect(lambda: self.evidence.write_report(".pdf"))
        self.menus.import_table.triggered.connect(self.data.choose_table)
        files.table_chosen.connect(self.data.import_path)
        files.leaving.connect(self.fits.finish_now)
        self.data.importing.connect(self._show_data)
        files.closed.connect(self._show_start)
        files.recent_changed.connect(self._show_recent)
        files.autosave.failed.connect(self._warn_of_autosave)
        self.document.touched.connect(self._show_title)
        self.navigator.moved.connect(self._show_step)
        self.results.dependence_used.connect(lambda: self.navigator.go_to(DEPENDENCE))
        self.analyses.selection_changed.connect(self._select_for_run)
        bar.analysis.edited.connect(self.analyses.select)
        bar.started.connect(self.navigator.show_subject)
        bar.mend_asked.connect(self._show_mistake)

    @cached_property
    def manual(self) -> Manual:
        return Manual(self.window)

    def _show_manual(self) -> None:
        is_open = self._screens.currentIndex()
        self.manual.show_place(
            manual_place(self._pages.currentIndex()) if is_open else "tutorial.md"
        )

    def _show_start(self) -> None:
        self._screens.setCurrentIndex(0)
        self.menus.set_project_open(False)
        self._show_title()

    def _show_project(self) -> None:
        self.navigator.go_to(0)
        if self.document.runs:
            self.navigator.show_subject(self.document.runs[-1])
        self._screens.setCurrentIndex(1)
        self.menus.set_project_open(True)
        self._show_title()
        (
            self.navigator
            if self.document.draft["model"].get("formula", True)
            else self.model.editor
        ).setFocus()

    def _show_data(self) -> None:
        if not self._screens.currentIndex():
            self.files.new()
        self.navigator.go_to(DATA)

    def _show_stored_runs(self) -> None:
        self.navigator.go_to(0)
        self.model.runs.only_failed.setChecked(True)
        self.model.show_tab(self.model.runs)

    def _show_step(self, step: int, subject: Run | Job | None) -> None:
        if step == RESULTS:
            self.results.show_subject(subject)
        self._pages.setCurrentIndex(step)

    def _show_mistake(self, mistake: Mistake) -> None:
        self.navigator.go_to(step_of(mistake))
        if mistake.section == "inputs" and mistake.entry is not None:
            self.inputs.table.selectRow(mistake.entry)
        elif mistake.section == "counts":
            self.inputs.blocks.open_at(mistake.entry or 0)
        elif step_of(mistake) == DEPENDENCE:
            self.dependence.show_mistake(mistake)
        page = self._pages.widget(step_of(mistake))
        wrong = (
            [field for field in page.findChildren(Field) if field.wrong and field.isVisible()]
            if page
            else []
        )
        if wrong or mistake.key == "formula":
            (wrong[0] if wrong else self.model.editor).setFocus()

    def _show_title(self) -> None:
        # Qt reads [*] as the place for the mark of unsaved changes.
        name = self.files.name.replace("[*]", "[*][*]")
        self.window.setWindowTitle(
            f"{name}[*] – Tailvine" if self._screens.currentIndex() else "Tailvine[*]"
        )
        self.window.setWindowModified(self.document.modified)
        if not self.document.modified:
            self._autosave_notice.say("")

    def _show_recent(self) -> None:
        self.start.show_recent(self._preferences.recent_files)
        self.menus.show_recent(self._preferences.recent_files)

    def _select_for_run(self) -> None:
        self.run_bar.refresh()
        self.run_bar.analysis.show_value(self.analyses.selected)
        self.run_bar.refresh()

    def _warn_of_autosave(self, error: Exception) -> None:
        self._autosave_notice.say(
            f"No recovery copy could be kept, so save your work soon. {error}"
        )
