"""How the result of `synthesis` is shown."""

from collections.abc import Iterator

import numpy as np

from tailvine import wording
from tailvine.joint.entries import entry_family
from tailvine.problem.problem import Problem
from tailvine.report.parts.curves import begin_exceedance
from tailvine.report.parts.explored import ExploredPresentation, tau_text
from tailvine.report.parts.standing import beta_text, independence_note, joined, standing
from tailvine.report.plot import SERIES_COLOURS, Axes, Plot
from tailvine.report.table import Row, TextTable, with_interval
from tailvine.results.searches import CompatibleCopula, SynthesisResult
from tailvine.worst_case.synthesis import QUALITATIVE, QUANTITATIVE

_MEANINGS = {
    "quantitative": "what is known gives a quantitative estimate",
    "qualitative": "what is known gives only its order of magnitude",
    "insufficient": "what is known does not even give its order of magnitude",
}


class SynthesisPresentation(ExploredPresentation[SynthesisResult], of=SynthesisResult):
    def finding(self, problem: Problem) -> str:
        result = self.result
        first, second = sorted(map(problem.names.index, result.between))
        doubts, on_surrogate = result.grounds.doubts, bool(result.surrogate)
        return joined(
            self._range_sentence(),
            standing(
                problem, result.estimate, result.interval, "The largest", doubts, on_surrogate
            ),
            independence_note(problem, (first, second)),
        )

    def _with_beta(self, case: CompatibleCopula, *more: str) -> str:
        beside = "; ".join([f"beta {beta_text(case.estimate, case.interval)}", *more])
        return f"{self.digits(case.estimate, case.interval)} ({beside})"

    def _range_sentence(self) -> str:
        cases, ratio = self.result.compatible, self.result.ratio
        low, high = (pick(cases, key=lambda case: case.estimate) for pick in (min, max))
        copulas = wording.counted(len(cases), "compatible copula")
        if self.result.class_ is None:
            return f"Under none of {copulas} was a failure seen."
        factor = (
            f"a factor of {wording.plain(ratio, 2 + (ratio < 2))}"
            if low.estimate
            else "no finite factor"
        )
        return (
            f"Over {copulas} the failure probability runs from {self._with_beta(low)} to "
            f"{self._with_beta(high, entry_family(high.pair))}: "
            f"{factor}, so {_MEANINGS[self.result.class_]}."
        )

    def tables(self) -> Iterator[TextTable]:
        rows: list[Row] = [
            (
                entry_family(case.pair),
                tau_text(case.pair),
                *with_interval(case.estimate, case.interval),
                beta_text(case.estimate, case.interval),
            )
            for case in sorted(self.result.compatible, key=lambda case: -case.estimate)
        ]
        title = f"Copulas that agree with what is known of {' and '.join(self.result.between)}"
        yield TextTable(title, ("Family", "Tau", *self.figure_header, "Beta"), rows)
        yield from self.check_tables()

    def plots(self) -> list[Plot]:
        return [Plot("By family", self._draw_families), Plot("Ratio", self._draw_ratio)]

    def _draw_families(self, axes: Axes, view: str) -> None:
        begin_exceedance(self, axes)
        (thresholds, *curves), cases = self.result.synthesis.T, self.result.compatible
        labels = [entry_family(case.pair) for case in cases]
        families = list(dict.fromkeys(labels))
        for index, (case, label, curve) in enumerate(zip(cases, labels, curves, strict=True)):
            ink, key = families.index(label), label * (labels.index(label) == index)
            axes.line(
                thresholds,
                self.placed(curve),
                ink,
                key,
                "dash" if ink >= SERIES_COLOURS else "solid",
            )
            axes.data += [
                (f"{label}, tau {case.pair['tau']:.3g}", *row)
                for row in np.c_[thresholds, curve].tolist()
            ]

    def _draw_ratio(self, axes: Axes, view: str) -> None:
        table = self.result.synthesis
        thresholds, ratios = table[:, 0], table[:, 1:].max(axis=1) / table[:, 1:].min(axis=1)
        axes.begin(
            f"Threshold on {self.output_label}", "Largest over smallest probability", log_y=True
        )
        axes.line(thresholds, np.log10(ratios), "worst", "Ratio")
        axes.rule(np.log10(QUANTITATIVE), False, "good", f"Quantitative to {QUANTITATIVE:g}")
        axes.rule(np.log10(QUALITATIVE), False, "warning", f"Qualitative to {QUALITATIVE:g}")
        if self.limit:
            axes.rule(self.limit.threshold, True, "error", "Limit")
        axes.header, axes.data = ("threshold", "ratio"), np.c_[thresholds, ratios]
