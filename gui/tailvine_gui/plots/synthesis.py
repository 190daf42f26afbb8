"""The failure probability under each compatible copula, and their ratio, against the threshold."""

import numpy as np

from tailvine.analyses.entries import entry_family
from tailvine.analyses.search.synthesis import QUALITATIVE, QUANTITATIVE
from tailvine_gui import theme
from tailvine_gui.plots.exceedance import ExceedancePlot
from tailvine_gui.plots.frame import Dash
from tailvine_gui.plots.shown import ResultPlot, Shown


class SynthesisPlot(ExceedancePlot):
    needs = ("synthesis",)

    def __init__(self) -> None:
        super().__init__("by family")

    def draw(self, shown: Shown) -> None:
        self.start(shown)
        thresholds, *curves = shown.result.arrays["synthesis"].T
        cases = shown.result.details["compatible"]
        labels = [entry_family(case["pair"]) for case in cases]
        families = list(dict.fromkeys(labels))
        for index, (case, label, curve) in enumerate(zip(cases, labels, curves, strict=True)):
            turn, own = divmod(families.index(label), len(theme.SERIES))
            key, dash = (
                label * (labels.index(label) == index),
                Dash.DashLine if turn else Dash.SolidLine,
            )
            self.line(thresholds, shown.placed(curve), theme.colour(theme.SERIES[own]), key, dash)
            series = f"{label}, tau {case['pair']['tau']:.3g}"
            self.data += [(series, *row) for row in np.c_[thresholds, curve].tolist()]


class RatioPlot(ResultPlot):
    needs = ("synthesis",)

    def __init__(self) -> None:
        super().__init__("ratio")

    def draw(self, shown: Shown) -> None:
        table = shown.result.arrays["synthesis"]
        thresholds, ratios = table[:, 0], table[:, 1:].max(axis=1) / table[:, 1:].min(axis=1)
        self.begin(
            f"Threshold on {shown.output_label}", "Largest over smallest probability", log_y=True
        )
        self.line(thresholds, np.log10(ratios), theme.colour("worst"), "Ratio")
        for edge, ink, name in (
            (QUANTITATIVE, "good", "Quantitative"),
            (QUALITATIVE, "warning", "Qualitative"),
        ):
            self.rule(np.log10(edge), False, theme.colour(ink), f"{name} to {edge:g}")
        if shown.threshold is not None:
            self.rule(shown.threshold, True, theme.colour("error"), "Limit")
        self.header, self.data = ("threshold", "ratio"), np.c_[thresholds, ratios]
