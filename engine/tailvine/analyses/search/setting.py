"""What every search starts from, and how it turns a vine into figures and a result."""

from collections.abc import Sequence
from typing import Any

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.entries import pair_entry
from tailvine.analyses.result import Result
from tailvine.analyses.search.effort import Effort
from tailvine.analyses.search.evaluation import Edges
from tailvine.analyses.search.figures import Figure, measure
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.pilot import run_pilot
from tailvine.analyses.search.samples import Stream
from tailvine.analyses.search.space import Design, SearchSpace
from tailvine.analyses.search.verdict import limit_warnings, summary, verdict
from tailvine.errors import NoValueError
from tailvine.joint.stated import caveats
from tailvine.vines.edge import Pair
from tailvine.vines.implied import tau_matrix

# Outputs with fewer distinct values than this share of the runs count as stepped.
_STEPPED = 0.5


class Setting:
    def __init__(
        self, context: Context, objective: Objective, space: SearchSpace, budget: int | None
    ) -> None:
        self.context, self.objective, self.space = context, objective, space
        self.effort = Effort(context, objective, budget)
        self.effort.require_enough()
        context.begin("Measuring the stated dependence")
        self.pilot = run_pilot(context, objective, self.effort.scramble)

    def figures(self, vines: Sequence[Edges], points: int, stream: Stream) -> list[Figure]:
        return measure(self.context, self.objective, self.pilot.order, vines, points, stream)

    def live_figure(self, vine: Edges) -> Figure:
        (figure,) = self.figures([vine], self.effort.live_points, Stream.LIVE_FIGURES)
        if figure.failed_share == 1:
            raise NoValueError
        return figure

    def final_figures(self, vines: Sequence[Edges]) -> list[Figure]:
        """On a larger fresh sample; none if the budget leaves no room for one."""
        points = self.effort.final_points(len(vines))
        if not points:
            return []
        self.context.begin("Confirming on a fresh sample")
        return self.figures(vines, points, Stream.FINAL_FIGURES)

    def entries(self, edges: Edges) -> list[dict[str, Any]]:
        names = self.context.problem.names

        def tie_family(pair: Pair) -> str:
            return next((s.family for s in self.space.shapes(pair) if s.reach == 1), "gaussian")

        return [pair_entry(edge, names, tie_family(edge.pair)) for edge in edges]

    def result(
        self,
        design: Design,
        edges: Edges,
        stated: Figure,
        worst: Figure,
        stop_reason: str,
        cut_short: bool = False,
    ) -> Result:
        problem = self.context.problem
        chosen = {choice.pair: rank for rank, choice in enumerate(design.choices)}
        as_stated = {edge.pair for edge in problem.stated.edges}
        # Stated pairs, then found ones in order of choice, then those that keep a statement true.
        ranks = [chosen.get(e.pair, -1 if e.pair in as_stated else len(chosen)) for e in edges]
        ordered = sorted(zip(ranks, edges, strict=True), key=lambda ranked: ranked[0])
        roles = [
            "stated" if r < 0 else "found" if r < len(chosen) else "holding" for r, _ in ordered
        ]
        judgement = verdict(problem.limit, self.objective, worst)
        moved = len(roles) - roles.count("stated")
        # A search that could see nothing, or that met a model without values, clears no design.
        blind = not moved and (stop_reason == "budget" or self.pilot.distinct_share < _STEPPED)
        if judgement == "holds" and (blind or stop_reason == "no_value"):
            judgement = "undecided"
        sentence = summary(problem, self.objective, stated, worst, moved, judgement)
        return Result(
            summary=f"The budget ran out. {sentence}" if stop_reason == "budget" else sentence,
            estimate=worst.estimate,
            interval=worst.interval,
            warnings=self._warnings(design, worst, stop_reason, cut_short),
            details={
                "measure": "quantile",
                "quantile": self.objective.level,
                "worst": self.objective.worst,
                "baseline": stated.estimate,
                "baseline_interval": stated.interval,
                "verdict": judgement,
                "stop_reason": stop_reason,
                "pairs": self.entries(tuple(edge for _, edge in ordered)),
                "pair_roles": roles,
                "implied_tau": tau_matrix(edges, problem.dimension, self.context.check),
            },
            arrays={"stated_curve": stated.curve, "worst_curve": worst.curve},
        )

    def _warnings(
        self, design: Design, worst: Figure, stop_reason: str, cut_short: bool
    ) -> tuple[str, ...]:
        problem = self.context.problem
        outcome = self.space.outcome(design, exact=True) if design.choices else problem.stated
        warnings = caveats(problem.statements, outcome, problem.names)
        warnings += limit_warnings(problem.limit, self.objective)
        if worst.failed_share:
            warnings.append(
                f"Under this dependence {wording.percent(worst.failed_share, 2)} of the runs have no "
                "value. The estimate is that of the others; the interval allows for any outcome."
            )
        if worst.interval is None:
            warnings.append("Too few runs have a value to give this quantile an interval.")
        if self.pilot.distinct_share < _STEPPED:
            warnings.append(
                "The output is flat or moves in steps: many runs give the same value. The search "
                "sees only changes of dependence that move the quantile to another step."
            )
        if stop_reason == "no_value":
            warnings.append(
                "The search led to a tie under which no run has a value, such as 1/(a - b) with a = b. "
                "The quantile may be unbounded near it."
            )
        if stop_reason == "max_pairs":
            warnings.append(
                "The search ended at max_pairs; more pairs may make the quantile worse."
            )
        if stop_reason == "budget" or cut_short:
            warnings.append("The budget limited the search; a larger one may find a worse case.")
        return tuple(warnings)
