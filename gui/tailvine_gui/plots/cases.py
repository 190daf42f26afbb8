"""The figure of a comparison under each dependence, with its interval."""

from functools import partial

import numpy as np

from tailvine.analyses.comparison import LABELS
from tailvine_gui import theme
from tailvine_gui.plots.exceedance import CASE_INKS
from tailvine_gui.plots.ladder import error_bars, figure_label
from tailvine_gui.plots.shown import ResultPlot, Shown, ends


class CasesPlot(ResultPlot):
    needs = ("cases",)

    def __init__(self) -> None:
        super().__init__("by dependence")

    def draw(self, shown: Shown) -> None:
        cases = [case for case in shown.result.details["cases"] if case["estimate"] is not None]
        title = "Failure probability" if shown.of_probability else shown.quantile_label(0.5)
        self.begin(title, "", log_x=shown.of_probability)
        low, high = map(shown.placed, ends(case["interval"] for case in cases))
        values = shown.placed([case["estimate"] for case in cases])
        # A probability of which no failure was seen stands at its upper bound.
        values, rows = (
            np.where(np.isfinite(values), values, high),
            -np.arange(len(cases), dtype=float),
        )
        self.add(partial(error_bars, values, rows, low, high))
        for case, value, row in zip(cases, values, rows, strict=True):
            self.dots([value], [row], theme.colour(CASE_INKS[case["dependence"]]), 13)
            self.add(partial(figure_label, value, row, case))
        labels = [LABELS[case["dependence"]] for case in cases]
        self.name_rows(rows, labels)
        if known := [place for place in (*values, *low, *high) if np.isfinite(place)]:
            spare = 0.5 * shown.of_probability
            self.plot.setXRange(min(known) - spare, max(known) + spare, padding=0.1)
        self.plot.setYRange(-max(len(cases), 2) + 0.6, 0.6, padding=0)
        self.header = ("dependence", title, "low", "high")
        self.data = [
            (label, case["estimate"], *(case["interval"] or ("", "")))
            for label, case in zip(labels, cases, strict=True)
        ]
