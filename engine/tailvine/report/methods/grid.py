"""How the result of the grid strategy is shown: its quantiles against each tau, in a triangle of panels."""

from collections.abc import Iterator

import numpy as np

from tailvine import wording
from tailvine.report.parts.search import SearchPresentation
from tailvine.report.plot import Axes, Plot
from tailvine.results.searches import GridResult

_MOST_INPUTS, _MOST_DOTS = 6, 4500
# A panel spans tau from -1 to 1 and the quantile from 0 to 1. These are the distances between panels.
_ACROSS, _DOWN = 2.5, 1.45
_FRAME = np.array([-1.08 - 0.07j, 1.08 - 0.07j, 1.08 + 1.07j, -1.08 + 1.07j, -1.08 - 0.07j, np.nan])


class GridPresentation(SearchPresentation[GridResult], of=GridResult):
    def own_plots(self) -> Iterator[Plot]:
        yield Plot("Grid", self._draw)

    def _draw(self, axes: Axes, view: str) -> None:
        result = self.result
        names = self.names
        taus = self.result.grid_taus
        values = self.result.grid_values
        pairs = [tuple(pair) for pair in result.grid_pairs.astype(int).tolist()]
        # The search lists the pairs of the most influential inputs first.
        inputs = list(dict.fromkeys(variable for pair in pairs for variable in pair))
        shown = sorted(inputs[:_MOST_INPUTS])
        part = f", among the {_MOST_INPUTS} most influential inputs" * (len(inputs) > _MOST_INPUTS)
        axes.begin(f"Kendall's tau of each pair{part}", self.figure_header[0])
        axes.header = (*(f"tau {names[a]}, {names[b]}" for a, b in pairs), "quantile")
        axes.data = np.c_[taus, values]
        panels = [
            (column, shown.index(a) * _ACROSS, (1 - shown.index(b)) * _DOWN)
            for column, (a, b) in enumerate(pairs)
            if a in shown and b in shown
        ]
        if not panels or not len(values):
            return
        figures = np.r_[values, result.baseline, result.estimate]
        low, high = figures.min(), figures.max()
        heights = (figures - low) / ((high - low) or 1.0)
        columns, xs, ys = (np.array(part) for part in zip(*panels, strict=True))
        frames = ((xs + 1j * ys)[:, None] + _FRAME).ravel()
        axes.line(frames.real, frames.imag, "frame")
        for column, x, y in panels:
            axes.text_above(x, y + 1.07, ", ".join(names[own] for own in pairs[column]), small=True)
        rows = slice(min(_MOST_DOTS // len(panels), len(values)))
        dots = (taus[rows, columns] + xs).ravel(), (heights[rows, None] + ys).ravel()
        axes.dots(*dots, "positive", 3, "Grid point", alpha=90)
        across = np.c_[xs - 1, xs + 1, xs * np.nan].ravel()
        axes.line(across, np.repeat(ys + heights[-2], 3), "stated", "As stated", "dot")
        worst = np.array([result.implied_tau[a][b] for a, b in pairs])[columns]
        axes.dots(xs + worst, ys + heights[-1], "negative", 9, "Worst found")
        texts = [wording.number(value, (0.0, (high - low) / 10)) for value in (low, high)]
        axes.ticks((x + tau, f"{tau}") for x in set(xs) for tau in (-1, 0, 1))
        axes.ticks(
            ((y + at, text) for y in set(ys) for at, text in enumerate(texts)), vertical=True
        )
        axes.show_range(-1.15, xs.max() + 1.15, padding=0)
        axes.show_range(ys.min() - 0.15, ys.max() + 1.4, vertical=True, padding=0)
