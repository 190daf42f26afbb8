"""The list of steps and results on the left, each with its state."""

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from tailvine import Project, Run
from tailvine.study import Mistake
from tailvine_gui import theme
from tailvine_gui.jobs.fit_runner import FitRunner
from tailvine_gui.jobs.run_queue import Job, RunQueue
from tailvine_gui.pages.results.page import local_time
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.fits import use_of
from tailvine_gui.shell.steps import DATA, RESULTS, STEP_OF_SECTION, STEPS
from tailvine_gui.widgets.labels import tooltip


def step_of(mistake: Mistake) -> int:
    return STEP_OF_SECTION[mistake.section]


class Navigator(QTreeWidget):
    # The step, and for Results the run or job to show (or None).
    moved = Signal(int, object)

    def __init__(self, document: Document, queue: RunQueue, fits: FitRunner) -> None:
        super().__init__()
        self._document, self._queue, self._fits = document, queue, fits
        self._subjects: list[Run | Job] = []
        self.setAccessibleName("steps")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setIndentation(12)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(190)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.steps = [QTreeWidgetItem(self, [f" {name}"]) for name in STEPS]
        bold = self.font()
        bold.setBold(True)
        for item in self.steps:
            item.setFont(0, bold)
            item.setSizeHint(0, QSize(0, self.fontMetrics().height() + 20))
        self.currentItemChanged.connect(self._announce)
        for signal in (
            document.study_changed,
            document.runs_changed,
            queue.queue_changed,
            fits.changed,
        ):
            signal.connect(self.refresh)
        queue.completed.connect(self._hand_over)

    @property
    def subject(self) -> Run | Job | None:
        item = self.currentItem()
        index = -1 if item is None else self.steps[RESULTS].indexOfChild(item)
        return self._subjects[index] if index >= 0 else None

    def go_to(self, step: int) -> None:
        self.setCurrentItem(self.steps[step])

    def show_subject(self, subject: Run | Job) -> None:
        index = next((i for i, other in enumerate(self._subjects) if other is subject), None)
        child = None if index is None else self.steps[RESULTS].child(index)
        self.setCurrentItem(child or self.steps[RESULTS])

    def refresh(self) -> None:
        for step, item in enumerate(self.steps[:RESULTS]):
            mistakes = [str(m) for m in self._document.review.mistakes if step_of(m) == step]
            _mark(
                item,
                *(("to do", "warning") if mistakes else ("ok", "good")),
                "\n".join(mistakes[:4]),
            )
        _mark(self.steps[DATA], *self._data_state())
        subject, parent = self.subject, self.steps[RESULTS]
        self.blockSignals(True)
        self._subjects = [*reversed(self._queue.jobs), *reversed(self._document.runs)]
        while parent.childCount() > len(self._subjects):
            parent.takeChild(parent.childCount() - 1)
        project = Project(self._document.draft)
        for index, listed in enumerate(self._subjects):
            item = parent.child(index) or QTreeWidgetItem(parent)
            item.setText(0, listed.analysis)
            item.setSizeHint(0, QSize(0, self.fontMetrics().height() + 10))
            _mark(item, *self._state(listed, project))
        parent.setExpanded(True)
        if subject is not None:
            self.show_subject(subject)
        self.blockSignals(False)
        self._announce()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "steps"):
            self.refresh()

    def _data_state(self) -> tuple[str, str, str]:
        if self._document.measurements is None:
            return "optional", "stated", "Measurements, to fit distributions and a vine to"
        if self._fits.running:
            return "fitting", "worst", ""
        if use_of(self._document.draft, self._document.fit):
            return "ok", "good", ""
        return "not used", "warning", "The study's inputs are not those of this fit."

    def _state(self, subject: Run | Job, project: Project) -> tuple[str, str, str]:
        if isinstance(subject, Job):
            return (
                "running" if subject is self._queue.current else "queued",
                "worst",
                subject.analysis,
            )
        result = subject.result
        explained = f"{subject.analysis}, {local_time(subject)}\n{result.summary}"
        if project.changes_since(subject):
            return "out of date", "warning", explained
        if result.status == "ok":
            return local_time(subject, "%H:%M"), "stated", explained
        return result.status, "error" if result.status == "failed" else "warning", explained

    def _hand_over(self, job: Job, run: Run) -> None:
        """Whoever was watching the job now sees its result."""
        self._subjects = [run if subject is job else subject for subject in self._subjects]
        self._document.add_run(run)

    def _announce(self) -> None:
        item = self.currentItem()
        if item in self.steps[:RESULTS]:
            self.moved.emit(self.steps.index(item), None)
        elif item is not None:
            self.moved.emit(RESULTS, self.subject or next(iter(self._subjects), None))


def _mark(item: QTreeWidgetItem, state: str, tone: str, explained: str) -> None:
    item.setText(1, f"{state} ")
    item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    item.setForeground(1, theme.colour(tone))
    for column in range(2):
        item.setToolTip(column, tooltip(explained))
