"""Fits the document's measurements off the window's thread, and hands it the fit."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from tailvine import Fit, InputError, Measurements, Progress
from tailvine.measurements import FitOptions, Fitting, renamed
from tailvine.problem import Cancel, Stopped
from tailvine_gui.jobs.workers import Worker, unexpected
from tailvine_gui.project.document import Document


class FitRunner(QObject):
    # It started, ended or failed.
    changed = Signal()
    progressed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._fitter, self._measurer = Worker(self), Worker(self)
        self._label, self._table = "", document.measurements
        self._options: FitOptions | None = None
        self._after_measuring: Callable[[], None] | None = None
        # The worker only assigns these two; the window reads them when it polls.
        self.progress: Progress | None = None
        self._so_far: Fit | None = None
        self.error: InputError | None = None
        self._fitter.polled.connect(self.progressed)
        self._fitter.finished.connect(self._take_fit)
        self._measurer.finished.connect(self._take_associations)
        document.study_changed.connect(self._follow_table)

    @property
    def running(self) -> bool:
        return self._fitter.busy

    @property
    def measuring(self) -> bool:
        return self._measurer.busy

    @property
    def shown(self) -> Fit | None:
        """The fit so far, or else the document's."""
        return (self.running and self._so_far) or self._document.fit

    def start(self, options: FitOptions, label: str = "fit the data") -> None:
        self._fitter.abandon()
        table, earlier = self._document.measurements, self._document.fit
        assert table is not None
        self._label, self.progress, self._so_far, self.error = label, None, None, None
        self._options = options
        # A correction changes little, so the fit that it corrects stays on view meanwhile.
        live = earlier is None or label == "fit the data"

        def note(progress: Progress, so_far: Fit) -> None:
            self.progress, self._so_far = progress, so_far if live else None

        self._fitter.start(lambda cancel: Fitting(table, options, earlier, note, cancel).run())
        self.changed.emit()

    def stop(self) -> None:
        self._fitter.stop()
        self._measurer.stop()

    def finish_now(self) -> None:
        self._measurer.abandon()
        self._fitter.finish_now()

    def measure(self, then: Callable[[], None] | None = None) -> None:
        """Works out the correlations of the document's fit, which then has them at hand."""
        fit, self._after_measuring = self._document.fit, then or self._after_measuring

        def work(cancel: Cancel) -> None:
            def check() -> None:
                if cancel.is_set():
                    raise Stopped

            if fit is not None:
                fit.associations(check)

        if not self.measuring:
            self._measurer.start(work)
            self.changed.emit()

    def _follow_table(self) -> None:
        table: Measurements | None = self._document.measurements
        if table is not self._table:
            old, interrupted = self._table, self._fitter.abandon()
            self._table, self.error, self._after_measuring = table, None, None
            self._measurer.abandon()
            if interrupted and old and table and self._options:
                # A column that is renamed meanwhile must not cost the fit.
                names = dict(zip(old.names, table.names, strict=False))
                if len(old.names) == len(table.names) and renamed(old, names) == table:
                    self.start(self._options.renamed(names), self._label)
            self.changed.emit()

    def _take_fit(self, fit: Fit | None, error: Exception | None) -> None:
        if error is not None:
            self.error = (
                error if isinstance(error, InputError) else InputError(unexpected("fit", error))
            )
        elif fit is not None and (fit.complete or self._better_than_nothing(fit)):
            self._document.set_data(self._label, self._table, fit)
        self.changed.emit()

    def _better_than_nothing(self, stopped: Fit) -> bool:
        """A stopped fit never takes the place of an earlier one."""
        return self._document.fit is None and len(stopped.columns) == len(
            stopped.measurements.names
        )

    def _take_associations(self, _: None, error: Exception | None) -> None:
        then, self._after_measuring = self._after_measuring, None
        if error is None and then is not None:
            then()
        elif error is not None and not isinstance(error, Stopped):
            self.error = InputError(unexpected("bootstrap", error))
        self.changed.emit()
