"""Draws any plot that the presentation of a result describes."""

from tailvine.report import Plot
from tailvine_gui.plots.frame import PlotFrame
from tailvine_gui.widgets.fields import Choice


class ResultPlot(PlotFrame):
    def __init__(self, plot: Plot) -> None:
        self.views, self._plot = Choice("view"), plot
        self.views.setMinimumContentsLength(16)
        super().__init__(plot.title.lower(), self.views)
        self.views.edited.connect(lambda: self.draw(self._plot))

    def draw(self, plot: Plot) -> None:
        self._plot = plot
        self.views.offer(plot.views.items())
        self.views.setVisible(bool(plot.views))
        plot.draw(self, self.views.value)
