"""What happens on an error that nothing expected: it is logged and told, and the work is kept."""

import sys
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from tailvine.log import LOG, log_file
from tailvine_gui.widgets.dialogs import show_error


class UnexpectedErrors(QObject):
    _happened = Signal(str)

    def __init__(self, window: QWidget, keep_work: Callable[[], None]) -> None:
        super().__init__(window)
        self._window, self._keep_work = window, keep_work
        self._told: set[str] = set()
        # Queued, since the error may come from another thread or from the middle of a repaint.
        self._happened.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.note

    def note(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        # An error in a repaint comes again and again.
        if (text := f"{kind.__name__}: {error}"[:300]) not in self._told:
            self._told.add(text)
            LOG.error("Unexpected error", exc_info=(kind, error, trace))
            self._happened.emit(text)

    def _tell(self, text: str) -> None:
        self._keep_work()
        show_error(
            self._window,
            "Tailvine met an unexpected error.",
            f"{text}\n\nYour work is still open, and unsaved changes have a recovery copy. Save it under a new "
            f"name, and start Tailvine again.\n\nThe details are in {log_file()}. Nothing was sent anywhere.",
        )
