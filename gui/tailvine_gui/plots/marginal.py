"""The density or the CDF of one input."""

import numpy as np

from tailvine import Marginal
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame


class MarginalPlot(PlotFrame):
    def __init__(self, cumulative: bool) -> None:
        super().__init__("CDF" if cumulative else "density")
        self._cumulative = cumulative

    def draw(self, marginal: Marginal | None, label: str) -> None:
        discrete = marginal is not None and marginal.is_discrete
        self.begin(label, "CDF" if self._cumulative else "Probability" if discrete else "Density")
        if marginal is None:
            return
        if discrete:
            self._draw_atoms(marginal, label)
            return
        if marginal.is_constant:
            self.rule(marginal.support[0], True, theme.colour("positive"), "")
            return
        x = _grid(marginal)
        y = marginal.cdf(x) if self._cumulative else marginal.pdf(x)
        self.header, self.data = (label, self.objectName()), np.c_[x, y].tolist()
        if not self._cumulative:
            self.band(x, np.zeros_like(x), y, theme.colour("positive"))
        self.line(x, y, theme.colour("positive"))

    def _draw_atoms(self, marginal: Marginal, label: str) -> None:
        x, ink = np.unique(marginal.from_score(np.linspace(-4, 4, 1201))), theme.colour("positive")
        y = marginal.cdf(x) if self._cumulative else marginal.pdf(x)
        self.header = (label, "CDF" if self._cumulative else "probability")
        self.data = np.c_[x, y].tolist()
        if self._cumulative:
            self.line(np.repeat(x, 2), np.r_[0, np.repeat(y, 2)[:-1]], ink)
        else:
            self.line(np.repeat(x, 3), np.c_[0 * y, y, np.nan * y].ravel(), ink)
        self.dots(x, y, ink, 6 if len(x) < 60 else 2)


def _grid(marginal: Marginal) -> np.ndarray:
    """The body of the law with its edges; a heavy tail is cut so that the body stays visible."""
    low, first, third, high = marginal.quantile([1e-4, 0.25, 0.75, 1 - 1e-4])
    low, high = max(low, first - 6 * (third - first)), min(high, third + 6 * (third - first))
    margin = 0.04 * (high - low)
    return np.linspace(low - margin, high + margin, 601)
