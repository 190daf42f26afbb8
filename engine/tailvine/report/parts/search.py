"""What the presentations of the ladder, the sweep and each strategy share."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from tailvine import wording
from tailvine.copulas.families import FAMILIES
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.report.parts.curves import DISTRIBUTION_VIEWS, TAIL_FIRST, draw_distribution
from tailvine.report.parts.explored import ExploredPresentation, pairs_table
from tailvine.report.parts.rows import draw_rows
from tailvine.report.plot import Axes, Plot
from tailvine.report.table import Row, TextTable
from tailvine.results.requirement import Doubt, Limit, Verdict, judge
from tailvine.results.searches import FoundVine, Rung, SearchResult, VineResult
from tailvine.wording import Interval

Searched = TypeVar("Searched", bound=SearchResult)

RUNG_LABELS = {
    "stated": "As stated",
    "greedy": "A few pairs",
    "dense": "Every free pair",
    "any": "Any dependence",
}
KINDS = {"bracket": "a bracket on the worst", "attained": "attained; may not be the worst"}
_LOOKS = {
    "holds": ("positive", "No crossing found"),
    "undecided": ("warning", "Not decided"),
    "crossed": ("error", "Crossed"),
    None: ("worst", "Not judged"),
}


class SearchPresentation(ExploredPresentation[Searched]):
    """A search that ends on one worst figure, beside that as stated."""

    def finding(self, problem: Problem) -> str:
        sentence = f"{self.change(problem)}{self.verdict_clause()}.{self.best_case()}"
        return "The budget ran out. " * (self.stop_reason == "budget") + sentence

    def best_case(self) -> str:
        best = self.result.best
        return (
            f" The best case found is {self.amount(best.estimate, best.interval, self.result.interval)}."
            if best
            else ""
        )

    def change(self, problem: Problem) -> str:
        """As in "With 2 dependent pairs the median falls from 9.1 to 6.2 m"."""
        result = self.result
        roles: Sequence[str] = result.pair_roles if isinstance(result, FoundVine) else ()
        if moved := sum(role != "stated" for role in roles):
            pairs = wording.counted(
                moved, f"{'further ' * bool(problem.stated.edges)}dependent pair"
            )
            return f"With {pairs} {self.movement()}"
        figure = self.amount(result.estimate, result.interval, result.baseline_interval)
        return (
            f"No dependence was found that makes the {self.figure_name} worse than its stated "
            f"{figure}{self.beside(result.estimate)}"
        )

    def movement(self) -> str:
        result = self.result
        before = self.digits(result.baseline, result.baseline_interval, result.interval)
        after = self.digits(result.estimate, result.interval, result.baseline_interval)
        amount = wording.with_unit(after, self.figure_unit) + self.beside(result.estimate)
        if before == after or result.estimate == result.baseline:
            return f"the {self.figure_name} stays at about {amount}"
        verb = "falls" if (result.estimate or 0) < result.baseline else "rises"
        return (
            f"the {self.figure_name} {verb} from {before}{self.beside(result.baseline)} to {amount}"
        )

    def verdict_clause(self) -> str:
        verdict, doubts = self.result.verdict, self.result.grounds.doubts
        if verdict == "undecided" and Doubt.CHECK_DISAGREES in doubts:
            return ", but a check disagrees"
        return {
            None: "",
            "holds": f"; no crossing was found{self.families_tried()}, which does not clear the design",
            "crossed": f"; {self.limit_name} is crossed",
            "undecided": f"; the runs cannot tell whether {self.limit_name} is crossed",
        }[verdict]

    def families_tried(self) -> str:
        names = self.result.families if isinstance(self.result, VineResult) else None
        return (
            f" with {wording.listed([FAMILIES[name].label for name in names])} pairs"
            if names
            else ""
        )

    @property
    def scope(self) -> str:
        """Of the strategy `any`."""
        return "under any dependence" + " inside the groups" * bool(self.study.get("groups"))

    @property
    def columns(self) -> Row:
        """The headings of a figure's `cells`."""
        return (*self.figure_header, *["Beta"] * self.of_probability)

    def cells(self, estimate: float, interval: Interval | None) -> Row:
        beta = wording.beta(estimate)
        return (
            wording.figure(estimate, interval),
            wording.span(interval),
            *[beta] * self.of_probability,
        )

    def beside(self, estimate: float | None) -> str:
        """Beta, in brackets after a failure probability."""
        return f" (beta {wording.beta(estimate)})" * bool(self.of_probability and estimate)

    @property
    def stop_reason(self) -> str:
        return self.result.stop_reason if isinstance(self.result, VineResult) else ""

    @property
    def tone(self) -> str:
        if self.result.verdict == "crossed":
            return "bad"
        verdicts = {self.result.verdict, *(rung.verdict for rung in self.rungs())}
        return "doubtful" if verdicts & {"crossed", "undecided"} else ""

    def vines(self) -> dict[str, FoundVine]:
        return {"Worst found": self.result} if isinstance(self.result, FoundVine) else {}

    def rungs(self) -> Sequence[Rung]:
        """Its figures, from that as stated to its own."""
        result, best = self.result, self.result.best
        own = Rung(
            rung=result.strategy if result.strategy in ("greedy", "any") else "dense",
            estimate=result.estimate or 0.0,
            interval=result.interval,
            verdict=result.verdict,
            best_estimate=best.estimate if best else None,
        )
        return [
            Rung(rung="stated", estimate=result.baseline, interval=result.baseline_interval),
            own,
        ]

    def shown_verdict(self, rung: Rung) -> Verdict | None:
        """An arrangement that does not cross leaves the verdict undecided, but was not crossed."""
        limit = (
            Limit(">=", self.figure_limit)
            if self.of_probability and self.figure_limit
            else self.limit
        )
        is_attained = (
            rung.kind == "attained" and rung.verdict == "undecided" and not self.result.surrogate
        )
        span = rung.interval or (rung.estimate, rung.estimate)
        return "holds" if is_attained and judge(limit, span) == "holds" else rung.verdict

    def comparison_table(self) -> TextTable:
        stated, *between, own = self.rungs()
        rows = [("As stated", *self.cells(stated.estimate, stated.interval))]
        rows += [
            (RUNG_LABELS[rung.rung], *self.cells(rung.estimate, rung.interval)) for rung in between
        ]
        rows.append(
            (
                f"Any: {KINDS[own.kind]}" if own.kind else "Worst found",
                *self.cells(own.estimate, own.interval),
            )
        )
        rows += (
            [("Best found", *self.cells(best.estimate, best.interval))]
            if (best := self.result.best)
            else []
        )
        return TextTable("By dependence", ("Dependence", *self.columns), rows)

    def tables(self) -> Iterator[TextTable]:
        yield self.comparison_table()
        yield from self.check_tables()
        if isinstance(self.result, FoundVine):
            yield self.pairs_table(self.result)

    def pairs_table(self, vine: FoundVine) -> TextTable:
        return pairs_table(
            vine, "All pairs, tuned together" if self.stop_reason == "tuned" else "Dependent pairs"
        )

    def plots(self) -> Iterator[Plot]:
        result = self.result
        if result.best or result.strategy in ("ladder", "dense", "any"):
            yield Plot("Ladder", self._draw_rungs)
        yield from self.own_plots()
        if isinstance(result, VineResult) and result.stated_curve is not None:
            level = result.quantile if result.measure == "quantile" else None
            marked = (level, result.baseline, result.estimate or 0.0) if level else None
            # A ladder's worst law may be an arrangement, which has no curve.
            found = "Worst vine found" if result.strategy == "ladder" else "Worst found"
            curves = {"As stated": result.stated_curve, found: result.worst_curve}
            draw = partial(draw_distribution, self, curves, result.worst == "highest", marked)
            views = TAIL_FIRST if self.of_probability else DISTRIBUTION_VIEWS
            yield Plot("Output distribution", draw, views)

    def own_plots(self) -> Iterable[Plot]:
        """Those of one strategy."""
        return ()

    @property
    def _limit_key(self) -> str:
        return "Required" if self.of_probability else "Limit"

    def limit_if_near(self, axes: Axes, values: Floats) -> None:
        """A far limit would flatten the picture, so it is left to the distribution plot."""
        if self.figure_limit is not None and np.isfinite(values).any():
            low = np.nanmin(values)
            high = np.nanmax(values)
            limit = float(self.placed(self.figure_limit))
            if 2 * low - high <= limit <= 2 * high - low:
                axes.rule(limit, False, "error", self._limit_key)

    def _draw_rungs(self, axes: Axes, view: str) -> None:
        rungs, label, limit = self.rungs(), self.figure_header[0], self.placed([self.figure_limit])
        labels = [RUNG_LABELS[rung.rung] for rung in rungs]
        axes.begin(label, "", log_x=self.of_probability)
        notes = [self.beside(own.estimate) for own in rungs]
        values, rows = draw_rows(self, axes, labels, rungs, notes)
        best = self.placed([rung.best_estimate for rung in rungs])
        known = np.r_[values, best, limit]
        # On a log axis, a best case of 0 lies off to the left.
        zero = self.of_probability & np.array([rung.best_estimate == 0 for rung in rungs])
        best = np.where(zero, min(known[np.isfinite(known)], default=0) - 1, best)
        for row, value, mildest in zip(rows, values, best, strict=True):
            axes.line([values[0] if np.isnan(mildest) else mildest, value], [row, row], "faint")
        for verdict, (ink, key) in _LOOKS.items():
            if own := [i for i, rung in enumerate(rungs) if self.shown_verdict(rung) == verdict]:
                axes.dots(
                    values[own], rows[own], ink, 13, key * bool(verdict or len(own) < len(rungs))
                )
        if (ranged := np.isfinite(best)).any():
            key = "Best case" + "; at the left edge, 0" * bool(zero.any())
            axes.dots(best[ranged], rows[ranged], "teal", 8, key)
        if self.figure_limit is not None:
            axes.rule(limit[0], True, "error", self._limit_key)
        if reach := [place for place in (*values, *best, *limit) if np.isfinite(place)]:
            axes.show_range(min(reach), max(reach), padding=0.14)
        axes.header = ("rung", label, "low", "high", "best case", "verdict")
        axes.data = [
            (
                name,
                r.estimate,
                *(r.interval or ("", "")),
                "" if r.best_estimate is None else r.best_estimate,
                r.verdict or "",
            )
            for name, r in zip(labels, rungs, strict=True)
        ]
