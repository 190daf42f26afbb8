"""The report, the replay of a project and the verification of the installation."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QPoint, QRect, QSize, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QHeaderView, QProgressBar, QWidget

from tailvine import (
    InputError,
    Progress,
    Project,
    Qualification,
    Replay,
    replay,
    verify,
    write_report,
)
from tailvine.evidence import in_its_project, runs_code
from tailvine.problem import Cancel
from tailvine.report import TextTable, out_of_date_warnings
from tailvine_gui.jobs.workers import Worker, unexpected
from tailvine_gui.project.document import Document
from tailvine_gui.project.preferences import Preferences
from tailvine_gui.project.trust import Trust
from tailvine_gui.widgets.dialogs import Role, ask, choose_file, show_error
from tailvine_gui.widgets.fields import commit_open_editor
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import button, column, row
from tailvine_gui.widgets.text_table import ScrollingTable

Note = Callable[[Progress], None]


class EvidenceDialog(QDialog):
    """It shows the progress of one job, and then what came of it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.headline = Text(scale=1.15, bold=True)
        self.detail = Text(tone="muted")
        self.bar, self.table = QProgressBar(textVisible=False), ScrollingTable()
        self.table.setWordWrap(True)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.stop, self.open_file = button("Stop", self.worker.stop), button("Open it", self._open)
        self._progress: Progress | None = None
        self._file = Path()
        self._present: Callable[[Any], None] = lambda answer: None
        actions = row(None, self.stop, self.open_file, button("Close", self.close))
        self.setLayout(
            column(self.headline, self.detail, self.bar, (self.table, 100), None, actions)
        )
        self.worker.polled.connect(self._show_progress)
        self.worker.finished.connect(self._finish)
        self.rejected.connect(self.worker.stop)

    def begin(
        self, title: str, job: Callable[[Note, Cancel], Any], present: Callable[[Any], None]
    ) -> None:
        self.show()
        self.raise_()
        if self.worker.busy:
            return
        self.setWindowTitle(title)
        self._progress, self._present = None, present
        self.worker.start(partial(job, self._note))
        self.say(f"{title}…", "")

    def say(
        self,
        headline: str,
        tone: str,
        detail: str = "",
        table: TextTable | None = None,
        file: Path | None = None,
    ) -> None:
        self.headline.setText(headline)
        self.headline.set_tone(tone)
        self.detail.setText(detail)
        self._file, busy = file or Path(), self.worker.busy
        self.bar.setRange(0, 0)
        for widget, visible in (
            (self.bar, busy),
            (self.stop, busy),
            (self.table, table),
            (self.open_file, file),
        ):
            widget.setVisible(bool(visible))
        if table:
            self.table.show_table(table)
        size = QSize(1320, min(200 + 40 * len(table.rows), 620)) if table else QSize(560, 170)
        place = QRect(QPoint(), size.boundedTo(self.screen().availableSize() * 0.97))
        place.moveCenter((self.parentWidget() or self).geometry().center())
        self.setGeometry(place)

    def _note(self, progress: Progress) -> None:
        self._progress = progress

    def _show_progress(self) -> None:
        if progress := self._progress:
            self.detail.setText(progress.stage)
            self.bar.setRange(0, 1000)
            self.bar.setValue(round(1000 * progress.fraction))

    def _finish(self, answer: Any, error: Exception | None) -> None:
        if error is None:
            self._present(answer)
        else:
            self.say(
                "It could not be done.",
                "error",
                str(error) if isinstance(error, InputError) else unexpected("job", error),
            )

    def _open(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._file))


class EvidenceActions:
    def __init__(
        self, window: QWidget, document: Document, trust: Trust, preferences: Preferences
    ) -> None:
        self._window, self._document, self._trust = window, document, trust
        self._preferences = preferences
        self.reporting, self.replaying, self.verifying = (EvidenceDialog(window) for _ in range(3))

    def _has_results(self) -> bool:
        commit_open_editor()
        if not self._document.runs:
            show_error(self._window, "There are no results yet.", "Run an analysis first.")
        return bool(self._document.runs)

    def _accepts_old_runs(self) -> bool:
        if not (warnings := out_of_date_warnings(self._document.project)):
            return True
        detail = "\n".join([*warnings[:8], "", "Run again first, or let the report mark them."])
        answers = [("Report anyway", Role.AcceptRole), ("Cancel", Role.RejectRole)]
        headline = "The report would show results that are out of date."
        return ask(self._window, headline, detail, answers) == "Report anyway"

    def write_report(self, suffix: str) -> None:
        start = (self._document.path or Path.home() / "report").with_suffix(suffix)
        kind = f"{suffix[1:].upper()} (*{suffix})"
        if not (self._has_results() and self._accepts_old_runs()):
            return
        if path := choose_file(self._window, "Write a report", start, kind, saving=True):
            project = self._document.project
            self.reporting.begin(
                "Writing the report",
                lambda note, cancel: write_report(project, path),
                lambda _: self.reporting.say(
                    "The report is written.", "good", str(path), file=path
                ),
            )
            self.reporting.stop.hide()

    def replay(self, fresh: bool = False) -> None:
        if not self._has_results():
            return
        project = self._document.project
        runs = list(project.reported_runs.values())
        # Each run has its own copy of the study, whose code need not be that on show.
        if not all(self._trust.ask(self._window, run.study) for run in runs if runs_code(run)):
            return
        place: dict[str, Any] = {
            "workers": self._preferences.workers,
            "scheduler": self._preferences.scheduler,
            "fresh": fresh,
        }
        self.replaying.begin(
            "Replaying the results",
            lambda note, cancel: [
                replay(run, note, cancel, trust=runs_code(run), **place) for run in runs
            ],
            partial(self._show_replays, project),
        )

    def _show_replays(self, project: Project, replays: list[Replay]) -> None:
        same, other = (
            sum(own.verdict == verdict for own in replays) for verdict in ("identical", "differs")
        )
        table = TextTable(
            "Replays",
            ("Analysis", "Verdict", "Details"),
            [(own.analysis, own.verdict, in_its_project(own, project)) for own in replays],
        )
        runs = project.reported_runs.values()
        reservations = {
            "Out of date": sum(bool(project.changes_since(run)) for run in runs),
            "Failed analyses": sum(run.result.status == "failed" for run in runs),
            "From stored simulator runs alone": sum(own.simulator_runs == 0 for own in replays),
        }
        more = "".join(f" {label}: {count}." for label, count in reservations.items() if count)
        tone = "error" if other else "good" if same == len(replays) and not more else "warning"
        detail = (
            "Each reported run was made again, on its own study and seed. The project is unchanged."
        )
        self.replaying.say(f"Identical: {same} of {len(replays)}.{more}", tone, detail, table)

    def verify(self) -> None:
        def job(note: Note, cancel: Cancel) -> tuple[Qualification, Path]:
            record = verify(note, cancel)
            return record, record.save()

        self.verifying.begin(
            "Verifying this installation", job, lambda answer: self._show_record(*answer)
        )

    def _show_record(self, record: Qualification, path: Path) -> None:
        tone = "good" if record.passed and record.complete else "error"
        detail = f"The record is in {path}. It names the source of each expected value."
        self.verifying.say(record.summary, tone, detail, record.table(with_sources=False), path)
