"""The quantile against the tau of one pair, for several families."""

from dataclasses import replace

import numpy as np

from tailvine.copulas.shape import Shape
from tailvine.joint.solving import SAMPLED_SLACK
from tailvine.joint.statements import ANY_TAU, Statement
from tailvine.problem.context import Context
from tailvine.results.searches import SweepCurve, TauSweepResult, VineResult
from tailvine.vines.edge import Pair
from tailvine.vines.implied import implied_taus
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.reporting import selected_result
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.sampling.streams import Stream
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import DEFAULT_FAMILIES, Candidate, Choice, SearchSpace, Selection


class TauSweep:
    """Measures the quantile along the tau of one pair, on common random numbers."""

    def __init__(
        self, context: Context, objective: Objective, pair: Pair, families: tuple[str, ...] | None
    ) -> None:
        self._context, self._pair, problem = context, pair, context.problem
        own = next((s for s in problem.statements if s.pair == self._pair), None)
        self._overrides = own is not None and own.copula is not None
        swept = Statement(*self._pair, ANY_TAU) if own is None or self._overrides else own
        swept = swept._replace(families=families or swept.families)
        others = [s for s in problem.statements if s is not own]
        self._space = SearchSpace(context, [*others, swept], DEFAULT_FAMILIES)
        self._search = Search(context, objective, self._space, None)
        self._stated = self._search.live_figure(problem.stated.edges)
        self._worst = (Candidate(Selection(), problem.stated.edges), self._stated)
        self._curves: list[SweepCurve] = []
        self._gaps = self._no_value = False

    def run(self, points: int) -> TauSweepResult:
        """One curve of this many `points` for each family."""
        self._context.publish(self._result("stopped"))
        shapes = self._space.shapes(self._pair)
        self._context.begin("Sweeping tau")
        for shape in shapes:
            self._sweep(shape, points)
            self._context.advance(len(self._curves) / len(shapes))
            self._context.publish(self._result("stopped"))
        worst, _ = self._worst
        # The lowest point of the curves was chosen on their sample, so it is measured again.
        if final := self._search.final_figures([self._context.problem.stated.edges, worst.edges]):
            self._stated, self._worst = final[0], (worst, final[1])
        return self._result("no_value" if self._no_value else "sweep_done")

    def _sweep(self, shape: Shape, points: int) -> None:
        search = self._search
        span = self._space.reach(self._pair, shape)
        taus = np.linspace(*span, points).round(12).clip(*span).tolist()
        feasible = {tau: candidate for tau in taus if (candidate := self._at(shape, tau))}
        self._gaps |= len(feasible) < len(set(taus))
        vines = [candidate.edges for candidate in feasible.values()]
        figures: list[Figure] = search.figures(vines, search.sizes.live_points, Stream.LIVE_FIGURES)
        valued = [
            (tau, figure)
            for tau, figure in zip(feasible, figures, strict=True)
            if figure.failed_share < 1
        ]
        self._no_value |= len(valued) < len(figures)
        feasible = {tau: feasible[tau] for tau, _ in valued}
        figures = [figure for _, figure in valued]
        for candidate, figure in zip(feasible.values(), figures, strict=True):
            if search.objective.sign * (self._worst[1].estimate - figure.estimate) > 0:
                self._worst = (candidate, figure)
        self._curves.append(
            SweepCurve(
                family=shape.family,
                rotations=(180, 270) if shape.flipped else (0, 90),
                taus=tuple(feasible),
                estimates=tuple(figure.estimate for figure in figures),
                intervals=tuple(figure.interval for figure in figures),
            )
        )

    def _at(self, shape: Shape, tau: float) -> Candidate | None:
        selection = Selection((Choice(self._pair, shape, tau),))
        outcome = self._space.feasible(selection, exact=True)
        if outcome is None:
            return None
        reached = outcome.solved.get(self._pair)
        if reached is None:
            (reached,) = implied_taus(outcome.edges, [self._pair])
        return Candidate(selection, outcome.edges) if abs(reached - tau) <= SAMPLED_SLACK else None

    def _result(self, reason: str) -> TauSweepResult:
        worst, figure = self._worst
        result = selected_result(self._search, worst, (self._stated, figure), reason)
        warnings = list(result.warnings)
        if self._overrides:
            warnings.append("This pair is stated as known. The sweep sets that statement aside.")
        if self._gaps:
            warnings.append(
                "The other stated pairs rule out some values of tau; those are left out."
            )
        families = tuple(dict.fromkeys(curve.family for curve in self._curves))
        return TauSweepResult(
            **replace(result, warnings=tuple(warnings), families=families).fields_of(VineResult),
            between=tuple(self._context.problem.names[variable] for variable in self._pair),
            curves=tuple(self._curves),
        )
