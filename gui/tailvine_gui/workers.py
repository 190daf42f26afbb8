"""Everything that runs off the window's thread."""

import gc
import sys
import time
import traceback
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, QTimer, Signal

from tailvine import Progress, Result, Run, Study, run

_POLL_MILLISECONDS = 100
# Each call from Qt into Python waits this long for a busy worker to let go of the interpreter,
# and one repaint makes hundreds of calls.
_SWITCH_SECONDS = 0.0005
_PULSE_MILLISECONDS, _LATE_SECONDS, _GIVE_UP_SECONDS = 10, 0.016, 0.3


class Task(QThread):
    """Calls a function once. `answer` or `error` is set before `finished`."""

    def __init__(self, function: Callable[[], Any], parent: QObject) -> None:
        super().__init__(parent)
        self._function = function
        self.answer: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.answer = self._function()
        except Exception as error:
            self.error = error


class Background(QObject):
    """Runs the newest job that it was given; one that is overtaken while waiting never runs."""

    done = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: Task | None = None
        self._waiting: Callable[[], Any] | None = None

    def submit(self, job: Callable[[], Any]) -> None:
        if self._task is not None:
            self._waiting = job
            return
        self._task = Task(job, self)
        self._task.finished.connect(self._collect)
        self._task.start()

    def abandon(self) -> None:
        """Returns once no job is running, and reports nothing of it."""
        self._waiting = None
        if self._task is not None:
            self._task.wait()
            self._task.deleteLater()
            self._task = None

    def _collect(self) -> None:
        task, waiting = self._task, self._waiting
        if task is None or self.sender() is not task:
            return
        self.abandon()
        if waiting is not None:
            self.submit(waiting)
        elif task.error is None:
            self.done.emit(task.answer)
        else:
            self.failed.emit(task.error)


@dataclass(eq=False)
class Job:
    """An analysis of the study as it was when Run was pressed."""

    study: Study
    analysis: str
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


class _Reins(QObject):
    """The stop signal of a run. Its threads look at it often, and wait here while the window's
    pulse is late, which leaves the window the interpreter and a core to catch up with."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.stopping = False
        self._last_beat = 0.0
        self.pulse = QTimer(self, interval=_PULSE_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self.pulse.timeout.connect(self._beat)

    def is_set(self) -> bool:
        while (
            not self.stopping
            and _LATE_SECONDS < time.monotonic() - self._last_beat < _GIVE_UP_SECONDS
        ):
            time.sleep(0.004)
        return self.stopping

    def _beat(self) -> None:
        self._last_beat = time.monotonic()


class RunQueue(QObject):
    queue_changed = Signal()
    progressed = Signal()
    # The job, and the run that came of it.
    completed = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.waiting: deque[Job] = deque()
        self.current: Job | None = None
        self._task: Task | None = None
        self._reins = _Reins(self)
        self._began = 0.0
        self._usual_switch = sys.getswitchinterval()
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def jobs(self) -> list[Job]:
        return [*([self.current] if self.current else []), *self.waiting]

    def add(self, study: Study, analysis: str) -> Job:
        job = Job(study, analysis)
        self.waiting.append(job)
        self._start_next()
        return job

    def stop(self, job: Job | None = None) -> None:
        """Stops the running job, or takes a waiting one off the queue."""
        if job is not None and job in self.waiting:
            self.waiting.remove(job)
            self.queue_changed.emit()
        else:
            self._reins.stopping = True

    def stop_all(self) -> None:
        self.waiting.clear()
        self._reins.stopping = True
        self.queue_changed.emit()

    def finish_now(self) -> None:
        """Stops everything and waits. The running job still delivers its result so far."""
        self.stop_all()
        if self._task is not None:
            self._collect()

    def _start_next(self) -> None:
        if self.current is None and self.waiting:
            job = self.current = self.waiting.popleft()
            self._reins.stopping = False
            self._reins.pulse.start()

            def note(progress: Progress) -> None:
                job.progress, job.partial = progress, progress.partial or job.partial

            self._began = time.monotonic()
            sys.setswitchinterval(_SWITCH_SECONDS)
            # A collection set off by a worker would destroy Qt objects on the wrong thread.
            gc.disable()
            self._task = Task(lambda: run(job.study, job.analysis, note, self._reins), self)
            self._task.finished.connect(self._on_finished)
            self._task.start()
            self._timer.start()
        self.queue_changed.emit()

    def _poll(self) -> None:
        gc.collect(0)
        self.progressed.emit()

    def _on_finished(self) -> None:
        if self._task is not None and self.sender() is self._task:
            self._collect()

    def _collect(self) -> None:
        task, job = self._task, self.current
        assert task is not None and job is not None
        task.wait()
        task.deleteLater()
        self._task = self.current = None
        self._timer.stop()
        self._reins.pulse.stop()
        sys.setswitchinterval(self._usual_switch)
        gc.enable()
        result = task.answer if task.error is None else _crashed(task.error)
        seconds = round(time.monotonic() - self._began, 3)
        self.completed.emit(
            job,
            job.as_run(result, seconds),
        )
        self._start_next()


def _crashed(error: Exception) -> Result:
    traceback.print_exception(error)
    sentence = f"The analysis ended with an unexpected error ({error!r}). Your study is unharmed."
    return Result(status="failed", summary=sentence, warnings=(sentence,))
