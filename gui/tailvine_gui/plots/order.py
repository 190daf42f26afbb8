"""The CDFs of two inputs that cannot be in order, and where they cross."""

from collections.abc import Sequence

import numpy as np

from tailvine.joint import Order
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame

# A crossing of less than this shows only on a log axis of its tail.
_VISIBLE = 0.01


class OrderPlot(PlotFrame):
    def __init__(self) -> None:
        super().__init__("crossing CDFs")
        self.view.setMinimumHeight(220)
        self.setMaximumHeight(400)

    def draw(self, order: Order, names: Sequence[str]) -> None:
        assert order.crossing is not None
        at, both = order.crossing.value, (order.lower, order.upper)
        faint = order.crossing.probability < _VISIBLE
        high = faint and order.lower.cdf(at) > 0.5
        ends = np.r_[at, *(own.quantile([0.002, 0.998]) for own in both)]
        x = np.linspace(ends.min() - 0.15 * np.ptp(ends), ends.max() + 0.15 * np.ptp(ends), 801)
        chances = np.array([own.sf(x) if high else own.cdf(x) for own in both])
        heights = np.log10(np.where(chances > 1e-16, chances, np.nan)) if faint else chances
        self.begin("Value", f"Probability {'above' if high else 'below'}", log_y=faint)
        wrong = chances[0] > chances[1] if high else chances[0] < chances[1]
        self.band(
            x,
            heights[0],
            np.where(wrong, heights[1], heights[0]),
            theme.colour("error"),
            "Out of order",
        )
        for name, height, ink in zip(names, heights, theme.SERIES, strict=False):
            self.line(x, height, theme.colour(ink), name[:18])
        self.rule(at, True, theme.colour("error"), "")
        self.header, self.data = ("value", *names), np.c_[x, chances.T]
