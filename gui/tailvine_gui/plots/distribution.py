"""The output's distribution as stated and at its worst, with the limit."""

from typing import Any

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown
from tailvine_gui.widgets.fields import Choice

_CURVES = (("stated_curve", "As stated", "stated"), ("worst_curve", "Worst found", "worst"))
_VIEWS = (("Cumulative", "cdf"), ("Tail, on a log axis", "tail"), ("Density", "density"))


class DistributionPlot(ResultPlot):
    needs = ("stated_curve",)

    def __init__(self) -> None:
        self.kind = Choice("view", _VIEWS)
        self.kind.setMinimumContentsLength(16)
        super().__init__("distribution", self.kind)
        self._shown: Shown | None = None
        self.kind.edited.connect(self._redraw)

    def draw(self, shown: Shown) -> None:
        self._shown = shown
        result, kind = shown.result, self.kind.value
        failure = (shown.study.get("limit") or {}).get("failure")
        upper = result.details.get("worst", "highest" if failure == ">=" else "lowest") == "highest"
        side = "above" if upper and kind == "tail" else "below"
        y_label = "Density" if kind == "density" else f"Probability {side}"
        self.begin(shown.output_label, y_label, log_y=kind == "tail")

        def height(levels: Floats) -> Floats:
            return np.log10(1 - levels if upper else levels) if kind == "tail" else levels

        curves = [
            (result.arrays[key].T, label, ink)
            for key, label, ink in _CURVES
            if key in result.arrays
        ]
        for (levels, values), label, ink in curves:
            x, y = _density(levels, values) if kind == "density" else (values, height(levels))
            self.line(x, y, theme.colour(ink if len(curves) > 1 else "positive"), label)
        marks: list[Any] = []
        if (
            "baseline" in result.details
            and result.details["measure"] == "quantile"
            and kind != "density"
        ):
            level = height(np.array([result.details["quantile"]]))
            marks = [result.details["baseline"], result.estimate]
            self.dots(marks[:1], level, theme.colour("stated"), 9)
            self.dots(
                marks[1:], level, theme.colour("worst"), 9, shown.measure_label.split(" (")[0]
            )
        if shown.threshold is not None:
            self.rule(shown.threshold, True, theme.colour("error"), "Limit")
            marks.append(shown.threshold)
        if kind != "tail":
            body = [end for (levels, values), _, _ in curves for end in _body(levels, values)]
            self.plot.setXRange(min(body + marks), max(body + marks), padding=0.05)
        self.header = ("dependence", "probability below", shown.output_label)
        self.data = [(label, *point) for curve, label, _ in curves for point in curve.T.tolist()]

    def _redraw(self) -> None:
        if self._shown is not None:
            self.draw(self._shown)


def _body(levels: Floats, values: Floats) -> tuple[float, float]:
    """A range that shows the bulk even when a tail is very heavy."""
    low, first, third, high = np.interp([0.002, 0.25, 0.75, 0.998], levels, values)
    return max(low, first - 4 * (third - first)), min(high, third + 4 * (third - first))


def _density(levels: Floats, values: Floats) -> tuple[Floats, Floats]:
    with np.errstate(divide="ignore"):
        density = (levels[2:] - levels[:-2]) / (values[2:] - values[:-2])
    return values[1:-1], np.where(np.isfinite(density), density, np.nan)
