"""What every search starts from, and how it turns a vine into figures and a result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.entries import pair_entry
from tailvine.analyses.result import Result
from tailvine.analyses.search.confirmation import confirm
from tailvine.analyses.search.effort import Effort
from tailvine.analyses.search.evaluation import Edges
from tailvine.analyses.search.figures import Figure, measure
from tailvine.analyses.search.guide import Guide
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.pilot import run_pilot
from tailvine.analyses.search.samples import Stream
from tailvine.analyses.search.space import Design, SearchSpace
from tailvine.analyses.search.tilt import Tilt, Tilts
from tailvine.analyses.search.verdict import limit_warnings, summary, verdict
from tailvine.analyses.search.weighted_figures import Tail
from tailvine.errors import NoValueError
from tailvine.joint.stated import caveats
from tailvine.vines.edge import Pair
from tailvine.vines.implied import tau_matrix

# Outputs with fewer distinct values than this share of the runs count as stepped.
_STEPPED = 0.5
_POINTS_FOR_A_TILT = 4096
# Below this probability a result is checked by `auto`.
_RARE = 2e-3


class Setting:
    def __init__(
        self, context: Context, objective: Objective, space: SearchSpace, budget: int | None
    ) -> None:
        self.context, self.objective, self.space = context, objective, space
        self.effort = Effort(context, objective, budget)
        context.begin("Measuring the stated dependence")
        self.pilot = run_pilot(context, objective, self.effort.scramble)
        size = min(self.effort.scramble, _POINTS_FOR_A_TILT)
        self._tilts = Tilts(context, objective, self.pilot.order, size, self.effort.affords)

    def tilt(self, vine: Edges) -> Tilt | None:
        return self._tilts.of(vine) if self.objective.weighted else None

    def guide(self) -> Guide:
        return Guide(self.context, self.objective, self.pilot, self.effort.scramble)

    def tail(self, vine: Edges, points: int, stream: Stream) -> Tail:
        return Tail(self.context, self._tilts.of(vine), self.pilot.order, vine, points, stream)

    def figures(self, vines: Sequence[Edges], points: int, stream: Stream) -> list[Figure]:
        if not self.objective.weighted:
            return measure(self.context, self.objective, self.pilot.order, vines, points, stream)
        limit, figures = self.context.problem.limit, []
        for vine in vines:
            tail, objective = self.tail(vine, points, stream), self._tilts.of(vine).objective
            figures.append(tail.figure(objective, limit.threshold if limit else None))
            if stream == Stream.FINAL_FIGURES:
                self.context.advance(len(figures) / len(vines))
        return figures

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

    def is_worse(self, figure: Figure, than: Figure) -> bool:
        return self.objective.figure_sign * (than.estimate - figure.estimate) > 0

    def entries(self, edges: Edges) -> list[dict[str, Any]]:
        names = self.context.problem.names

        def tie_family(pair: Pair) -> str:
            return next((s.family for s in self.space.shapes(pair) if s.reach == 1), "gaussian")

        in_order = {statement.pair: {"ordered": True} for statement in self.context.problem.orders}
        return [
            pair_entry(edge, names, tie_family(edge.pair)) | in_order.get(edge.pair, {})
            for edge in edges
        ]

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
        outcome = self.space.outcome(design, exact=True) if design.choices else problem.stated
        remarks = caveats(problem.statements, outcome, problem.names)
        found = [choice.pair for choice in design.choices]
        return self.described(found, edges, (stated, worst), stop_reason, remarks, cut_short)

    def described(
        self,
        found: Sequence[Pair],
        edges: Edges,
        figures: tuple[Figure, Figure],
        stop_reason: str,
        remarks: Sequence[str],
        cut_short: bool,
    ) -> Result:
        """`figures` are those as stated and under `edges`, of which the search chose `found`."""
        problem, (stated, worst) = self.context.problem, figures
        chosen = {pair: rank for rank, pair in enumerate(found)}
        as_stated = {edge.pair for edge in problem.stated.edges}
        # Stated pairs, then found ones in order of choice, then those that keep a statement true.
        ranks = [chosen.get(e.pair, -1 if e.pair in as_stated else len(chosen)) for e in edges]
        ordered = sorted(zip(ranks, edges, strict=True), key=lambda ranked: ranked[0])
        roles = [
            "stated" if r < 0 else "found" if r < len(chosen) else "holding" for r, _ in ordered
        ]
        judgement = verdict(problem.limit, self.objective, worst.interval)
        moved = len(roles) - roles.count("stated")
        # A search that could see nothing, or that met a model without values, clears no design.
        blind = not moved and (stop_reason == "budget" or self.pilot.distinct_share < _STEPPED)
        floored = self._orders_at_their_floor(edges)
        blind |= bool(floored)
        if judgement == "holds" and (blind or stop_reason in ("no_value", "stopped")):
            judgement = "undecided"
        sentence = summary(problem, self.objective, stated, worst, moved, judgement)
        return Result(
            summary=f"The budget ran out. {sentence}" if stop_reason == "budget" else sentence,
            estimate=worst.estimate,
            interval=worst.interval,
            warnings=(*remarks, *floored, *self.warnings(worst, stop_reason, cut_short)),
            details={
                **self.common_details(stated),
                "verdict": judgement,
                "stop_reason": stop_reason,
                "pairs": self.entries(tuple(edge for _, edge in ordered)),
                "pair_roles": roles,
                "implied_tau": tau_matrix(edges, problem.dimension, self.context.check),
            },
            arrays={"stated_curve": stated.curve, "worst_curve": worst.curve},
        )

    def _orders_at_their_floor(self, edges: Edges) -> list[str]:
        """A sentence for each ordered pair that the search could not make any less dependent."""
        problem, copulas = self.context.problem, {edge.pair: edge.copula for edge in edges}
        return [
            f"{problem.names[own.first]} <= {problem.names[own.second]} has the most negative dependence that the "
            "search can build for it. Others that keep the order may be worse."
            for own in problem.orders
            if own.path
            and set(own.pair) <= set(problem.active_inputs)
            and copulas.get(own.pair) == own.path.at(own.path.span[0])
        ]

    def common_details(self, stated: Figure) -> dict[str, Any]:
        objective = self.objective
        details = {
            "measure": objective.measure,
            "quantile": None if objective.is_probability else objective.level,
            "worst": objective.worst,
            "baseline": stated.estimate,
            "baseline_interval": stated.interval,
        }
        if objective.is_probability:
            return details | {"allowed_probability": objective.allowed_probability}
        return details | (
            {"beyond": "above" if objective.upper else "below"}
            if objective.measure == "shortfall"
            else {}
        )

    def confirmed(self, result: Result, vine: Edges, figure: Figure) -> Result:
        """A rare event gets a second opinion. Where that differs, the design is not cleared."""
        mass = figure.estimate if self.objective.is_probability else self.objective.mass
        if not self.objective.weighted or not mass < _RARE or figure.failed_share:
            return result
        check = confirm(
            self.context, self.objective, self.pilot.order, vine, figure, self.effort.runs_left
        )
        details = {**result.details, "confirmation": check and check.record()}
        if check is None:
            return replace(
                result,
                details=details,
                warnings=(*result.warnings, "auto could not confirm this figure."),
            )
        if check.agrees:
            return replace(result, details=details)
        if details["verdict"] == "holds":
            details["verdict"] = "undecided"
            result = replace(
                result, summary=result.summary.rpartition("; ")[0] + ", but a check disagrees."
            )
        return replace(result, details=details, warnings=(check.sentence(), *result.warnings))

    def warnings(self, worst: Figure, stop_reason: str, cut_short: bool) -> list[str]:
        name, warnings = (
            self.objective.name,
            limit_warnings(self.context.problem.limit, self.objective),
        )
        if worst.failed_share:
            warnings.append(
                f"Under this dependence {wording.percent(worst.failed_share, 2)} of the runs have no "
                "value. The estimate is that of the others; the interval allows for any outcome."
            )
        if worst.interval is None and worst.failed_share > 1e-12:
            warnings.append(f"Too few runs have a value to give this {name} an interval.")
        elif worst.interval is None and self.objective.measure == "shortfall":
            warnings.append(
                "The tail is so heavy that its mean has no interval, and may be infinite."
            )
        elif worst.interval is None:
            warnings.append(f"There were too few runs to give this {name} an interval.")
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
            warnings.append(f"The search ended at max_pairs; more pairs may make the {name} worse.")
        if stop_reason == "budget" or cut_short:
            warnings.append("The budget limited the search; a larger one may find a worse case.")
        return warnings
