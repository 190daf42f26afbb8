"""How the result of `pce` is shown."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from tailvine import wording
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.report.parts.inputs import draw_shares
from tailvine.report.parts.moments import distribution_plots, statistics
from tailvine.report.parts.standing import independence_note, joined, standing
from tailvine.report.plot import Axes, Plot
from tailvine.report.presentation import Presentation
from tailvine.report.table import TextTable
from tailvine.results.estimates import PceResult


class PcePresentation(Presentation[PceResult], of=PceResult):
    def sentence(self, problem: Problem) -> str:
        result, error = self.result, self.result.loo_error
        # The part that the surrogate misses averages out over the runs, which sets the digits shown.
        doubt = 2 * result.std * max(math.sqrt(error / result.samples), error / 2, 1e-4)
        mean, std = (
            wording.with_unit(wording.number(v, (v - doubt, v + doubt)), self.unit)
            for v in (result.mean, result.std)
        )
        missed = wording.percent(min(error, 1), 1) if error > 1e-6 else "under 0.0001 %"
        return joined(
            f"The mean is {mean} and the std {std}, by a surrogate that misses {missed} of the variance.",
            self._probability_sentences(problem),
            independence_note(problem),
        )

    def _probability_sentences(self, problem: Problem) -> str:
        """Only for a requirement, since a polynomial is at its worst in the tails."""
        estimate = self.result.estimate
        if not (self.result.is_probability and problem.allowed_probability):
            return ""
        if not estimate:
            return "It shows no failure, which says nothing of the requirement."
        figure = f"It puts the failure probability at {wording.number(estimate)} (beta {wording.beta(estimate)})."
        return joined(figure, standing(problem, estimate, None, "That"))

    def tables(self) -> Iterator[TextTable]:
        result = self.result
        if result.quantiles:
            title = f"From a surrogate of degree {result.degree} with {wording.counted(result.terms, 'term')}"
            rows = [row[:2] for row in statistics(self, result, (None, None))]
            yield TextTable(title, ("Quantity", "Estimate"), rows)
        if (shares := self._shares()) and (leading := result.shapley):
            names = sorted(leading, key=lambda name: -leading[name])
            rows = [(name, *(f"{own[name]:.2f}" for own in shares.values())) for name in names]
            yield TextTable("Shares of the variance", ("Input", *shares), rows)

    def plots(self) -> Iterator[Plot]:
        if shares := self._shares():
            yield Plot("Importance", partial(draw_shares, "Share of the output's variance", shares))
        if self.result.degree_errors is not None:
            yield Plot("Error by degree", partial(_draw_errors, self.result.degree_errors))
        yield from distribution_plots(self, self.result)

    def _shares(self) -> dict[str, Mapping[str, float]]:
        result, labels = self.result, ("Shapley effect", "Sobol, first order", "Sobol, total")
        shares = zip(labels, (result.shapley, result.sobol_first, result.sobol_total), strict=True)
        return {label: own for label, own in shares if own}


def _draw_errors(table: Floats, axes: Axes, view: str) -> None:
    degrees, errors = table[:, 0], np.log10(np.maximum(table[:, 1], 1e-32))
    axes.begin("Degree", "Leave-one-out error / variance", log_y=True)
    axes.line(degrees, errors, "positive")
    axes.dots(degrees, errors, "positive", 6)
    best = [int(np.argmin(errors))]
    axes.dots(degrees[best], errors[best], "worst", 11, "Chosen")
    axes.ticks((degree, f"{degree:g}") for degree in degrees)
    axes.show_range(np.floor(errors.min()), np.ceil(errors.max() + 1e-9), vertical=True)
    axes.header, axes.data = ("degree", "error", "terms"), table.tolist()
