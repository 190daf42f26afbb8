"""The probability of an output at least as bad, on a log axis, with the limit."""

import numpy as np
from PySide6.QtGui import QColor

from tailvine.analyses.comparison import LABELS
from tailvine.numerics.arrays import Floats
from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown

CASE_INKS = {
    "independent": "stated",
    "gaussian": "negative",
    "stated": "positive",
    "worst": "worst",
}


class ExceedancePlot(ResultPlot):
    needs: tuple[str, ...] = ("exceedance", "levels")

    def __init__(self, name: str = "exceedance") -> None:
        super().__init__(name)

    def draw(self, shown: Shown) -> None:
        self.start(shown)
        result, ink = shown.result, theme.colour("positive")
        if len(levels := result.arrays.get("levels", np.zeros((0, 2)))):
            self.dots(levels[:, 0], np.log10(levels[:, 1]), theme.colour("stated"), 8, "Levels")
            self.data += [("level", *row) for row in levels.tolist()]
        self.curve(result.arrays.get("exceedance"), ink, "Sampled")
        self.mark(shown, result.estimate, theme.colour("worst"), "Estimate")

    def start(self, shown: Shown) -> None:
        self.begin(
            shown.output_label,
            f"Probability {'above' if shown.fails_high else 'below'}",
            log_y=True,
        )
        self.header, self.data = ("series", shown.output_label, "probability"), []
        if shown.threshold is not None:
            self.rule(shown.threshold, True, theme.colour("error"), "Limit")

    def curve(self, rows: Floats | None, ink: QColor, label: str) -> None:
        if rows is not None and len(rows):
            self.line(rows[:, 0], np.log10(np.maximum(rows[:, 1], 1e-300)), ink, label)
            self.data += [(label, *row) for row in rows.tolist()]

    def mark(self, shown: Shown, probability: float | None, ink: QColor, label: str) -> None:
        if probability and shown.threshold is not None:
            self.dots([shown.threshold], [np.log10(probability)], ink, 10, label)
            self.data.append((label, shown.threshold, probability))


class ComparisonPlot(ExceedancePlot):
    needs = tuple(f"exceedance_{name}" for name in LABELS)

    def __init__(self) -> None:
        super().__init__("comparison")

    def draw(self, shown: Shown) -> None:
        self.start(shown)
        for case in shown.result.details["cases"]:
            name = case["dependence"]
            ink, rows = theme.colour(CASE_INKS[name]), shown.result.arrays.get(f"exceedance_{name}")
            self.curve(rows, ink, LABELS[name])
            self.mark(shown, case["estimate"], ink, LABELS[name] if rows is None else "")
