"""The analyses that are running or waiting."""

import time
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Signal

from tailvine import InputError, Progress, Result, Run, Study, run
from tailvine_gui.jobs.workers import Worker, unexpected


@dataclass(eq=False)
class Job:
    """An analysis of the study as it was when Run was pressed."""

    study: Study
    analysis: str
    # Where it runs, and whether its code may.
    settings: Mapping[str, Any]
    # The worker only assigns these; the window reads them on a timer, so no flood of progress
    # can clog its event queue.
    progress: Progress | None = None
    partial: Result | None = None

    def as_run(self, result: Result, seconds: float | None = None) -> Run:
        return Run(
            analysis=self.analysis, study=self.study.to_dict(), result=result, seconds=seconds
        )

    def run_so_far(self) -> Run | None:
        partial = self.partial
        return None if partial is None else self.as_run(partial)


class RunQueue(QObject):
    queue_changed = Signal()
    progressed = Signal()
    # The job, and the run that came of it.
    completed = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.waiting: deque[Job] = deque()
        self.current: Job | None = None
        self._began = 0.0
        self._worker = Worker(self)
        self._worker.polled.connect(self.progressed)
        self._worker.finished.connect(self._collect)

    @property
    def jobs(self) -> list[Job]:
        return [*([self.current] if self.current else []), *self.waiting]

    def add(self, study: Study, analysis: str, **settings: Any) -> Job:
        job = Job(study, analysis, settings)
        self.waiting.append(job)
        self._start_next()
        return job

    def stop(self, job: Job | None = None) -> None:
        """Stops the running job, or takes a waiting one off the queue."""
        if job is not None and job in self.waiting:
            self.waiting.remove(job)
            self.queue_changed.emit()
        else:
            self._worker.stop()

    def stop_all(self) -> None:
        self.waiting.clear()
        self._worker.stop()
        self.queue_changed.emit()

    def finish_now(self) -> None:
        """Stops everything and waits. The running job still delivers its result so far."""
        self.stop_all()
        self._worker.finish_now()

    def _start_next(self) -> None:
        if self.current is None and self.waiting:
            job = self.current = self.waiting.popleft()

            def note(progress: Progress) -> None:
                job.progress, job.partial = progress, progress.partial or job.partial

            self._began = time.monotonic()
            self._worker.start(
                lambda cancel: run(job.study, job.analysis, note, cancel, **job.settings)
            )
        self.queue_changed.emit()

    def _collect(self, result: Result, error: Exception | None) -> None:
        job, self.current = self.current, None
        assert job is not None
        if error is not None:
            sentence = (
                str(error) if isinstance(error, InputError) else unexpected("analysis", error)
            )
            result = Result(status="failed", summary=sentence, warnings=(sentence,))
        self.completed.emit(job, job.as_run(result, round(time.monotonic() - self._began, 3)))
        self._start_next()
