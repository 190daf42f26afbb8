"""The pictures of a result: its plots in tabs, and beside them the vine that it found."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from tailvine.report import Plot, Presentation
from tailvine.results import FoundVine
from tailvine_gui.canvas.panel import VinePanel
from tailvine_gui.canvas.picture import picture_of_result
from tailvine_gui.plots.result import ResultPlot
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.layouts import column, panel, row
from tailvine_gui.widgets.slices import Slices


class ResultPictures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tabs, self._stack = QTabBar(expanding=False, drawBase=False), QStackedWidget()
        self.tabs.setAccessibleName("plots")
        self.vine = VinePanel(empty_trees=False)
        self.rung = Choice("rung whose vine is shown")
        self._positions = dict[str, Sequence[float]]()
        self.rung.edited.connect(self._draw_vine)
        self.plots: dict[str, ResultPlot] = {}
        self._offered: dict[str, Plot] = {}
        self._vines: dict[str, FoundVine] = {}
        self._offered_tree = 0
        self._study: Mapping[str, Any] = {}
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
        title = self.tabs.tabText(self.tabs.currentIndex())
        if title not in self.plots:
            self.plots[title] = ResultPlot(self._offered[title])
            self._stack.addWidget(self.plots[title])
        return self.plots[title]

    def show_first_tabs(self) -> None:
        self.tabs.setCurrentIndex(0)
        self._offered_tree = 0
        self.vine.tabs.setCurrentIndex(1)

    def show_result(
        self,
        shown: Presentation[Any] | None,
        positions: Mapping[str, Sequence[float]],
        slices: Slices,
    ) -> bool:
        """Whether it has anything to show."""
        before = list(self._offered)
        self._offered = {own.title: own for own in (shown.plots() if shown else ())}
        self._study, self._vines = (shown.study, shown.vines()) if shown else ({}, {})
        if list(self._offered) != before:
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for key in self._offered:
                self.tabs.addTab(key)
            self.tabs.blockSignals(False)
        vines, self._positions = self._vines, dict(positions)
        self.rung.offer((f"The vine of: {label}", label) for label in vines)
        self.rung.setVisible(len(vines) > 1)
        self._beside.setVisible(bool(vines))
        slices.add(self._draw_vine)
        slices.add(self._raise_current)
        slices.add(self._draw_current)
        return bool(self._offered)

    def found(self) -> FoundVine | None:
        """The vine on show."""
        return self._vines.get(self.rung.value)

    def _draw_vine(self) -> None:
        if found := self.found():
            picture = picture_of_result(self._study, found)
            untouched = self.vine.tabs.currentIndex() == self._offered_tree + 1
            self.vine.show_picture(picture, self._positions, found.implied_tau)
            # Where the stated pairs fill the first tree, it would show nothing of the search.
            levels = [
                len(pair.get("given", ()))
                for pair, role in zip(found.pairs, found.pair_roles, strict=True)
                if role == "found"
            ]
            if untouched:
                self._offered_tree = min(levels, default=0)
                self.vine.tabs.setCurrentIndex(self._offered_tree + 1)

    def _raise_current(self) -> None:
        if self._offered:
            self._stack.setCurrentWidget(self.current_plot)

    def _draw_current(self) -> None:
        self._raise_current()
        if self._offered:
            self.current_plot.draw(self._offered[self.tabs.tabText(self.tabs.currentIndex())])
