"""The pictures of a result: its plots in tabs, and beside them the vine that it found."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from tailvine import Result
from tailvine_gui.canvas.panel import VinePanel
from tailvine_gui.canvas.picture import found_vines, picture_of_result
from tailvine_gui.plots.arrangement import ArrangementPlot
from tailvine_gui.plots.bearable import BearablePlot
from tailvine_gui.plots.cases import CasesPlot
from tailvine_gui.plots.convergence import ConvergencePlot
from tailvine_gui.plots.distribution import DistributionPlot
from tailvine_gui.plots.exceedance import ComparisonPlot, ExceedancePlot
from tailvine_gui.plots.grid_matrix import GridMatrixPlot
from tailvine_gui.plots.importance import ImportancePlot
from tailvine_gui.plots.iterations import DegreePlot, IterationsPlot
from tailvine_gui.plots.ladder import LadderPlot
from tailvine_gui.plots.limit_state import LimitStatePlot
from tailvine_gui.plots.rectangle import RectanglePlot
from tailvine_gui.plots.shown import PlotKind, ResultPlot, Shown
from tailvine_gui.plots.steps import StepsPlot
from tailvine_gui.plots.sweep import SweepPlot
from tailvine_gui.plots.synthesis import RatioPlot, SynthesisPlot
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.layouts import column, panel, row
from tailvine_gui.widgets.slices import Slices

PLOTS: dict[str, PlotKind] = {
    "Ladder": LadderPlot,
    "Worst by bound": BearablePlot,
    "By family": SynthesisPlot,
    "Ratio": RatioPlot,
    "By bound": RectanglePlot,
    "Search": StepsPlot,
    "Arrangement": ArrangementPlot,
    "Grid": GridMatrixPlot,
    "Tau sweep": SweepPlot,
    "Comparison": ComparisonPlot,
    "By dependence": CasesPlot,
    "Convergence": ConvergencePlot,
    "Exceedance": ExceedancePlot,
    "Limit state": LimitStatePlot,
    "Importance": ImportancePlot,
    "Iterations": IterationsPlot,
    "Error by degree": DegreePlot,
    "Output distribution": DistributionPlot,
}


def has_pictures(result: Result) -> bool:
    return bool(result.arrays or any(map(result.details.get, ("design_points", "bounds", "cases"))))


class ResultPictures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tabs, self._stack = QTabBar(expanding=False, drawBase=False), QStackedWidget()
        self.tabs.setAccessibleName("plots")
        self.vine = VinePanel(editable=False, empty_trees=False)
        self.rung, self._positions = (
            Choice("rung whose vine is shown"),
            dict[str, Sequence[float]](),
        )
        self.rung.edited.connect(self._draw_vine)
        self.plots: dict[str, ResultPlot] = {}
        self._keys: list[str] = []
        self._offered_tree = 0
        self._shown: Shown | None = None
        left = column(self.tabs, (self._stack, 1))
        left.setSpacing(2)
        self._beside = panel(column(self.rung, (self.vine, 1)))
        layout = row((left, 6), (self._beside, 5))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(12)
        self.setLayout(layout)
        self.setMinimumHeight(400)
        self.tabs.currentChanged.connect(self._draw_current)

    @property
    def current_plot(self) -> ResultPlot:
        """Made when first shown: all of them together would delay the start by a second."""
        title = self._keys[self.tabs.currentIndex()]
        if title not in self.plots:
            self.plots[title] = PLOTS[title]()
            self._stack.addWidget(self.plots[title])
        return self.plots[title]

    def show_first_tabs(self) -> None:
        self.tabs.setCurrentIndex(0)
        self._offered_tree = 0
        self.vine.tabs.setCurrentIndex(1)

    def show_result(
        self, shown: Shown, positions: Mapping[str, Sequence[float]], slices: Slices
    ) -> None:
        self._shown, result = shown, shown.result
        keys = [title for title, kind in PLOTS.items() if kind.suits(shown)]
        if keys != self._keys:
            self._keys = keys
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for key in keys:
                self.tabs.addTab(key)
            self.tabs.blockSignals(False)
        vines, self._positions = found_vines(result.details), dict(positions)
        self.rung.offer((f"The vine of: {label}", label) for label in vines)
        self.rung.setVisible(len(vines) > 1)
        self._beside.setVisible(bool(vines))
        slices.add(self._draw_vine)
        slices.add(self._raise_current)
        slices.add(self._draw_current)

    def found(self) -> Mapping[str, Any] | None:
        """The pairs, their roles and their implied taus, of the vine on show."""
        return found_vines(self._shown.result.details).get(self.rung.value) if self._shown else None

    def _draw_vine(self) -> None:
        if self._shown and (found := self.found()):
            picture = picture_of_result(self._shown.study, found)
            untouched = self.vine.tabs.currentIndex() == self._offered_tree + 1
            self.vine.show_picture(picture, self._positions, found["implied_tau"])
            # Where the stated pairs fill the first tree, it would show nothing of the search.
            levels = [
                len(pair.get("given", ()))
                for pair, role in zip(found["pairs"], found["pair_roles"], strict=True)
                if role == "found"
            ]
            if untouched:
                self._offered_tree = min(levels, default=0)
                self.vine.tabs.setCurrentIndex(self._offered_tree + 1)

    def _raise_current(self) -> None:
        if self._keys:
            self._stack.setCurrentWidget(self.current_plot)

    def _draw_current(self) -> None:
        self._raise_current()
        if self._shown is not None and self._keys:
            self.current_plot.draw(self._shown)
