"""How a method is shown on its way to a small probability, and what its result then keeps of that."""

from collections.abc import Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.report.parts.curves import begin_exceedance, exceedance_curve, mark_at_limit
from tailvine.report.parts.inputs import draw_shares, limit_state_plots
from tailvine.report.plot import Axes, Plot
from tailvine.report.presentation import Presentation
from tailvine.results.estimates import DesignPoints, Exploration

Exploring = TypeVar("Exploring", bound=Exploration)


class ExplorationPresentation(Presentation[Exploring], of=Exploration):
    def plots(self) -> Iterator[Plot]:
        result = self.result
        if any(own is not None and len(own) for own in (result.exceedance, result.level_points)):
            yield Plot("Exceedance", self._draw_exceedance)
        if isinstance(result, DesignPoints) and (points := result.design_points):
            yield from limit_state_plots(self, points)
            axis = "Importance at the nearest design point"
            yield Plot("Importance", partial(draw_shares, axis, {"": points[0].importance}))
        if result.iterations is not None and len(result.iterations):
            yield Plot("Iterations", partial(_draw_iterations, result.iterations))

    def _draw_exceedance(self, axes: Axes, view: str) -> None:
        begin_exceedance(self, axes)
        if (levels := self.result.level_points) is not None and len(levels):
            axes.dots(levels[:, 0], np.log10(levels[:, 1]), "stated", 8, "Levels")
            axes.data += [("level", *row) for row in levels.tolist()]
        exceedance_curve(axes, self.result.exceedance, "positive", "Sampled")
        mark_at_limit(axes, self.limit, self.result.estimate, "worst", "Estimate")


def _draw_iterations(table: Floats, axes: Axes, view: str) -> None:
    axes.begin("Model runs; a dot for each iteration", "Beta: the distance in standard space")
    for start in np.unique(table[:, 0]):
        _, runs, beta = table[table[:, 0] == start].T
        ink, key = ("positive", "First start") if start == table[0, 0] else ("stated", "")
        axes.line(runs, beta, ink, key or "Further starts" * bool(start == table[-1, 0]))
        axes.dots(runs, beta, ink, 6)
    axes.header, axes.data = ("start", "runs", "beta"), table.tolist()
