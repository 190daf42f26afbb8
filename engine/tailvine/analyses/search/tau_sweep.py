"""The quantile against the tau of one pair, for several families."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from tailvine.analyses.context import Context
from tailvine.analyses.fields import Count, Families, InputNames, Number
from tailvine.analyses.method import Method, Options
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.moves import Candidate
from tailvine.analyses.search.on_wide_surrogate import (
    SurrogateRuns,
    on_wide_surrogate,
    surrogate_runs,
)
from tailvine.analyses.search.options import (
    CAVEAT,
    DEFAULT_FAMILIES,
    LEVEL_HELP,
    RAREST_PLAIN,
    Worst,
    quantile_objective,
)
from tailvine.analyses.search.samples import Stream
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.space import Choice, Design, SearchSpace
from tailvine.copulas.shape import Shape
from tailvine.errors import InputError
from tailvine.joint.solving import SAMPLED_SLACK
from tailvine.joint.statements import ANY_TAU, Statement
from tailvine.vines.edge import sorted_pair
from tailvine.vines.implied import implied_taus


class TauSweepOptions(Options):
    quantile: Number = Field(
        ge=RAREST_PLAIN, le=1 - RAREST_PLAIN, title="Quantile", description=LEVEL_HELP
    )
    worst: Worst = None
    between: Annotated[tuple[str, str], InputNames(2)] = Field(
        title="Pair", description="The two inputs whose tau is swept. Other pairs stay as stated."
    )
    families: Families | None = Field(
        None,
        title="Families",
        description="One curve for each, and a second for the other rotations where they differ.",
        examples=["those of the pair's bounds, or the default of a greedy search"],
    )
    points: Count = Field(
        21,
        ge=3,
        le=201,
        title="Points",
        description="Values of tau, evenly spread over the pair's range.",
    )
    surrogate_runs: SurrogateRuns = None

    def check(self, problem: Problem) -> None:
        pair = sorted_pair(*map(problem.names.index, self.between))
        if problem.in_blocks.intersection(pair) or any(own.pair == pair for own in problem.orders):
            raise InputError(
                "An ordered pair, or a count in a block, cannot be swept. Choose another pair.",
                "between",
            )


class _Sweep:
    def __init__(self, context: Context, options: TauSweepOptions) -> None:
        problem = context.problem
        self._context, self._options = context, options
        first, second = (problem.names.index(name) for name in options.between)
        self._pair = sorted_pair(first, second)
        own = next((s for s in problem.statements if s.pair == self._pair), None)
        self._overrides = own is not None and own.copula is not None
        swept = Statement(*self._pair, ANY_TAU) if own is None or self._overrides else own
        swept = swept._replace(families=options.families or swept.families)
        others = [s for s in problem.statements if s is not own]
        self._space = SearchSpace(context, [*others, swept], DEFAULT_FAMILIES)
        self._setting = Setting(
            context, quantile_objective(problem, options.quantile, options.worst), self._space, None
        )
        self._stated = self._setting.live_figure(problem.stated.edges)
        self._worst = (Candidate(Design(), problem.stated.edges), self._stated)
        self._curves: list[dict[str, object]] = []
        self._gaps = self._no_value = False

    def run(self) -> Result:
        self._context.publish(self._result("stopped"))
        shapes = self._space.shapes(self._pair)
        self._context.begin("Sweeping tau")
        for shape in shapes:
            self._sweep(shape)
            self._context.advance(len(self._curves) / len(shapes))
            self._context.publish(self._result("stopped"))
        worst, _ = self._worst
        # The lowest point of the curves was chosen on their sample, so it is measured again.
        if final := self._setting.final_figures([self._context.problem.stated.edges, worst.edges]):
            self._stated, self._worst = final[0], (worst, final[1])
        return self._result("no_value" if self._no_value else "sweep_done")

    def _sweep(self, shape: Shape) -> None:
        setting = self._setting
        span = self._space.reach(self._pair, shape)
        taus = np.linspace(*span, self._options.points).round(12).clip(*span).tolist()
        feasible = {tau: candidate for tau in taus if (candidate := self._at(shape, tau))}
        self._gaps |= len(feasible) < len(set(taus))
        vines = [candidate.edges for candidate in feasible.values()]
        figures: list[Figure] = setting.figures(
            vines, setting.effort.live_points, Stream.LIVE_FIGURES
        )
        valued = [
            (tau, figure)
            for tau, figure in zip(feasible, figures, strict=True)
            if figure.failed_share < 1
        ]
        self._no_value |= len(valued) < len(figures)
        feasible, figures = (
            {tau: feasible[tau] for tau, _ in valued},
            [figure for _, figure in valued],
        )
        for candidate, figure in zip(feasible.values(), figures, strict=True):
            if setting.objective.sign * (self._worst[1].estimate - figure.estimate) > 0:
                self._worst = (candidate, figure)
        self._curves.append(
            {
                "family": shape.family,
                "rotations": [180, 270] if shape.flipped else [0, 90],
                "taus": list(feasible),
                "estimates": [figure.estimate for figure in figures],
                "intervals": [figure.interval for figure in figures],
            }
        )

    def _at(self, shape: Shape, tau: float) -> Candidate | None:
        design = Design((Choice(self._pair, shape, tau),))
        outcome = self._space.feasible(design, exact=True)
        if outcome is None:
            return None
        reached = outcome.solved.get(self._pair)
        if reached is None:
            (reached,) = implied_taus(outcome.edges, [self._pair])
        return Candidate(design, outcome.edges) if abs(reached - tau) <= SAMPLED_SLACK else None

    def _result(self, reason: str) -> Result:
        worst, figure = self._worst
        result = self._setting.result(worst.design, worst.edges, self._stated, figure, reason)
        warnings = list(result.warnings)
        if self._overrides:
            warnings.append("This pair is stated as known. The sweep sets that statement aside.")
        if self._gaps:
            warnings.append(
                "The other stated pairs rule out some values of tau; those are left out."
            )
        names = self._context.problem.names
        details = {"between": [names[variable] for variable in self._pair], "curves": self._curves}
        return replace(result, warnings=tuple(warnings), details={**result.details, **details})


TAU_SWEEP = Method(
    name="tau_sweep",
    label="Tau sweep",
    description="Shows how a quantile changes with the dependence of one pair, family by family.",
    options=TauSweepOptions,
    run=partial(on_wide_surrogate, lambda context, options: _Sweep(context, options).run()),
    expected_runs=surrogate_runs,
    blank_details={"baseline": None, "pairs": []},
    caveat="Only this pair was varied. " + CAVEAT,
    explores=True,
)
