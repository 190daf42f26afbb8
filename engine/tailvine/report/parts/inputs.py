"""Plots over the inputs: the share of each, and for two of them the region of failure."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tailvine.joint.entries import Entry
from tailvine.models.formula import Formula
from tailvine.numerics.frozen import thawed
from tailvine.problem.problem import Problem
from tailvine.report.plot import Axes, Plot
from tailvine.report.presentation import Presentation
from tailvine.report.table import in_unit
from tailvine.results.estimates import DesignPointEntry
from tailvine.study.review import Review

_MOST_INPUTS, _CELLS = 12, 320


def draw_shares(
    axis: str, series: Mapping[str, Mapping[str, float]], axes: Axes, view: str
) -> None:
    """A bar for each input in each series, in the order of the first."""
    leading = next(iter(series.values()))
    names = sorted(leading, key=lambda name: -leading[name])
    axes.begin(
        axis, "Input" if len(names) <= _MOST_INPUTS else f"The {_MOST_INPUTS} most important inputs"
    )
    axes.header = ("input", *(label or "importance" for label in series))
    axes.data = [(name, *(shares[name] for shares in series.values())) for name in names]
    del names[_MOST_INPUTS:]
    rows, height = -np.arange(len(names), dtype=np.float64), 0.75 / len(series)
    for index, (label, shares) in enumerate(series.items()):
        centres = rows - (index - (len(series) - 1) / 2) * height
        axes.bars(centres, [shares[name] for name in names], 0.9 * height, index, label)
    axes.ticks(zip(rows, [name[:30] for name in names], strict=True), vertical=True)


def limit_state_plots(shown: Presentation[Any], points: Sequence[DesignPointEntry]) -> list[Plot]:
    """Only for a formula in two inputs: the picture takes 100,000 runs."""
    review = Review({**thawed(shown.study), "analyses": []})
    if (
        not (problem := review.problem)
        or review.blocks
        or not isinstance(model := problem.model, Formula)
    ):
        return []
    problem = replace(
        problem, model=model.of_line(shown.output) if shown.output in model.lines else model
    )
    draw = partial(_draw_limit_state, shown.study["inputs"], problem, points)
    return [Plot("Limit state", draw)] * (len(problem.active_inputs) == 2)


def _draw_limit_state(
    entries: Sequence[Entry],
    problem: Problem,
    found: Sequence[DesignPointEntry],
    axes: Axes,
    view: str,
) -> None:
    assert problem.limit is not None
    two = problem.active_inputs
    labels = [in_unit(problem.names[i], entries[i].get("unit", "")) for i in two]
    axes.begin(labels[0], labels[1])
    points = np.array([[point.inputs[problem.names[i]] for i in two] for point in found])
    typical = next(problem.law.sample_blocks(512, "sobol", 0))
    both = np.vstack([points, np.quantile(typical[:, two], [0.01, 0.99], axis=0)])
    low = both.min(axis=0) - 0.25 * np.ptp(both, axis=0)
    high = both.max(axis=0) + 0.25 * np.ptp(both, axis=0)
    inputs = [np.full(_CELLS**2, value) for value in typical[0]]
    centres = low + (np.arange(_CELLS)[:, None] + 0.5) / _CELLS * (high - low)
    inputs[two[0]], inputs[two[1]] = (
        grid.ravel() for grid in np.meshgrid(*centres.T, indexing="ij")
    )
    failing = problem.limit.fails(problem.model.evaluate(inputs)).reshape(_CELLS, _CELLS)
    axes.shade(failing, low, high, "error", "Failure")
    axes.dots(typical[:, two[0]], typical[:, two[1]], "stated", 4, "Typical points", alpha=130)
    axes.dots(points[:, 0], points[:, 1], "worst", 11, "Design points")
    axes.show_range(low[0], high[0], padding=0)
    axes.show_range(low[1], high[1], vertical=True, padding=0)
    axes.header, axes.data = labels, points.tolist()
