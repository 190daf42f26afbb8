"""The bar at the bottom: Run, why a study is not ready, progress, time left and Stop."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QSizePolicy

from tailvine import Study, wording
from tailvine.simulators import SimulatorModel
from tailvine.study import Mistake, find_analysis, forecast, problem_of
from tailvine_gui.jobs.run_queue import RunQueue
from tailvine_gui.project.document import Document
from tailvine_gui.project.preferences import Preferences
from tailvine_gui.project.trust import Trust
from tailvine_gui.shell.navigator import step_of
from tailvine_gui.shell.steps import STEPS
from tailvine_gui.widgets.dialogs import Role, ask
from tailvine_gui.widgets.fields import Choice, commit_open_editor
from tailvine_gui.widgets.labels import Text, tooltip
from tailvine_gui.widgets.layouts import button, row

_NOTABLE_SECONDS = 60


class RunBar(QFrame):
    started = Signal(object)
    mend_asked = Signal(object)

    def __init__(
        self, document: Document, queue: RunQueue, trust: Trust, preferences: Preferences
    ) -> None:
        super().__init__()
        self._document, self._queue = document, queue
        self._trust, self._preferences = trust, preferences
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.status, self.time_left = Text(), Text(tone="muted")
        for label in (self.status, self.time_left):
            label.setWordWrap(False)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.time_left.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("00 min left in this stage")
        )
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setFixedWidth(170)
        self.analysis = Choice("analysis to run")
        self.analysis.setMinimumContentsLength(14)
        self.mend = button("Show me", self._show_mistake)
        self.stop = button(
            "Stop", queue.stop, "Stops the running analysis and keeps its result so far"
        )
        self.run = button("▶  Run", self.run_selected, "Runs the selected analysis (F5)")
        font = self.run.font()
        font.setBold(True)
        self.run.setFont(font)
        self.run.setMinimumSize(110, 30)
        layout = row(
            (self.status, 1),
            self.mend,
            self.progress,
            self.time_left,
            self.stop,
            self.analysis,
            self.run,
        )
        layout.setContentsMargins(12, 6, 12, 6)
        self.setLayout(layout)
        for signal in (document.study_changed, queue.queue_changed, self.analysis.edited):
            signal.connect(self.refresh)
        queue.progressed.connect(self._show_progress)

    def run_selected(self) -> None:
        if self.analysis.value is not None:
            self._start([self.analysis.value])

    def run_all(self) -> None:
        self._start(list(range(self.analysis.count())))

    def refresh(self) -> None:
        entries, selected = self._document.draft.get("analyses", []), self.analysis.value or 0
        self.analysis.offer((entry["name"], index) for index, entry in enumerate(entries))
        self.analysis.show_value(min(selected, len(entries) - 1))
        obstacle, running = self._obstacle(self.analysis.value), self._queue.current is not None
        self.run.setEnabled(obstacle is None)
        self.mend.setVisible(obstacle is not None and not running)
        for widget in (self.progress, self.time_left, self.stop):
            widget.setVisible(running)
        self.status.set_tone("warning" if obstacle and not running else "" if running else "muted")
        reason = (
            obstacle
            and f"Not ready. {obstacle.place or STEPS[step_of(obstacle)]}: {obstacle.message.splitlines()[0]}"
        )
        room = max(self.status.width(), self.width() - 420)
        self.status.setText(
            self.fontMetrics().elidedText(
                reason or "Ready to run.", Qt.TextElideMode.ElideRight, room
            )
        )
        self.status.setToolTip(tooltip(reason or ""))
        self._show_progress()

    def _obstacle(self, index: int | None) -> Mistake | None:
        """A mistake in another analysis does not hold this one up."""
        mistakes = [
            m for m in self._document.review.mistakes if m.section != "analyses" or m.entry == index
        ]
        if mistakes:
            return min(mistakes, key=step_of)
        return Mistake("analyses", None, None, "", "Add one.") if index is None else None

    def _start(self, indices: list[int]) -> None:
        commit_open_editor()
        draft, sound = self._document.draft, self._document.review.analyses
        if ready := [index for index in indices if self._obstacle(index) is None]:
            study = Study({**draft, "analyses": [draft["analyses"][index] for index in sound]})
            names = [sound[index].name for index in ready]
            runs_code = any(
                isinstance(problem_of(study, name).model, SimulatorModel) for name in names
            )
            if runs_code and not (self._trust.ask(self) and self._cost_is_accepted(study, names)):
                return
            place = {"workers": self._preferences.workers, "scheduler": self._preferences.scheduler}
            jobs = [self._queue.add(study, name, trust=runs_code, **place) for name in names]
            self.started.emit(jobs[0])

    def _cost_is_accepted(self, study: Study, names: list[str]) -> bool:
        place = self._preferences.workers, self._preferences.scheduler
        forecasts = [
            forecast(problem_of(study, name), find_analysis(study, name), *place) for name in names
        ]
        if (
            sum(math.inf if seconds is None else seconds for _, seconds in forecasts)
            < _NOTABLE_SECONDS
        ):
            return True
        detail = "\n".join(sentence for sentence, _ in forecasts[:12])
        detail += "\n\nYou can stop at any time: finished runs are kept, and not made again."
        return (
            ask(
                self,
                "Start these runs?",
                detail,
                [("Run", Role.AcceptRole), ("Cancel", Role.RejectRole)],
            )
            == "Run"
        )

    def _show_progress(self) -> None:
        job = self._queue.current
        if job is None:
            return
        progress, waiting = job.progress, len(self._queue.waiting)
        queued = f"  ({waiting} more queued)" if waiting else ""
        self.status.setText(
            f"{job.analysis} · {progress.stage if progress else 'Starting'}{queued}"
        )
        self.progress.setValue(round(1000 * progress.fraction) if progress else 0)
        left = progress.seconds_left if progress else None
        self.time_left.setText(
            "" if left is None else f"{wording.duration(max(round(left), 1))} left in this stage"
        )

    def _show_mistake(self) -> None:
        if obstacle := self._obstacle(self.analysis.value):
            self.mend_asked.emit(obstacle)
