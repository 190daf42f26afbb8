"""Everything that runs off the window's thread."""

import gc
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt, QThread, QTimer, Signal

from tailvine.log import LOG, log_file

if TYPE_CHECKING:
    from tailvine.problem import Cancel

_POLL_MILLISECONDS = 100
# Each call from Qt into Python waits this long for a busy worker to let go of the interpreter,
# and one repaint makes hundreds of calls.
_SWITCH_SECONDS = 0.0005
_PULSE_MILLISECONDS, _LATE_SECONDS, _GIVE_UP_SECONDS = 10, 0.016, 0.3


class Task(QThread):
    """Calls a function once. `answer` or `error` is set before `finished`."""

    _under_way = 0
    _usual_switch = 0.0

    def __init__(self, function: Callable[[], Any], parent: QObject) -> None:
        super().__init__(parent)
        self._function = function
        self.answer: Any = None
        self.error: Exception | None = None

    def begin(self) -> None:
        if not Task._under_way:
            Task._usual_switch = sys.getswitchinterval()
            sys.setswitchinterval(_SWITCH_SECONDS)
            # A collection set off by a worker would destroy Qt objects on the wrong thread.
            gc.disable()
        Task._under_way += 1
        self.start()

    def end(self) -> None:
        self.wait()
        self.deleteLater()
        Task._under_way -= 1
        if not Task._under_way:
            sys.setswitchinterval(Task._usual_switch)
            gc.enable()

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
        self._task.begin()

    def abandon(self) -> None:
        """Returns once no job is running, and reports nothing of it."""
        self._waiting = None
        if self._task is not None:
            self._task.end()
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


class Worker(QObject):
    """Runs one long job at a time, which can be stopped and is polled while it runs."""

    polled = Signal()
    # Its answer, and its error or None.
    finished = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: Task | None = None
        self._reins = _Reins(self)
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._task is not None

    def start(self, job: Callable[["Cancel"], Any]) -> None:
        self._reins.stopping = False
        self._reins.pulse.start()
        self._task = Task(lambda: job(self._reins), self)
        self._task.finished.connect(self._on_finished)
        self._task.begin()
        self._timer.start()

    def stop(self) -> None:
        self._reins.stopping = True

    def finish_now(self) -> None:
        """Stops the job and waits. It still delivers its answer."""
        if task := self.abandon():
            self.finished.emit(task.answer, task.error)

    def abandon(self) -> Task | None:
        """Stops the job and waits, and reports nothing of it."""
        self.stop()
        task, self._task = self._task, None
        if task is not None:
            task.end()
            self._timer.stop()
            self._reins.pulse.stop()
        return task

    def _poll(self) -> None:
        gc.collect(0)
        self.polled.emit()

    def _on_finished(self) -> None:
        if self.sender() is self._task:
            self.finish_now()


def unexpected(what: str, error: Exception) -> str:
    LOG.error("Unexpected error in the %s", what, exc_info=error)
    return f"The {what} ended with an unexpected error ({error!r}). Your study is unharmed. See {log_file()}."
