"""How the result of `bearable_tau` is shown."""

from collections.abc import Iterator

from tailvine import wording
from tailvine.problem.problem import Problem
from tailvine.report.parts.explored import ExploredPresentation, pairs_table
from tailvine.report.parts.standing import beta_text
from tailvine.report.plot import Axes, Plot, ends
from tailvine.report.table import Row, TextTable, with_interval
from tailvine.results.searches import BearableResult, FoundVine


class BearablePresentation(ExploredPresentation[BearableResult], of=BearableResult):
    @property
    def measure(self) -> str:
        return self.result.curve_measure

    def finding(self, problem: Problem) -> str:
        result, last, name = self.result, self.result.bounds[-1], self.figure_name
        if result.estimate == 0:
            return (
                f"The design bears no further dependence: {self.limit_name} is crossed as stated."
            )
        if result.estimate is not None:
            return (
                f"The design bears a Kendall's tau of up to ±{wording.number(result.estimate, result.interval)} "
                f"in every free pair{' inside a group' * bool(problem.groups)}; "
                f"beyond that, the {name} crosses {self.limit_name}."
            )
        reach = "" if result.finished else f" within ±{last.bound:g}" if last.bound else " so far"
        reach += " of a free pair, within the stated bounds," * bool(problem.statements)
        doubt = ", though the runs leave that in doubt" * result.may_cross
        worst = self.amount(last.estimate, last.interval)
        if self.of_probability:
            worst = f"{self.digits(last.estimate, last.interval)} (beta {beta_text(last.estimate, last.interval)})"
        return f"No tau{reach} was found to cross {self.limit_name}{doubt}: the worst {name} found is {worst}."

    def vines(self) -> dict[str, FoundVine]:
        return {"Worst found": self.result}

    def tables(self) -> Iterator[TextTable]:
        rows: list[Row] = [
            (
                f"{own.bound:.3g}",
                *with_interval(own.estimate, own.interval),
                *([beta_text(own.estimate, own.interval)] if self.of_probability else []),
            )
            for own in self.result.bounds
        ]
        header = ("|tau| at most", *self.figure_header, *["Beta"] * self.of_probability)
        yield TextTable("The worst within each bound", header, rows)
        yield from self.check_tables()
        yield pairs_table(self.result, "Dependent pairs")

    def plots(self) -> Iterator[Plot]:
        yield Plot("Worst by bound", self._draw)

    def _draw(self, axes: Axes, view: str) -> None:
        points, label = self.result.bounds, self.figure_header[0]
        bounds, values = [own.bound for own in points], [own.estimate for own in points]
        low, high = ends(own.interval for own in points)
        axes.begin("Bound on |tau| of every free pair", label, log_y=self.of_probability)
        axes.band(bounds, self.placed(low), self.placed(high), "worst")
        axes.line(bounds, self.placed(values), "worst")
        axes.dots(bounds, self.placed(values), "worst", 7, "Worst found")
        if self.figure_limit is not None:
            axes.rule(float(self.placed(self.figure_limit)), False, "error", "Limit")
        if self.result.estimate is not None:
            axes.rule(self.result.estimate, True, "stated", "Bearable", "dot")
        axes.show_range(0, 1, padding=0.03)
        axes.header = ("bound", label, "low", "high")
        axes.data = list(zip(bounds, values, low.tolist(), high.tolist(), strict=True))
