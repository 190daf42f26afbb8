"""Spreads slow drawing over several turns of the event loop, so that the window keeps answering."""

import time
from collections import deque
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

_SLICE_SECONDS = 0.006


class Slices(QObject):
    finished = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: deque[Callable[[], object]] = deque()
        self._timer = QTimer(self, interval=1)
        self._timer.timeout.connect(self._run_slice)

    @property
    def busy(self) -> bool:
        return bool(self._steps)

    def add(self, step: Callable[[], object]) -> None:
        self._steps.append(step)
        self._timer.start()

    def drop(self) -> None:
        self._steps.clear()

    def finish(self) -> None:
        while self._steps:
            self._run_slice()

    def _run_slice(self) -> None:
        end = time.monotonic() + _SLICE_SECONDS
        while self._steps and time.monotonic() < end:
            self._steps.popleft()()
        if not self._steps:
            self._timer.stop()
            self.finished.emit()
