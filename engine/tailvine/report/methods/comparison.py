"""How the result of `comparison` is shown."""

from collections.abc import Iterator

import numpy as np

from tailvine import wording
from tailvine.analyses.comparison import LABELS, Case, ComparisonResult
from tailvine.problem.problem import Problem
from tailvine.report.parts.curves import begin_exceedance, exceedance_curve, mark_at_limit
from tailvine.report.parts.rows import draw_rows
from tailvine.report.parts.standing import beta_text, independence_note, joined, standing
from tailvine.report.plot import Axes, Plot, ends
from tailvine.report.presentation import Presentation
from tailvine.report.table import Row, TextTable, in_unit, with_interval

_SPOKEN = {
    "monte_carlo": "Monte Carlo",
    "form": "FORM",
    "sorm": "SORM",
    "importance_sampling": "importance sampling",
    "subset": "subset simulation",
    "cross_entropy": "cross-entropy sampling",
    "pce": "polynomial chaos",
}
_PHRASES = {
    "independent": "if independent",
    "gaussian": "with a Gaussian copula",
    "stated": "as stated",
    "worst": "at the worst found",
}
# The other cases do not keep the statements.
_JUDGED = {"stated": "As stated it", "worst": "At the worst found it"}
_INKS = {"independent": "stated", "gaussian": "negative", "stated": "positive", "worst": "worst"}


class ComparisonPresentation(Presentation[ComparisonResult], of=ComparisonResult):
    def sentence(self, problem: Problem) -> str:
        listed = ", ".join(
            f"{self._figure(case)} {_PHRASES[case.dependence]}" for case in self.result.cases
        )
        judged = (
            c for c in self.result.cases if c.dependence in _JUDGED and (c.estimate or c.interval)
        )
        worst = max(judged, key=lambda case: case.estimate or 0, default=None)
        measure = "failure probability" if self.limit else "median"
        return joined(
            f"By {_SPOKEN.get(self.result.of, self.result.of)}, the {measure} is {listed}.",
            standing(problem, worst.estimate, worst.interval, _JUDGED[worst.dependence])
            if worst
            else "",
            (note := independence_note(problem)) and f"As stated, {note[0].lower()}{note[1:]}",
        )

    def tables(self) -> Iterator[TextTable]:
        cases = self.result.cases
        columns = {
            "Design point's distance": [case.beta for case in cases],
            in_unit("Mean", self.unit): [case.mean for case in cases],
            in_unit("Std", self.unit): [case.std for case in cases],
        }
        columns = {label: own for label, own in columns.items() if set(own) != {None}}
        rows: list[Row] = [
            (
                LABELS[case.dependence],
                *with_interval(case.estimate, case.interval),
                *([beta_text(case.estimate, case.interval)] if self.limit else []),
                *(wording.number(own[index]) for own in columns.values()),
                f"{case.model_runs:,}",
            )
            for index, case in enumerate(cases)
        ]
        yield TextTable(
            "By dependence",
            (
                "Dependence",
                self._measure,
                "95 % interval",
                *["Beta"] * bool(self.limit),
                *columns,
                "Model runs",
            ),
            rows,
        )

    def plots(self) -> Iterator[Plot]:
        if any(own is not None and len(own) for own in map(self.result.exceedance, LABELS)):
            yield Plot("Comparison", self._draw_curves)
        yield Plot("By dependence", self._draw_cases)

    @property
    def _measure(self) -> str:
        return "Failure probability" if self.limit else self.quantile_label(0.5)

    def _figure(self, case: Case) -> str:
        if case.estimate is None:
            return "unknown"
        figure = wording.number(case.estimate, case.interval)
        if not self.limit:
            return wording.with_unit(figure, self.unit)
        if case.estimate == 0 and case.interval:
            figure = "below " + wording.upper_end(case.interval)
        return f"{figure} (beta {beta_text(case.estimate, case.interval)})"

    def _draw_curves(self, axes: Axes, view: str) -> None:
        begin_exceedance(self, axes)
        for case in self.result.cases:
            ink = _INKS[case.dependence]
            label = LABELS[case.dependence]
            rows = self.result.exceedance(case.dependence)
            exceedance_curve(axes, rows, ink, label)
            mark_at_limit(axes, self.limit, case.estimate, ink, label * (rows is None))

    def _draw_cases(self, axes: Axes, view: str) -> None:
        cases = [case for case in self.result.cases if case.estimate is not None]
        axes.begin(self._measure, "", log_x=self.of_probability)
        values, rows = draw_rows(self, axes, [LABELS[case.dependence] for case in cases], cases)
        for case, value, row in zip(cases, values, rows, strict=True):
            axes.dots([value], [row], _INKS[case.dependence], 13)
        places = np.r_[values, self.placed(ends(case.interval for case in cases)).ravel()]
        if len(known := places[np.isfinite(places)]):
            spare = 0.5 * self.of_probability
            axes.show_range(known.min() - spare, known.max() + spare, padding=0.1)
        axes.header = ("dependence", self._measure, "low", "high")
        axes.data = [
            (LABELS[own.dependence], own.estimate, *(own.interval or ("", ""))) for own in cases
        ]
