"""Measured values against a distribution: a histogram, and a Q-Q plot."""

import math

import numpy as np
from scipy import special

from tailvine import Marginal
from tailvine.numerics import Floats
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame

_MOST_DOTS = 400


class HistogramPlot(PlotFrame):
    def __init__(self) -> None:
        super().__init__("histogram")

    def draw(self, values: Floats, marginal: Marginal, label: str, key: str) -> None:
        self.begin(label, "Density")
        if marginal.is_constant:
            self.rule(values[0], True, theme.colour("positive"), key)
            return
        # One wild value must not squeeze the rest into a single bar.
        first, third = np.quantile(values, [0.25, 0.75])
        reach = 8 * (third - first) or math.inf
        span = max(values.min(), first - reach), min(values.max(), third + reach)
        counts, edges = np.histogram(
            values, min(math.ceil(2 * len(values) ** (1 / 3)) + 2, 60), span
        )
        heights = counts / len(values) / np.diff(edges)
        outline = np.repeat(edges, 2), np.r_[0, np.repeat(heights, 2), 0]
        beyond = len(values) - counts.sum()
        measured = f"Measured, but for {beyond} far out" if beyond else "Measured"
        self.band(outline[0], 0 * outline[1], outline[1], theme.colour("stated"), measured)
        margin = 0.12 * (span[1] - span[0])
        x = np.linspace(span[0] - margin, span[1] + margin, 301)
        self.line(x, np.minimum(marginal.pdf(x), 2 * heights.max()), theme.colour("positive"), key)
        self.header = ("from", "to", "measured density", "fitted density")
        self.data = np.c_[
            edges[:-1], edges[1:], heights, np.diff(marginal.cdf(edges)) / np.diff(edges)
        ].tolist()


class QuantilePlot(PlotFrame):
    def __init__(self) -> None:
        super().__init__("Q-Q plot")

    def draw(self, values: Floats, marginal: Marginal, key: str) -> None:
        self.begin(f"Quantile of {key}", "Measured")
        if marginal.is_constant:
            return
        count = len(values)
        # Even in the normal score, which keeps every point of the tails.
        reach = special.ndtri(1 / (count + 1))
        ranks = np.unique(
            np.round((count + 1) * special.ndtr(np.linspace(reach, -reach, _MOST_DOTS)))
        )
        fitted, low, high = (
            marginal.quantile(special.betaincinv(ranks, count + 1 - ranks, p))
            for p in (0.5, 0.025, 0.975)
        )
        measured = np.sort(values)[ranks.astype(int) - 1]
        self.band(fitted, low, high, theme.colour("positive"), "Where 95 % would lie")
        self.line(fitted[[0, -1]], fitted[[0, -1]], theme.colour("positive"))
        self.dots(fitted, measured, theme.foreground(), 4)
        self.header = ("fitted", "measured", "low", "high")
        self.data = np.c_[fitted, measured, low, high].tolist()
