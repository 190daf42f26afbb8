"""The worst figure against the bound on tau, and where it crosses the limit."""

from tailvine_gui import theme
from tailvine_gui.plots.frame import Dash
from tailvine_gui.plots.shown import ResultPlot, Shown, ends


class BearablePlot(ResultPlot):
    needs = ("bounds",)

    def __init__(self) -> None:
        super().__init__("bearable dependence")

    def draw(self, shown: Shown) -> None:
        points, ink = shown.result.details["bounds"], theme.colour("worst")
        self.begin(
            "Bound on |tau| of every free pair", shown.measure_label, log_y=shown.of_probability
        )
        bounds, values = ([point[key] for point in points] for key in ("bound", "estimate"))
        low, high = ends(point["interval"] for point in points)
        self.band(bounds, shown.placed(low), shown.placed(high), ink)
        self.line(bounds, shown.placed(values), ink)
        self.dots(bounds, shown.placed(values), ink, 7, "Worst found")
        if shown.figure_limit is not None:
            self.rule(
                float(shown.placed(shown.figure_limit)), False, theme.colour("error"), "Limit"
            )
        if shown.result.estimate is not None:
            self.rule(shown.result.estimate, True, theme.colour("stated"), "Bearable", Dash.DotLine)
        self.plot.setXRange(0, 1, padding=0.03)
        self.header = ("bound", shown.measure_label, "low", "high")
        self.data = list(zip(bounds, values, low.tolist(), high.tolist(), strict=True))
