"""Each input's share: of beta squared at the nearest design point, or of the variance."""

from functools import partial

import numpy as np
import pyqtgraph as pg

from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown

_MOST_INPUTS = 12
_VARIANCE_SHARES = {
    "shapley": "Shapley effect",
    "sobol_first": "Sobol, first order",
    "sobol_total": "Sobol, total",
}


class ImportancePlot(ResultPlot):
    def __init__(self) -> None:
        super().__init__("importance")

    @classmethod
    def suits(cls, shown: Shown) -> bool:
        return "shapley" in shown.result.details or bool(shown.result.details.get("design_points"))

    def draw(self, shown: Shown) -> None:
        details = shown.result.details
        if "shapley" in details:
            axis, series = (
                "Share of the output's variance",
                {label: details[key] for key, label in _VARIANCE_SHARES.items()},
            )
        else:
            axis, series = (
                "Importance at the nearest design point",
                {"": details["design_points"][0]["importance"]},
            )
        leading = next(iter(series.values()))
        names = sorted(leading, key=lambda name: -leading[name])
        self.begin(
            axis,
            "Input" if len(names) <= _MOST_INPUTS else f"The {_MOST_INPUTS} most important inputs",
        )
        self.header = ("input", *(label or "importance" for label in series))
        self.data = [(name, *(shares[name] for shares in series.values())) for name in names]
        del names[_MOST_INPUTS:]
        rows, height = -np.arange(len(names)), 0.75 / len(series)
        for index, (label, shares) in enumerate(series.items()):
            ink, centres = (
                theme.colour(theme.SERIES[index]),
                rows - (index - (len(series) - 1) / 2) * height,
            )
            widths = [shares[name] for name in names]
            self.add(
                partial(
                    pg.BarGraphItem,
                    x0=0,
                    y=centres,
                    height=0.9 * height,
                    width=widths,
                    brush=ink,
                    pen=ink,
                )
            )
            self.key("■", ink, label)
        self.name_rows(rows, [name[:30] for name in names])
