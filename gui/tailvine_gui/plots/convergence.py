"""A sampled estimate and its interval against the number of runs."""

import numpy as np

from tailvine_gui import theme
from tailvine_gui.plots.frame import Dash
from tailvine_gui.plots.shown import ResultPlot, Shown


class ConvergencePlot(ResultPlot):
    needs = ("convergence",)

    def __init__(self) -> None:
        super().__init__("convergence")

    def draw(self, shown: Shown) -> None:
        details, table = shown.result.details, shown.result.arrays["convergence"]
        runs, estimate, low, high = table.T
        probability = details["measure"] == "failure_probability"
        label = (
            "Failure probability"
            if probability
            else shown.quantile_label(details["quantiles"][0]["level"])
        )
        log = probability and high.max() > 10 * (low[-1] or high[-1] / 100)
        wide = bool(runs[-1] > 30 * runs[0])
        self.begin("Model runs", label, log_x=wide, log_y=log)
        if log:
            # A lower end of 0 has no place on a log axis; the band then runs off the bottom.
            floor = (low[-1] or high[-1]) / 30
            estimate = np.log10(np.where(estimate > 0, estimate, np.nan))
            low, high = np.log10(np.maximum(low, floor / 10)), np.log10(high)
            self.plot.setYRange(np.log10(floor), high.max())
        ink, x = theme.colour("positive"), np.log10(runs) if wide else runs
        self.band(x, low, high, ink, "95 % interval")
        if np.isfinite(estimate).any():
            self.line(x, estimate, ink, "Estimate")
            self.dots(x[-1:], estimate[-1:], ink, 8)
        else:
            self.line(x, high, ink, "Upper bound: no failure was seen", Dash.DashLine)
        self.header, self.data = ("runs", "estimate", "low", "high"), table.tolist()
