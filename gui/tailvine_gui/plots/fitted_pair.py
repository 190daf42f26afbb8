"""A pair's data over the contours of a copula, in normal scores."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from tailvine import PairCopula
from tailvine.numerics import Floats, normal_log_density
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame, stroke

_AXIS = np.linspace(-4.2, 4.2, 71)
_HELD = (0.25, 0.5, 0.8, 0.95, 0.99)
_MOST_DOTS = 2400


class ContourPlot(PlotFrame):
    def __init__(self) -> None:
        super().__init__("pair data")

    def draw(
        self, scores: Sequence[Floats], copula: PairCopula, swapped: bool, labels: Sequence[str]
    ) -> None:
        self.begin(labels[0], labels[1])
        x, y = np.meshgrid(_AXIS, _AXIS, indexing="ij")
        log_copula = copula.log_density(y, x) if swapped else copula.log_density(x, y)
        density = np.exp(log_copula + normal_log_density(x) + normal_log_density(y))
        falling = np.sort(density.ravel())[::-1]
        levels = falling[np.searchsorted(np.cumsum(falling) / falling.sum(), _HELD)]
        ink, stride = theme.of_sign(copula.tau), -(-len(scores[0]) // _MOST_DOTS)
        for level in levels:
            self.add(lambda level=level: _contour(density, level, stroke(ink, 1.4)))  # type: ignore[misc]
        self.key("━", ink, "Holds 25, 50, 80, 95, 99 %")
        dots = theme.foreground()
        dots.setAlpha(150 if len(scores[0]) < 500 else 80)
        self.dots(
            scores[0][::stride],
            scores[1][::stride],
            dots,
            4,
            "Data" + f", 1 in {stride}" * (stride > 1),
        )
        self.header, self.data = labels, np.column_stack(scores).tolist()


def _contour(density: Floats, level: float, pen: object) -> pg.PlotCurveItem:
    """Marching squares, for all cells at once: pyqtgraph's own goes cell by cell."""
    around = [np.s_[:-1, :-1], np.s_[1:, :-1], np.s_[1:, 1:], np.s_[:-1, 1:]]
    places = _AXIS[:, None] + 1j * _AXIS
    heights, corners = (
        np.stack([a[at] for at in around], axis=-1) for a in (density - level, places)
    )
    onward = np.roll(heights, -1, axis=-1)
    # A cell has two or four crossed sides, so the crossings pair up in order.
    crossed = (heights > 0) != (onward > 0)
    share = heights[crossed] / (heights - onward)[crossed]
    points = corners[crossed] + share * (np.roll(corners, -1, axis=-1) - corners)[crossed]
    return pg.PlotCurveItem(points.real, points.imag, pen=pen, connect="pairs", antialias=True)
