"""One run of a simulator, with its log."""

import math
from collections.abc import Callable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from tailvine import InputError, TailvineError, wording
from tailvine.simulators import Tried, try_once
from tailvine_gui.jobs.workers import Worker, unexpected
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.models import simulator_to_try
from tailvine_gui.project.trust import Trust
from tailvine_gui.widgets.code_editor import CodeEditor
from tailvine_gui.widgets.labels import Notice
from tailvine_gui.widgets.layouts import button, column, row


class TrialRun(QWidget):
    # The text files that a solver left, by name.
    sampled = Signal(object)

    def __init__(
        self, document: Document, trust: Trust, point: Callable[[], Mapping[str, float]]
    ) -> None:
        super().__init__()
        self._document, self._trust, self._point, self.worker = document, trust, point, Worker(self)
        self._names: tuple[str, ...] | None = None
        self.start = button("Try one run", self._start, "Runs the model once, at the values below")
        self.stop = button("Stop", self.worker.stop)
        self.answer = Notice()
        self.log = CodeEditor("log")
        self.log.setReadOnly(True)
        self.log.setMinimumHeight(130)
        layout = column(row(self.start, self.stop, None), self.answer, (self.log, 1))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.worker.finished.connect(self._show)
        self._tried_on: object = None
        document.replaced.connect(self._clear)
        document.study_changed.connect(self._fade)
        self._clear()

    def _model(self) -> object:
        return self._document.draft["model"], self._document.draft.get("files")

    def _fade(self) -> None:
        """The log stays, since it is what the change is made from."""
        if self.answer.text() and not self.worker.busy and self._model() != self._tried_on:
            self.answer.say("The model has changed since this run.", "stated")

    def _clear(self) -> None:
        self.worker.abandon()
        self._say("", "stated")

    def _say(self, text: str, tone: str, log: str = "") -> None:
        self.answer.say(text, tone)
        self.log.show_text(log)
        self.log.setVisible(bool(log))
        self.log.verticalScrollBar().setValue(self.log.blockCount())
        self.start.setEnabled(not self.worker.busy)
        self.stop.setVisible(self.worker.busy)

    def _start(self) -> None:
        self._tried_on = self._model()
        try:
            (simulator, whole), values = simulator_to_try(self._document.draft), self._point()
            if missing := [name for name in simulator.inputs if name not in values]:
                raise InputError(
                    f"Give {missing[0]} a distribution under Inputs, or type a value below."
                )
        except InputError as error:
            self._say(str(error), "error")
            return
        if self._trust.ask(self):
            self._names = simulator.outputs if whole else None
            point = [values[name] for name in simulator.inputs]
            self.worker.start(lambda cancel: try_once(simulator, point, cancel, stored=whole))
            self._say("Running…", "stated")

    def _show(self, tried: Tried, error: Exception | None) -> None:
        if error is not None:
            self._say(
                str(error) if isinstance(error, TailvineError) else unexpected("run", error),
                "error",
            )
            return
        took = f"The run took {wording.duration(tried.seconds)}."
        if self._names is None and (not tried.reason or "was not read" in tried.reason):
            self._say(f"{took} Now pick its value under Outputs.", "good", tried.log)
        else:
            pairs = zip(self._names or (), tried.values, strict=False)
            lines = [
                f"{name or 'Output'} = {wording.plain(v, 7)}"
                for name, v in pairs
                if math.isfinite(v)
            ]
            self._say(
                "\n".join([*lines[:12], tried.reason or took]),
                "error" if tried.reason else "good",
                tried.log,
            )
        self.sampled.emit(tried.files)
