"""One run, finished or still going: the sentence, the pictures, then the tables."""

from datetime import datetime

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication

from tailvine import Project, Result, Run
from tailvine.numerics import thawed
from tailvine.report import TextTable, input_names, out_of_date_sentence, present, run_text
from tailvine.results import FoundVine
from tailvine.study import with_dependence
from tailvine_gui.jobs.run_queue import Job, RunQueue
from tailvine_gui.pages.page import MARGIN, Page
from tailvine_gui.pages.results.banner import ConclusionBanner
from tailvine_gui.pages.results.pictures import ResultPictures
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.draft import Draft, put
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, panel, row, scrolling
from tailvine_gui.widgets.slices import Slices
from tailvine_gui.widgets.text_table import TextTableView

_USE = "Makes the vine on show the stated dependence, for other analyses"


class ResultsPage(Page):
    dependence_used = Signal()
    logs_asked = Signal()
    report_asked = Signal()

    def __init__(self, document: Document, queue: RunQueue) -> None:
        super().__init__(document)
        self._queue = queue
        self.subject: Run | Job | None = None
        self._drawn: Result | None = None
        self.banner, self.closing = ConclusionBanner(), Text(tone="muted")
        self.headline = self.banner.headline
        self.out_of_date = Notice("warning")
        self.warnings = Notice("warning")
        self.provenance = Text(tone="muted")
        self.pictures = ResultPictures()
        self.tables: list[tuple[Text, TextTableView]] = []
        self._table_column, self._slices = column(), Slices(self)
        self.use = button(
            "Use this dependence",
            self._use,
            _USE,
        )
        self.restore = button(
            "Restore its study", self._restore, "Brings back the study as it was for this run"
        )
        self.logs = button("Failed runs", self.logs_asked.emit, "Lists them with their logs")
        self.report = button(
            "Report…", self.report_asked.emit, "Writes a PDF of the study and all its results"
        )
        self.copy = button("Copy as text", self._copy)
        self.delete = button("Delete", self._delete, "Deletes this result; Undo brings it back")
        self.unqueue = button("Take off the queue", self._unqueue)
        self._actions = panel(
            row(self.logs, self.use, self.restore, self.report, self.copy, self.delete)
        )
        self._spring = panel(column())
        body = column(
            self.banner,
            self.out_of_date,
            self.warnings,
            row((self.closing, 1), self._actions, self.unqueue),
            (self.pictures, 1),
            self._table_column,
            self.provenance,
            (self._spring, 1),
        )
        layout = column(scrolling(body, MARGIN))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        queue.progressed.connect(self._follow)
        queue.queue_changed.connect(self.invalidate)

    @property
    def drawing(self) -> bool:
        return self._slices.busy or any(plot.slices.busy for plot in self.pictures.plots.values())

    def show_subject(self, subject: Run | Job | None) -> None:
        if subject is not self.subject:
            if isinstance(subject, Job):
                self.pictures.show_first_tabs()
            self.subject = subject
            self.invalidate()

    def refresh(self) -> None:
        subject, run = self.subject, self._as_run()
        result = self._drawn = run.result if run else None
        finished = isinstance(subject, Run)
        changes = Project(self.document.draft).changes_since(run) if run else []
        self.headline.setText(self._headline(result))
        shown = present(run) if run else None
        banner = shown.banner() if shown and finished else None
        self.banner.show_conclusion(banner, not changes)
        crossed = shown and shown.tone == "bad" and not (changes or banner)
        bad = crossed or (result and result.status == "failed")
        self.headline.set_tone("error" if bad else "muted" if changes or not result else "")
        self.out_of_date.say(
            f"{out_of_date_sentence(changes)} Run it again for a current result." if changes else ""
        )
        self.warnings.say("\n".join(shown.warnings) if shown else "")
        self.closing.setText(" ".join(shown.closing_lines()) if shown else "")
        self.provenance.setText(_provenance(run) if run and finished else "")
        self._actions.setVisible(finished)
        self.unqueue.setVisible(subject in self._queue.waiting)
        self.logs.setVisible(bool(result and result.failed) and "model" not in changes)
        self.restore.setVisible(bool(changes))
        self.use.setVisible(isinstance(result, FoundVine) and "found" in result.pair_roles)
        self.use.setEnabled(
            run is not None and set(input_names(run.study)) <= set(self.document.review.names)
        )
        self._slices.drop()
        self.use.setToolTip(
            _USE if self.use.isEnabled() else "The study no longer has all the inputs of this run."
        )
        answered = self.pictures.show_result(shown, self.document.positions, self._slices)
        self.pictures.setVisible(answered)
        self._spring.setVisible(not answered)
        self._slices.add(lambda: self._show_tables(shown.all_tables() if shown else []))

    def _as_run(self) -> Run | None:
        job = self.subject
        if not isinstance(job, Job):
            return job
        return job.run_so_far()

    def _headline(self, result: Result | None) -> str:
        if isinstance(self.subject, Job):
            if result is not None:
                return f"So far: {result.summary[0].lower()}{result.summary[1:]}"
            return (
                "Running; there is no figure yet."
                if self.subject is self._queue.current
                else "Waiting for the analyses before it."
            )
        return (
            result.summary if result else "No results yet. Press Run, below, to start an analysis."
        )

    def _follow(self) -> None:
        if isinstance(self.subject, Job) and self.subject.partial is not self._drawn:
            self.invalidate()

    def _show_tables(self, tables: list[TextTable]) -> None:
        while len(self.tables) < len(tables):
            title, view = Text(bold=True), TextTableView()
            self.tables.append((title, view))
            self._table_column.addWidget(
                panel(column(row((title, 1), view.export_button("result")), view))
            )
        for index, (title, view) in enumerate(self.tables):
            if block := view.parentWidget():
                block.setVisible(index < len(tables))
            if index < len(tables):
                title.setText(tables[index].title)
                view.show_table(tables[index])

    def _use(self) -> None:
        if isinstance(self.subject, Run) and (found := self.pictures.found()):
            pairs = found.pairs

            def use(draft: Draft) -> None:
                put(draft, "pairs", with_dependence(draft, pairs)["pairs"])
                draft.pop("correlations", None)

            self.document.edit("use a found dependence", use)
            self.dependence_used.emit()

    def _restore(self) -> None:
        def restore(draft: Draft) -> None:
            assert isinstance(self.subject, Run)
            then, name = thawed(self.subject.study), self.subject.analysis
            own = next(entry for entry in then["analyses"] if entry["name"] == name)
            # The other analyses stay as they are now.
            analyses = [
                own if entry["name"] == name else entry for entry in draft.get("analyses", ())
            ]
            draft.clear()
            draft.update(then, analyses=analyses if own in analyses else [*analyses, own])

        self.document.edit("restore a run's study", restore)

    def _copy(self) -> None:
        if isinstance(run := self.subject, Run):
            QGuiApplication.clipboard().setText(
                run_text(run, Project(self.document.draft).changes_since(run))
            )

    def _unqueue(self) -> None:
        if isinstance(self.subject, Job):
            self._queue.stop(self.subject)

    def _delete(self) -> None:
        if isinstance(self.subject, Run):
            self.document.delete_run(self.subject)


def local_time(run: Run, layout: str = "%Y-%m-%d %H:%M") -> str:
    try:
        return datetime.fromisoformat(run.finished).astimezone().strftime(layout)
    except (ValueError, OverflowError):
        return run.finished


def _provenance(run: Run) -> str:
    took = "" if run.seconds is None else f" in {run.seconds:.1f} s"
    versions = ", ".join(f"{name} {version}" for name, version in run.versions.items())
    return f"“{run.analysis}” finished {local_time(run)}{took}. {versions}."
