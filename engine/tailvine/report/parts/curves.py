"""Plots of the output's distribution, and of how an estimate was approached."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tailvine import wording
from tailvine.numerics.arrays import Floats
from tailvine.report.plot import Axes, Ink
from tailvine.report.presentation import Presentation
from tailvine.results.requirement import Limit

DISTRIBUTION_VIEWS = {"Cumulative": "cdf", "Tail, on a log axis": "tail", "Density": "density"}
TAIL_FIRST = {"Tail, on a log axis": "tail"} | DISTRIBUTION_VIEWS


def draw_distribution(
    shown: Presentation[Any],
    curves: Mapping[str, Floats | None],
    upper: bool,
    marked: tuple[float, float, float] | None,
    axes: Axes,
    view: str,
) -> None:
    """`marked` is a level, and its quantile as stated and at its worst."""
    side = "above" if upper and view == "tail" else "below"
    axes.begin(
        shown.output_label,
        "Density" if view == "density" else f"Probability {side}",
        log_y=view == "tail",
    )

    def height(levels: Floats) -> Floats:
        return np.log10(1 - levels if upper else levels) if view == "tail" else levels

    drawn = {label: curve for label, curve in curves.items() if curve is not None}
    for (label, curve), ink in zip(drawn.items(), ("stated", "worst"), strict=False):
        levels, values = curve.T
        x, y = _density(levels, values) if view == "density" else (values, height(levels))
        axes.line(x, y, ink if len(drawn) > 1 else "positive", label)
    marks: list[float] = []
    if marked and view != "density":
        level, *marks = marked
        axes.dots(marks[:1], height(np.array([level])), "stated", 9)
        axes.dots(
            marks[1:],
            height(np.array([level])),
            "worst",
            9,
            wording.quantile_name(level).capitalize(),
        )
    if shown.limit:
        axes.rule(shown.limit.threshold, True, "error", "Limit")
        marks.append(shown.limit.threshold)
    if view != "tail":
        marks += [end for curve in drawn.values() for end in _body(*curve.T)]
        axes.show_range(min(marks), max(marks), padding=0.05)
    axes.header = ("dependence", "probability below", shown.output_label)
    axes.data = [(label, *point) for label, curve in drawn.items() for point in curve.tolist()]


def _body(levels: Floats, values: Floats) -> tuple[float, float]:
    """A range that shows the bulk even when a tail is very heavy."""
    low, first, third, high = np.interp([0.002, 0.25, 0.75, 0.998], levels, values)
    return max(low, first - 4 * (third - first)), min(high, third + 4 * (third - first))


def _density(levels: Floats, values: Floats) -> tuple[Floats, Floats]:
    with np.errstate(divide="ignore"):
        density = (levels[2:] - levels[:-2]) / (values[2:] - values[:-2])
    return values[1:-1], np.where(np.isfinite(density), density, np.nan)


def begin_exceedance(shown: Presentation[Any], axes: Axes) -> None:
    """For the probability of an output at least as bad, on a log axis, with the limit."""
    side = "below" if shown.limit and shown.limit.failure == "<=" else "above"
    axes.begin(shown.output_label, f"Probability {side}", log_y=True)
    axes.header, axes.data = ("series", shown.output_label, "probability"), []
    if shown.limit:
        axes.rule(shown.limit.threshold, True, "error", "Limit")


def exceedance_curve(axes: Axes, rows: Floats | None, ink: Ink, label: str) -> None:
    if rows is not None and len(rows):
        axes.line(rows[:, 0], np.log10(np.maximum(rows[:, 1], 1e-300)), ink, label)
        axes.data += [(label, *row) for row in rows.tolist()]


def mark_at_limit(
    axes: Axes, limit: Limit | None, probability: float | None, ink: Ink, label: str
) -> None:
    if probability and limit:
        axes.dots([limit.threshold], [np.log10(probability)], ink, 10, label)
        axes.data.append((label, limit.threshold, probability))


def draw_convergence(table: Floats, quantile_label: str, axes: Axes, view: str) -> None:
    """An estimate and its interval against the runs. Without a `quantile_label` it is a probability."""
    runs, estimate, low, high = table.T
    log = not quantile_label and high.max() > 10 * (low[-1] or high[-1] / 100)
    wide = bool(runs[-1] > 30 * runs[0])
    axes.begin("Model runs", quantile_label or "Failure probability", log_x=wide, log_y=log)
    if log:
        # A lower end of 0 has no place on a log axis; the band then runs off the bottom.
        floor = (low[-1] or high[-1]) / 30
        estimate = np.log10(np.where(estimate > 0, estimate, np.nan))
        low, high = np.log10(np.maximum(low, floor / 10)), np.log10(high)
        axes.show_range(np.log10(floor), high.max(), vertical=True)
    x = np.log10(runs) if wide else runs
    axes.band(x, low, high, "positive", "95 % interval")
    if np.isfinite(estimate).any():
        axes.line(x, estimate, "positive", "Estimate")
        axes.dots(x[-1:], estimate[-1:], "positive", 8)
    else:
        axes.line(x, high, "positive", "Upper bound: no failure was seen", "dash")
    axes.header, axes.data = ("runs", "estimate", "low", "high"), table.tolist()
