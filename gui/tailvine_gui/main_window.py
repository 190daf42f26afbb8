"""The window: the start page, or the steps with their pages above the run bar."""

from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget

from tailvine import Run
from tailvine.study.mistakes import Mistake
from tailvine_gui.document import Document
from tailvine_gui.file_actions import FileActions
from tailvine_gui.fit_runner import FitRunner
from tailvine_gui.menus import Menus
from tailvine_gui.navigator import DATA, RESULTS, STEPS, Navigator, step_of
from tailvine_gui.pages.analyses import AnalysesPage
from tailvine_gui.pages.data.page import DataPage
from tailvine_gui.pages.dependence import DependencePage
from tailvine_gui.pages.inputs import InputsPage
from tailvine_gui.pages.model.page import ModelPage
from tailvine_gui.pages.results import ResultsPage
from tailvine_gui.pages.start import StartPage
from tailvine_gui.preferences import Preferences
from tailvine_gui.run_bar import RunBar
from tailvine_gui.run_queue import Job, RunQueue
from tailvine_gui.run_settings import RunSettings
from tailvine_gui.trust import Trust
from tailvine_gui.widgets.fields import Field
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import column, panel
from tailvine_gui.workers import Background, Worker


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._preferences = Preferences()
        document = self.document = Document(self)
        queue = self.queue = RunQueue(self)
        self.files = FileActions(self, document, queue, self._preferences)
        self.trust, self.run_settings = Trust(document), RunSettings(self._preferences, self)
        fits = self.fits = FitRunner(document, self)
        self.start, self.data = StartPage(), DataPage(document, fits)
        self.model, self.inputs = ModelPage(document, self.trust), InputsPage(document)
        self.dependence, self.analyses = DependencePage(document, queue), AnalysesPage(document)
        self.results = ResultsPage(document, queue)
        self.navigator, self.run_bar = (
            Navigator(document, queue, fits),
            RunBar(document, queue, self.trust, self._preferences),
        )
        self.menus = Menus(self, document, self.files, queue, self.navigator, self.run_bar)
        self._autosave_notice = Notice("warning")
        self._pages, self._screens = QStackedWidget(), QStackedWidget()
        self._arrange()
        self._connect()
        self._show_recent()
        self._show_start()
        self.setAcceptDrops(True)
        if (geometry := self._preferences.geometry) is None or not self.restoreGeometry(geometry):
            room = self.screen().availableGeometry()
            self.resize(min(1440, room.width() - 20), min(900, room.height() - 40))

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
        self._screens.addWidget(self.start)
        self._screens.addWidget(panel(workspace))
        self.setCentralWidget(self._screens)

    def _connect(self) -> None:
        files, bar = self.files, self.run_bar
        self.start.new_asked.connect(files.new)
        self.start.open_asked.connect(files.open)
        self.start.example_chosen.connect(files.open_example)
        self.start.file_chosen.connect(files.open_path)
        files.example_opened.connect(self.trust.give)
        self.menus.run_settings.triggered.connect(lambda: self.run_settings.open())
        self.results.logs_asked.connect(self._show_stored_runs)
        files.opened.connect(self._show_project)
        self.start.table_asked.connect(self.data.choose_table)
        self.menus.import_table.triggered.connect(self.data.choose_table)
        files.table_chosen.connect(self.data.import_path)
        files.leaving.connect(self.fits.finish_now)
        self.data.importing.connect(self._show_data)
        files.closed.connect(self._show_start)
        files.recent_changed.connect(self._show_recent)
        files.autosave.failed.connect(self._warn_of_autosave)
        self.document.touched.connect(self._show_title)
        self.navigator.moved.connect(self._show_step)
        self.results.dependence_used.connect(
            lambda: self.navigator.go_to(STEPS.index("Dependence"))
        )
        self.analyses.selection_changed.connect(self._select_for_run)
        bar.analysis.edited.connect(self.analyses.select)
        bar.started.connect(self.navigator.show_subject)
        bar.mend_asked.connect(self._show_mistake)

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
        elif mistake.section == "correlations":
            self.dependence.edit_matrices(mistake.entry or 0)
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
        self.setWindowTitle(
            f"{name}[*] – Tailvine" if self._screens.currentIndex() else "Tailvine[*]"
        )
        self.setWindowModified(self.document.modified)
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

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            for label in self.findChildren(Text):
                label.restyle()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_path(Path(event.mimeData().urls()[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        for worker in self.findChildren(Worker):
            worker.abandon()
        self.files.autosave.discard()
        for background in self.findChildren(Background):
            background.abandon()
        self._preferences.remember_geometry(self.saveGeometry())
        event.accept()
