"""A plot with one labelled figure in each row."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tailvine import wording
from tailvine.analyses.comparison import Case
from tailvine.numerics.arrays import Floats
from tailvine.report.plot import Axes, ends
from tailvine.report.presentation import Presentation
from tailvine.results.searches import Estimated


def draw_rows(
    shown: Presentation[Any],
    axes: Axes,
    labels: Sequence[str],
    figures: Sequence[Estimated | Case],
    notes: Sequence[str] = (),
) -> tuple[Floats, Floats]:
    """Names the rows, and gives each its interval and its digits. It returns the places for their dots."""
    low, high = map(shown.placed, ends(own.interval for own in figures))
    values = shown.placed([own.estimate for own in figures])
    rows = -np.arange(len(figures), dtype=float)
    # A probability of which no failure was seen stands at its upper bound.
    values = np.where(np.isfinite(values), values, high)
    axes.error_bars(values, rows, (low, high), False, "stated")
    for value, row, own, note in zip(values, rows, figures, notes or [""] * len(rows), strict=True):
        text = wording.figure(own.estimate, own.interval) + note
        if not own.estimate and own.interval and own.interval[0] == 0 < own.interval[1]:
            text = f"below {wording.figure(own.interval[1], None)}"
        axes.text_above(value, row, text)
    axes.ticks(zip(rows, labels, strict=True), vertical=True)
    axes.show_range(-max(len(rows), 2) + 0.6, 0.6, vertical=True, padding=0)
    return values, rows
