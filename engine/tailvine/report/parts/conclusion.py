"""The answer to "does the design pass?", as the ladder and the strategy `any` both give it."""

import math
from collections.abc import Iterator

import numpy as np

from tailvine import wording
from tailvine.problem.problem import Problem
from tailvine.report.parts.proof import proof_tables
from tailvine.report.parts.rows import draw_rows
from tailvine.report.parts.search import SearchPresentation
from tailvine.report.plot import Axes, Plot
from tailvine.report.presentation import Banner
from tailvine.report.table import Row, TextTable
from tailvine.results.searches import Estimated
from tailvine.wording import Interval
from tailvine.worst_case.conclusion import Answer

_TITLES = {
    "passes": ("PASSES, proven", "good"),
    "fails": ("FAILS", "bad"),
    "open": ("OPEN", "doubtful"),
}


class ConcludedPresentation(SearchPresentation[Answer]):
    """A subclass writes the `explanation`: what its searches found."""

    def explanation(self) -> str:
        raise NotImplementedError

    def sentence(self, problem: Problem) -> str:
        # A proof is of the model itself, whatever the searches ran on.
        return (
            self.finding(problem)
            if self.result.conclusion == "passes"
            else super().sentence(problem)
        )

    def finding(self, problem: Problem) -> str:
        result, bound = self.result, self._bound(problem)
        if result.conclusion == "passes":
            return f"The design passes: {bound}."
        if result.conclusion == "fails":
            return f"The design fails: {self._attained()} when {result.attained_when}."
        if result.conclusion == "open":
            return f"The question is open. At the worst found {self._attained()}; {bound or 'no bound is proven'}."
        return self.explanation() + f" It is proven that {bound}." * bool(bound)

    def banner(self) -> Banner | None:
        result = self.result
        if result.conclusion is None:
            return None
        rests_on = f"This rests on: {'; '.join(result.rests_on or ())}."
        notes = {
            "passes": [rests_on],
            "fails": [
                "That dependence keeps every statement. Rule it out, or strengthen the design."
            ],
            "open": [self._what_would_settle_it()],
        }[result.conclusion]
        return Banner(
            *_TITLES[result.conclusion], self._requirement(), (*notes, self.explanation())
        )

    @property
    def tone(self) -> str:
        return _TITLES[self.result.conclusion][1] if self.result.conclusion else super().tone

    def conclusion_tables(self) -> Iterator[TextTable]:
        result = self.result
        if result.attained is None:
            return
        proven = "none" if result.proven is None else self._proven(result.proven)
        rows: list[Row] = [
            (
                "As stated",
                *self.cells(result.baseline, result.baseline_interval),
                "any unknown pairs taken as independent",
            ),
            (
                "Worst found",
                *self.cells(result.attained, self._attained_span),
                f"when {result.attained_when}",
            ),
            (
                "Proven bound",
                proven,
                "",
                *[_least_beta(result.proven)] * self.of_probability,
                "no dependence can do worse",
            ),
        ]
        if result.proven is None:
            rows[-1] = (*rows[-1][:-1], result.proof or "")
        yield TextTable(
            "The worst case lies between the last two", ("Figure", *self.columns, "Meaning"), rows
        )

    def proof_tables(self) -> Iterator[TextTable]:
        if self.result.certificate and self.result.proven is not None:
            claim = f"{self.figure_header[0]}: at {self._side} {self._proven(self.result.proven)}"
            yield from proof_tables(
                self.result.certificate, claim, self.result.rests_on or (), self.measure
            )

    def plots(self) -> Iterator[Plot]:
        if self.result.attained is not None:
            yield Plot("Conclusion", self._draw_conclusion)
        yield from super().plots()

    @property
    def _side(self) -> str:
        return "most" if self.of_probability or self.result.worst == "highest" else "least"

    @property
    def _attained_span(self) -> Interval | None:
        span = self.result.attained_interval
        return span if span and span[0] < span[1] else None

    def _proven(self, value: float) -> str:
        digits = 2 if self.of_probability else 4
        # More digits where so few would hide on which side of the requirement it lies.
        while digits < 9 and (limit := self.figure_limit) is not None:
            if (float(wording.outward(value, self._side == "most", digits)) - limit) * (
                value - limit
            ) > 0:
                break
            digits += 1
        return wording.outward(value, self._side == "most", digits)

    def _attained(self) -> str:
        value, span = self.result.attained or 0.0, self._attained_span
        if not self.of_probability:
            return f"the {self.figure_name} is {wording.with_unit(wording.figure(value, span), self.unit)}"
        if not value:
            return "no failure was seen"
        return f"beta is {wording.beta(value)} (failure probability {wording.plain(value, 2)})"

    def _bound(self, problem: Problem) -> str:
        if (proven := self.result.proven) is None:
            return ""
        groups = [
            wording.some_of([problem.names[i] for i in own]) for own in problem.unknown_groups
        ]
        whatever = "with the dependence as stated"
        if groups:
            whatever = f"however {groups[0] if len(groups) == 1 else 'the inputs of each group'} depend on each other"
        if self.of_probability:
            return (
                f"{whatever}, beta is at least {_least_beta(proven)} (failure probability at most "
                f"{self._proven(proven)})"
            )
        return (
            f"{whatever}, the {self.figure_name} is at {self._side} "
            f"{wording.with_unit(self._proven(proven), self.unit)}"
        )

    def _requirement(self) -> str:
        limit = self.figure_limit or 0.0
        if self.of_probability:
            return f"Required: beta {wording.beta(limit)} ({wording.plain(limit, 2)})"
        side = "below" if self._side == "most" else "above"
        return f"Required: the {self.figure_name} {side} {wording.with_unit(wording.plain(limit), self.unit)}"

    def _what_would_settle_it(self) -> str:
        if self.result.proven is None:
            return self.result.proof or ""
        unused = " The proof allows any dependence inside a group, whatever is stated of its pairs."
        return (
            f"Neither figure decides it.{unused * bool(self.study.get('pairs'))} To settle it, split a "
            "group where inputs are independent, state a group's whole law, or strengthen the design."
        )

    def _draw_conclusion(self, axes: Axes, view: str) -> None:
        result, label = self.result, self.figure_header[0]
        figures = {
            "As stated": Estimated(estimate=result.baseline, interval=result.baseline_interval),
            "Worst found": Estimated(estimate=result.attained or 0.0, interval=self._attained_span),
        }
        notes = [self.beside(own.estimate) for own in figures.values()]
        if result.proven is not None:
            figures["Proven bound"] = Estimated(
                estimate=float(self._proven(result.proven)), interval=None
            )
            notes.append(f" (beta {_least_beta(result.proven)})" * self.of_probability)
        axes.begin(label, "", log_x=self.of_probability)
        values, rows = draw_rows(self, axes, list(figures), list(figures.values()), notes)
        if len(values) > 2:
            axes.band(values[1:], [-2.4] * 2, [-0.6] * 2, "worst", "The true worst case lies here")
        inks = (
            "stated",
            "error" if result.conclusion == "fails" else "worst",
            "good" if result.conclusion == "passes" else "positive",
        )
        for value, row, ink in zip(values, rows, inks, strict=False):
            axes.dots([value], [row], ink, 13)
        places = np.r_[values, self.placed([self.figure_limit])]
        if self.figure_limit is not None:
            axes.rule(places[-1], True, "error", "Required")
        if len(known := places[np.isfinite(places)]):
            axes.show_range(known.min(), known.max(), padding=0.25)
        axes.header = ("figure", label, "low", "high")
        axes.data = [
            (name, own.estimate, *(own.interval or ("", ""))) for name, own in figures.items()
        ]


def _least_beta(probability: float | None) -> str:
    if probability is None or not 0 < probability < 1:
        return wording.beta(probability)
    return f"{math.floor(100 * wording.reliability_index(probability)) / 100:.2f}"
