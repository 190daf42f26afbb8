"""Every pair of columns: ranks below the diagonal, values above it, and histograms on it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from tailvine.numerics import Floats, Ranked
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame

MOST_COLUMNS = 8
_MOST_DOTS, _BINS = 14_000, 14
# A panel is a unit square. This is the distance from one to the next.
_PITCH = 1.14
_FRAME = np.array([-0.04 - 0.04j, 1.04 - 0.04j, 1.04 + 1.04j, -0.04 + 1.04j, -0.04 - 0.04j, np.nan])


class ScatterMatrix(PlotFrame):
    """All panels share one pyqtgraph plot, which keeps drawing quick."""

    def __init__(self, *controls: QWidget) -> None:
        super().__init__("scatter matrix", *controls)

    def draw(self, table: Floats, names: Sequence[str]) -> None:
        size = len(names)
        self.begin("Each panel spans its columns' whole range", "")
        self.header, self.data = names, table
        origins = _PITCH * (np.arange(size) - 1j * np.arange(size)[:, None])
        frames = (origins.reshape(-1, 1) + _FRAME).ravel()
        pen = theme.tint(theme.foreground(), 0.25)
        self.add(partial(pg.PlotCurveItem, frames.real, frames.imag, pen=pen, connect="finite"))
        low, high = np.nanmin(table, axis=0), np.nanmax(table, axis=0)
        scaled = (table - low) / np.where(high > low, high - low, 1.0)
        ranked, valued, bars = [np.empty(0)], [np.empty(0)], []
        for (down, across), origin in np.ndenumerate(origins):
            pair = scaled[:, [across, down]]
            pair = pair[~np.isnan(pair).any(axis=1)]
            if down == across:
                counts, edges = np.histogram(pair[:, 0], _BINS, (0, 1))
                outline = (
                    np.repeat(edges, 2) + 1j * np.r_[0, np.repeat(counts, 2), 0] / counts.max()
                )
                bars.append(np.r_[origin + outline, np.nan])
            elif len(pair):
                if down > across:
                    pair = np.column_stack([Ranked(c).ranks for c in pair.T]) / (len(pair) + 1)
                pair = pair[:: -(-len(pair) * size * size // _MOST_DOTS)]
                (ranked if down > across else valued).append(origin + pair @ [1, 1j])
        for points, ink, key in ((ranked, "positive", "Ranks"), (valued, "teal", "Values")):
            joined = np.concatenate(points)
            self.dots(joined.real, joined.imag, theme.colour(ink, 130), 3, key)
        outlines = np.concatenate(bars)
        self.line(outlines.real, outlines.imag, theme.colour("stated"), "Histogram")
        for side, sign in (("bottom", 1), ("left", -1)):
            ticks = [(0.5 + sign * _PITCH * i, name[:18]) for i, name in enumerate(names)]
            self.plot.getAxis(side).setTicks([ticks])
        reach = _PITCH * (size - 1)
        self.plot.setRange(xRange=(-0.1, reach + 1.1), yRange=(-reach - 0.1, 1.1), padding=0)
