"""For two inputs: where the design fails, typical points, and the design points."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from tailvine.analyses.problem import Problem
from tailvine.models.formula import Formula
from tailvine.numerics.frozen import thawed
from tailvine.report.table import in_unit
from tailvine.study.review import Review
from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown

_CELLS = 320


def _problem(shown: Shown) -> Problem | None:
    """None for a simulator: the picture takes 100,000 runs."""
    review = Review({**thawed(shown.study), "analyses": []})
    if not (
        review.problem
        and review.model
        and not review.blocks
        and isinstance(review.problem.model, Formula)
    ):
        return None
    line = shown.line
    own = (
        review.problem.model.of_line(line)
        if line in review.problem.model.lines
        else review.problem.model
    )
    return replace(review.problem, model=own)


class LimitStatePlot(ResultPlot):
    def __init__(self) -> None:
        super().__init__("limit state")

    @classmethod
    def suits(cls, shown: Shown) -> bool:
        problem = _problem(shown) if shown.result.details.get("design_points") else None
        return problem is not None and len(problem.active_inputs) == 2

    def draw(self, shown: Shown) -> None:
        problem = _problem(shown)
        assert problem is not None and problem.limit is not None
        axes, entries = problem.active_inputs, shown.study["inputs"]
        labels = [in_unit(problem.names[i], entries[i].get("unit", "")) for i in axes]
        self.begin(labels[0], labels[1])
        points = np.array(
            [
                [p["inputs"][problem.names[i]] for i in axes]
                for p in shown.result.details["design_points"]
            ]
        )
        typical = next(problem.law.sample_blocks(512, "sobol", 0))
        both = np.vstack([points, np.quantile(typical[:, axes], [0.01, 0.99], axis=0)])
        low, high = (
            both.min(axis=0) - 0.25 * np.ptp(both, axis=0),
            both.max(axis=0) + 0.25 * np.ptp(both, axis=0),
        )
        inputs = [np.full(_CELLS**2, value) for value in typical[0]]
        centres = low + (np.arange(_CELLS)[:, None] + 0.5) / _CELLS * (high - low)
        inputs[axes[0]], inputs[axes[1]] = (
            grid.ravel() for grid in np.meshgrid(*centres.T, indexing="ij")
        )
        failing = problem.limit.fails(problem.model.evaluate(inputs)).reshape(_CELLS, _CELLS)
        pixels = failing[..., None] * np.array(theme.colour("error", 70).getRgb(), np.uint8)
        self.add(
            lambda: pg.ImageItem(
                pixels, axisOrder="col-major", levels=(0, 255), rect=QRectF(*low, *(high - low))
            )
        )
        self.key("■", theme.tint(theme.colour("error"), 0.3), "Failure")
        self.dots(
            typical[:, axes[0]],
            typical[:, axes[1]],
            theme.colour("stated", 130),
            4,
            "Typical points",
        )
        self.dots(points[:, 0], points[:, 1], theme.colour("worst"), 11, "Design points")
        self.plot.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0)
        self.header, self.data = labels, points.tolist()
