"""The quantile against the tau of one pair, one curve for each family."""

import numpy as np

from tailvine.report.search_tables import curve_label
from tailvine_gui import theme
from tailvine_gui.plots.frame import Dash
from tailvine_gui.plots.shown import ResultPlot, Shown, ends


class SweepPlot(ResultPlot):
    needs = ("curves",)

    def __init__(self) -> None:
        super().__init__("sweep")

    def draw(self, shown: Shown) -> None:
        details = shown.result.details
        self.begin(f"Kendall's tau of {' and '.join(details['between'])}", shown.measure_label)
        families = list(dict.fromkeys(curve["family"] for curve in details["curves"]))
        rows = []
        for curve in details["curves"]:
            ink = theme.colour(theme.SERIES[families.index(curve["family"]) % len(theme.SERIES)])
            low, high = ends(curve["intervals"])
            dash = Dash.DashLine if 180 in curve["rotations"] else Dash.SolidLine
            self.band(curve["taus"], low, high, ink)
            self.line(curve["taus"], curve["estimates"], ink, curve_label(curve), dash)
            points = zip(
                curve["taus"], curve["estimates"], low.tolist(), high.tolist(), strict=True
            )
            rows += [(curve_label(curve), *point) for point in points]
        self.rule(details["baseline"], False, theme.colour("stated"), "As stated", Dash.DotLine)
        self.limit_if_near(shown, np.array([details["baseline"], *(row[2] for row in rows)]))
        self.header, self.data = ("family", "tau", "quantile", "low", "high"), rows
