"""A grid search's quantiles against the tau of each pair, in a triangle of panels."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from tailvine.analyses import wording
from tailvine.numerics.arrays import Floats
from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown

_MOST_INPUTS, _MOST_DOTS = 6, 4500
# A panel spans tau from -1 to 1 and the quantile from 0 to 1. These are the distances between panels.
_ACROSS, _DOWN = 2.5, 1.45


class GridMatrixPlot(ResultPlot):
    """All panels share one pyqtgraph plot, which keeps live redrawing quick."""

    needs = ("grid_points",)

    def __init__(self) -> None:
        super().__init__("grid")

    def draw(self, shown: Shown) -> None:
        arrays, details, names = shown.result.arrays, shown.result.details, shown.names
        pairs = [tuple(pair) for pair in arrays["grid_pairs"].astype(int).tolist()]
        taus, values = arrays["grid_taus"], arrays["grid_values"]
        # The search lists the pairs of the most influential inputs first.
        inputs = list(dict.fromkeys(variable for pair in pairs for variable in pair))
        shown_inputs = sorted(inputs[:_MOST_INPUTS])
        part = (
            ""
            if len(inputs) <= _MOST_INPUTS
            else f", among the {_MOST_INPUTS} most influential inputs"
        )
        self.begin(f"Kendall's tau of each pair{part}", shown.measure_label)
        self.header = (*(f"tau {names[a]}, {names[b]}" for a, b in pairs), "quantile")
        self.data = np.c_[taus, values]
        panels = [
            (column, shown_inputs.index(a) * _ACROSS, (1 - shown_inputs.index(b)) * _DOWN)
            for column, (a, b) in enumerate(pairs)
            if a in shown_inputs and b in shown_inputs
        ]
        if not panels or not len(values):
            return
        figures = np.r_[values, details["baseline"], shown.result.estimate]
        low, high = figures.min(), figures.max()

        def height(quantiles: Floats) -> Floats:
            return (quantiles - low) / ((high - low) or 1.0)

        columns, xs, ys = (np.array(part) for part in zip(*panels, strict=True))
        self._frames(xs, ys, [f"{names[pairs[c][0]]}, {names[pairs[c][1]]}" for c in columns])
        rows = slice(_MOST_DOTS // len(panels))
        dots = (taus[rows, columns] + xs).ravel(), (height(values[rows])[:, None] + ys).ravel()
        self.dots(*dots, theme.colour("positive", 90), 3, "Grid point")
        stated = np.repeat(ys + height(figures[-2]), 3)
        self.line(
            np.c_[xs - 1, xs + 1, xs * np.nan].ravel(),
            stated,
            theme.colour("stated"),
            "As stated",
            Qt.PenStyle.DotLine,
        )
        worst = np.array([details["implied_tau"][a][b] for a, b in pairs])[columns]
        self.dots(xs + worst, ys + height(figures[-1]), theme.colour("negative"), 9, "Worst found")
        rough = (0.0, (high - low) / 10)
        self.plot.getAxis("bottom").setTicks(
            [[(x + tau, f"{tau}") for x in set(xs) for tau in (-1, 0, 1)]]
        )
        self.plot.getAxis("left").setTicks(
            [
                [
                    (y + at, wording.number(value, rough))
                    for y in set(ys)
                    for at, value in ((0, low), (1, high))
                ]
            ]
        )
        self.plot.setRange(
            xRange=(-1.15, xs.max() + 1.15), yRange=(ys.min() - 0.15, ys.max() + 1.4), padding=0
        )

    def _frames(self, xs: Floats, ys: Floats, titles: list[str]) -> None:
        corners = np.array(
            [
                (-1.08, -0.07),
                (1.08, -0.07),
                (1.08, 1.07),
                (-1.08, 1.07),
                (-1.08, -0.07),
                (np.nan, np.nan),
            ]
        )
        outline = (xs[:, None] + corners[:, 0]).ravel(), (ys[:, None] + corners[:, 1]).ravel()
        self.add(
            lambda: pg.PlotCurveItem(
                *outline, pen=theme.tint(theme.foreground(), 0.25), connect="finite"
            )
        )
        for x, y, title in zip(xs, ys, titles, strict=True):
            self.add(partial(self._title, title, x, y + 1.07))

    def _title(self, text: str, x: float, y: float) -> pg.TextItem:
        label, font = pg.TextItem(text, color=theme.foreground(), anchor=(0.5, 0.8)), self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        label.setFont(font)
        label.setPos(x, y)
        return label
