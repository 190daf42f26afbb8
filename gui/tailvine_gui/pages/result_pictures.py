"""The pictures of a result: its plots in tabs, and beside them the vine that it found."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from tailvine_gui.canvas.panel import VinePanel
from tailvine_gui.canvas.picture import picture_of_result
from tailvine_gui.plots.convergence import ConvergencePlot
from tailvine_gui.plots.distribution import DistributionPlot
from tailvine_gui.plots.grid_matrix import GridMatrixPlot
from tailvine_gui.plots.shown import ResultPlot, Shown
from tailvine_gui.plots.steps import StepsPlot
from tailvine_gui.plots.sweep import SweepPlot
from tailvine_gui.widgets.layouts import column, row
from tailvine_gui.widgets.slices import Slices

# Each plot appears when the result has its key, among the details or the arrays.
_PLOTS: dict[str, tuple[str, Callable[[], ResultPlot]]] = {
    "steps": ("Search", StepsPlot),
    "grid_values": ("Grid", GridMatrixPlot),
    "curves": ("Tau sweep", SweepPlot),
    "convergence": ("Convergence", ConvergencePlot),
    "stated_curve": ("Output distribution", DistributionPlot),
}


class ResultPictures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tabs, self._stack = QTabBar(expanding=False, drawBase=False), QStackedWidget()
        self.tabs.setAccessibleName("plots")
        self.vine = VinePanel(editable=False)
        self.plots = {key: make() for key, (_, make) in _PLOTS.items()}
        for plot in self.plots.values():
            self._stack.addWidget(plot)
        self._keys: list[str] = []
        self._shown: Shown | None = None
        left = column(self.tabs, (self._stack, 1))
        left.setSpacing(2)
        layout = row((left, 6), (self.vine, 5))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(12)
        self.setLayout(layout)
        self.setMinimumHeight(400)
        self.tabs.currentChanged.connect(self._draw_current)

    @property
    def current_plot(self) -> ResultPlot:
        return self.plots[self._keys[self.tabs.currentIndex()]]

    def show_first_tabs(self) -> None:
        self.tabs.setCurrentIndex(0)
        self.vine.tabs.setCurrentIndex(1)

    def show_result(
        self, shown: Shown, positions: Mapping[str, Sequence[float]], slices: Slices
    ) -> None:
        self._shown, result = shown, shown.result
        keys = [key for key in _PLOTS if key in result.details or key in result.arrays]
        if keys != self._keys:
            self._keys = keys
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for key in keys:
                self.tabs.addTab(_PLOTS[key][0])
            self.tabs.blockSignals(False)
        self.vine.setVisible("pair_roles" in result.details)
        if "pair_roles" in result.details:
            picture, taus = (
                picture_of_result(shown.study, result.details),
                result.details["implied_tau"],
            )
            slices.add(lambda: self.vine.show_picture(picture, positions, taus))
        slices.add(self._draw_current)

    def _draw_current(self) -> None:
        if self._shown is not None and self._keys:
            self._stack.setCurrentWidget(self.current_plot)
            self.current_plot.draw(self._shown)
