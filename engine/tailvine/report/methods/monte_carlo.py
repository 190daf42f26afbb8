"""How the result of `monte_carlo` is shown."""

from collections.abc import Iterator
from functools import partial

from tailvine import wording
from tailvine.problem.problem import Problem
from tailvine.report.parts.curves import draw_convergence
from tailvine.report.parts.moments import distribution_plots, statistics
from tailvine.report.parts.standing import independence_note, joined, sampled_sentences
from tailvine.report.plot import Plot
from tailvine.report.presentation import Presentation
from tailvine.report.table import TextTable
from tailvine.results.estimates import MonteCarloResult


class MonteCarloPresentation(Presentation[MonteCarloResult], of=MonteCarloResult):
    def sentence(self, problem: Problem) -> str:
        result = self.result
        assert result.quantiles and result.convergence is not None
        runs = int(result.convergence[-1, 0])
        if self.limit and result.interval:
            return sampled_sentences(
                problem, result.estimate, result.interval, runs, result.failed_runs
            )
        value = wording.with_unit(wording.number(result.estimate, result.interval), self.unit)
        doubt = (
            f"95 % interval {wording.span(result.interval)}"
            if result.interval
            else "with no interval"
        )
        name = wording.quantile_name(result.quantiles[0].level)
        figure = f"The {name} is {value} ({doubt}), from {wording.counted(runs, 'run')}."
        return joined(figure, independence_note(problem))

    @property
    def stop_reason(self) -> str:
        return self.result.stop_reason

    def tables(self) -> Iterator[TextTable]:
        rows = statistics(self, self.result, (self.result.mean_interval, self.result.std_interval))
        yield TextTable("Estimates", ("Quantity", "Estimate", "95 % interval"), rows)

    def plots(self) -> Iterator[Plot]:
        if (table := self.result.convergence) is not None and self.result.quantiles:
            label = "" if self.limit else self.quantile_label(self.result.quantiles[0].level)
            yield Plot("Convergence", partial(draw_convergence, table, label))
        yield from distribution_plots(self, self.result)
