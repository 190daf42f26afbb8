"""Turns what a search found into a result, with its doubts and warnings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from tailvine import wording
from tailvine.copulas.families import FAMILIES
from tailvine.joint.entries import Entry, pair_entry
from tailvine.joint.stated import caveats
from tailvine.numerics.frozen import frozen
from tailvine.problem.problem import Problem
from tailvine.results.requirement import Doubt, Grounds, Limit
from tailvine.results.searches import OfBudget, OfMaxPairs, OfWorstCase, SearchResult, VineResult
from tailvine.vines.edge import Edge, Pair
from tailvine.vines.implied import tau_matrix
from tailvine.wording import Interval
from tailvine.worst_case.objective import Objective, toward_failure
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import Candidate

# Outputs with fewer distinct values than this share of the runs count as stepped.
_STEPPED = 0.5


def entries_of(search: Search, edges: Iterable[Edge]) -> tuple[Entry, ...]:
    """As `[[pairs]]` entries. A tie is written in a family that its pair may have."""
    problem = search.context.problem

    def tie_family(pair: Pair) -> str:
        return next((s.family for s in search.space.shapes(pair) if s.reach == 1), "gaussian")

    in_order = {statement.pair: {"ordered": True} for statement in problem.orders}
    return tuple(
        pair_entry(edge, problem.names, tie_family(edge.pair)) | in_order.get(edge.pair, {})
        for edge in edges
    )


def search_result(
    search: Search, stated: Figure, estimate: float, interval: Interval | None
) -> SearchResult:
    """What every strategy reports. It is judged on its interval, and has no doubts yet."""
    objective = search.objective
    return SearchResult(
        estimate=estimate,
        interval=interval,
        grounds=Grounds(objective.requirement(search.context.problem.limit), interval),
        measure=objective.measure,
        quantile=None if objective.is_probability else objective.level,
        worst=objective.worst,
        allowed_probability=objective.allowed_probability,
        beyond=("above" if objective.upper else "below")
        if objective.measure == "shortfall"
        else None,
        baseline=stated.estimate,
        baseline_interval=stated.interval,
        pairs=(),
    )


def selected_result(
    search: Search,
    found: Candidate,
    figures: tuple[Figure, Figure],
    stop_reason: str,
    cut_short: bool = False,
) -> VineResult:
    """The `vine_result` of a candidate."""
    problem, choices = search.context.problem, found.selection.choices
    outcome = search.space.outcome(found.selection, exact=True) if choices else problem.stated
    remarks = caveats(problem.statements, outcome, problem.names)
    pairs = [choice.pair for choice in choices]
    return vine_result(search, pairs, found.edges, figures, stop_reason, cut_short).warning(
        *remarks
    )


def vine_result(
    search: Search,
    found: Sequence[Pair],
    edges: Edges,
    figures: tuple[Figure, Figure],
    stop_reason: str,
    cut_short: bool,
) -> VineResult:
    """`figures` are those as stated and under `edges`, of which the search chose `found`."""
    problem, (stated, worst) = search.context.problem, figures
    chosen = {pair: rank for rank, pair in enumerate(found)}
    as_stated = {edge.pair for edge in problem.stated.edges}
    # Stated pairs, then found ones in order of choice, then those that keep a statement true.
    ranks = [chosen.get(e.pair, -1 if e.pair in as_stated else len(chosen)) for e in edges]
    ordered = sorted(zip(ranks, edges, strict=True), key=lambda ranked: ranked[0])
    roles = ["stated" if r < 0 else "found" if r < len(chosen) else "holding" for r, _ in ordered]
    floored = _orders_at_their_floor(problem, edges)
    blind = set(roles) <= {"stated"} and (
        stop_reason == "budget" or search.pilot.distinct_share < _STEPPED
    )
    incomplete = blind or floored or stop_reason in ("no_value", "stopped")
    result = search_result(search, stated, worst.estimate, worst.interval)
    result = replace(
        result,
        grounds=result.grounds.doubting(Doubt.SEARCH_INCOMPLETE, incomplete),
        warnings=(*floored, *search_warnings(search, worst, stop_reason, cut_short)),
        pairs=entries_of(search, (edge for _, edge in ordered)),
    )
    return VineResult(
        **result.fields_of(SearchResult),
        stop_reason=stop_reason,
        families=_families_tried(search),
        pair_roles=tuple(roles),
        implied_tau=frozen(tau_matrix(edges, problem.dimension, search.context.check)),
        stated_curve=stated.curve,
        worst_curve=worst.curve,
    )


def _families_tried(search: Search) -> tuple[str, ...]:
    pairs = search.space.open_pairs(search.pilot.order)
    # Pairs without bounds all have the same ones.
    differing = [pair for pair in pairs if pair in search.space.bounded]
    differing += [pair for pair in pairs if pair not in search.space.bounded][:1]
    shapes = (shape for pair in differing for shape in search.space.shapes(pair))
    return tuple(dict.fromkeys(shape.family for shape in shapes if shape.family in FAMILIES))


def _orders_at_their_floor(problem: Problem, edges: Edges) -> list[str]:
    """A sentence for each ordered pair that the search could not make any less dependent."""
    copulas = {edge.pair: edge.copula for edge in edges}
    return [
        OfWorstCase(
            f"{problem.names[own.first]} <= {problem.names[own.second]} has the most negative dependence that the "
            "search can build for it. Others that keep the order may be worse."
        )
        for own in problem.orders
        if own.path
        and set(own.pair) <= set(problem.active_inputs)
        and copulas.get(own.pair) == own.path.at(own.path.span[0])
    ]


def limit_warnings(limit: Limit | None, objective: Objective) -> list[str]:
    """Where the quantile that was asked for has little to do with the limit."""
    if limit is None or objective.reversed or objective.is_probability:
        return []
    if objective.worst != toward_failure(limit):
        return [
            f"The search looked for the {objective.worst} quantile, away from the limit, so it "
            f'gives no verdict. For one, set worst = "{toward_failure(limit)}".'
        ]
    allowed = objective.level if objective.worst == "lowest" else 1 - objective.level
    if allowed > 0.5:
        return [
            f"This quantile lies on the safe side of the output: the limit holds for it even if "
            f"{wording.percent(allowed)} of the cases fail. Did you mean {1 - objective.level:g}?"
        ]
    return []


def search_warnings(search: Search, worst: Figure, stop_reason: str, cut_short: bool) -> list[str]:
    """On the figure, the model and the way the search ended."""
    name = search.objective.name
    warnings = limit_warnings(search.context.problem.limit, search.objective)
    if worst.failed_share:
        warnings.append(
            f"Under this dependence {wording.percent(worst.failed_share, 2)} of the runs have no "
            "value. The estimate is that of the others; the interval allows for any outcome."
        )
    if worst.interval is None and worst.failed_share > 1e-12:
        warnings.append(f"Too few runs have a value to give this {name} an interval.")
    elif worst.interval is None and search.objective.measure == "shortfall":
        warnings.append("The tail is so heavy that its mean has no interval, and may be infinite.")
    elif worst.interval is None:
        warnings.append(f"There were too few runs to give this {name} an interval.")
    if search.pilot.distinct_share < _STEPPED:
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
            OfMaxPairs(f"The search ended at max_pairs; more pairs may make the {name} worse.")
        )
    if stop_reason == "budget" or cut_short:
        warnings.append(
            OfBudget("The budget limited the search; a larger one may find a worse case.")
        )
    return warnings
