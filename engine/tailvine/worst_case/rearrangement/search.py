"""The strategy `any`: the worst over all joint laws with these marginals that keep the groups."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.joint.input_groups import partition
from tailvine.joint.statements import Statement
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.results.requirement import Doubt
from tailvine.results.searches import ArrangementResult, OfWorstCase, SearchResult
from tailvine.worst_case.modes.frame import frames
from tailvine.worst_case.modes.probe import TooFewRuns
from tailvine.worst_case.rearrangement.across_groups import worst_law
from tailvine.worst_case.rearrangement.arranged import Arranged
from tailvine.worst_case.rearrangement.several_modes import by_modes
from tailvine.worst_case.rearrangement.sums import SumRearrangement
from tailvine.worst_case.rearrangement.swapping import SwapSearch
from tailvine.worst_case.reporting import limit_warnings, search_result, search_warnings
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.search import Search

_MOST_ROWS_KEPT = 1500
_ATTAINED = (
    "Under any dependence, the figure is one that an arrangement attains. Others may go further: only "
    "a sum, or a product of factors that keep their sign, in one input each, can be bracketed."
)
_ATTAINED_IN_GROUPS = OfWorstCase(
    "Under any dependence, the groups stay independent of each other. The figure is one that an "
    "arrangement inside them attains, and others may go further."
)
_IGNORED_IN_GROUPS = (
    "Under any dependence, the pairs and bounds stated inside unknown groups are ignored."
)
VINE_WENT_FURTHER = (
    "No arrangement went as far as a vine did, so the figure under any dependence is the vine's."
)
_OUTER_BOUND = (
    "Under any dependence, the figure is an outer bound that ignores the orders too. The worst that keeps "
    "them may be milder, so no arrangement is given."
)


def any_dependence(search: Search, stated: Figure, rival: Figure) -> ArrangementResult:
    """`rival` is the worst that a vine is known to attain; no result is milder than that."""
    search.context.begin("Rearranging the inputs")
    arrange = _inside_groups if is_grouped(search.context.problem) else _all_together
    return arrange(search, stated, rival)


def is_grouped(problem: Problem) -> bool:
    """Whether some inputs stay independent of the others under any dependence, as counts do."""
    return bool(problem.groups or problem.in_blocks.intersection(problem.active_inputs))


def open_statements(problem: Problem) -> list[Statement]:
    """Those inside the groups of unknown dependence."""
    free = {member for members in problem.unknown_groups for member in members}
    groups = (group.members for group in partition(problem.groups, problem.dimension))
    inside = {member for members in groups if free.intersection(members) for member in members}
    return [statement for statement in problem.statements if statement.first in inside]


def _runs(search: Search) -> float:
    """Half is spared for the arrangement that keeps the statements."""
    return search.sizes.runs_left / (2 if open_statements(search.context.problem) else 1)


def _inside_groups(search: Search, stated: Figure, rival: Figure) -> ArrangementResult:
    problem = search.context.problem
    ignored = [statement for statement in open_statements(problem) if not statement.order]
    kept = [statement for statement in problem.statements if statement not in ignored]
    warnings = [_IGNORED_IN_GROUPS] * bool(ignored)
    figure, cases = rival, None
    if ways := frames(problem, kept, search.pilot.order):
        figure, cases, _, _ = worst_law(search, ways, rival.estimate, _runs(search))
        warnings.append(_ATTAINED_IN_GROUPS)
    warnings += search_warnings(search, figure, stop_reason="", cut_short=False)
    if len(ignored) < len(open_statements(problem)):
        warnings.append("Under any dependence, ordered inputs keep their stated joint law.")
    estimate, interval = figure.estimate, figure.interval
    if search.is_worse(rival, figure):
        estimate = rival.estimate
        warnings += [VINE_WENT_FURTHER] * (
            not (interval and interval[0] <= estimate <= interval[1])
        )
    interval = interval and (min(interval[0], estimate), max(interval[1], estimate))
    result = search_result(search, stated, estimate, interval)
    grounds = result.grounds.doubting(Doubt.SEARCH_INCOMPLETE, bool(problem.unknown_groups))
    return _finished(search, replace(result, grounds=grounds), "attained", warnings, cases)


def _all_together(search: Search, stated: Figure, rival: Figure) -> ArrangementResult:
    problem, objective = search.context.problem, search.objective
    found = (
        _arranged(search, rival)
        if problem.active_inputs
        else Arranged(stated.estimate, None, np.zeros((problem.dimension, 1)))
    )
    warnings = [
        *limit_warnings(problem.limit, objective),
        found.remark or (_ATTAINED if found.bracket is None else ""),
    ]
    if problem.statements:
        warnings.insert(0, "Under any dependence, the stated pairs and bounds are ignored.")
    if problem.orders:
        warnings.append(_OUTER_BOUND)
    if search.is_worse(rival, rival._replace(estimate=found.estimate)):
        ends = (*(found.bracket or ()), rival.estimate)
        found = found._replace(
            estimate=rival.estimate, bracket=found.bracket and (min(ends), max(ends))
        )
        if found.bracket is None:
            warnings.append(VINE_WENT_FURTHER)
    result = search_result(search, stated, found.estimate, found.bracket)
    grounds = result.grounds._replace(span=found.bracket or (found.estimate, found.estimate))
    # An arrangement that passes shows nothing of those that were not tried.
    grounds = grounds.doubting(Doubt.SEARCH_INCOMPLETE, found.bracket is None)
    grounds = grounds.doubting(Doubt.OUTER_BOUND, problem.orders)
    kind = "attained" if found.bracket is None else "bracket"
    cases = None if problem.orders else found.scores
    return _finished(search, replace(result, grounds=grounds), kind, warnings, cases)


def _finished(
    search: Search, result: SearchResult, kind: str, warnings: list[str], cases: Floats | None
) -> ArrangementResult:
    problem = search.context.problem
    result = replace(result, strategy="any", warnings=tuple(filter(None, warnings)))
    return ArrangementResult(
        **result.fields_of(SearchResult),
        kind=kind,
        arranged_inputs=tuple(
            problem.names[v] for v in search.pilot.order if v in problem.active_inputs
        ),
        arrangement=None if cases is None else cases.T[:: -(-cases.shape[1] // _MOST_ROWS_KEPT)],
    )


def _arranged(search: Search, rival: Figure) -> Arranged:
    context, problem = search.context, search.context.problem
    separation = problem.model.separation(frozenset(problem.active_inputs))
    if separation is not None:
        # Its terms are tried far out in the tails, where a run without a value matters to nothing.
        failed = context.failed_runs
        terms = SumRearrangement(context, search.objective, separation, search.sizes.runs_left / 2)
        context.failed_runs = failed
        if terms.usable and (found := terms.worst()):
            return found
    if problem.orders:
        raise AnalysisError(
            "Rearranging the inputs would break their order, and gives this model no outer bound."
        )
    objective, last = search.objective, context.model_runs + _runs(search)
    packed = None
    if objective.measure != "shortfall" or objective.sign == objective.inward:
        # A budget that is too small to find the modes may still do for swaps.
        with suppress(TooFewRuns):
            packed = by_modes(context, objective, rival.estimate, _runs(search) / 3)
    swapped = SwapSearch(context, objective, last - context.model_runs).worst()
    return min(swapped, packed or swapped, key=lambda own: objective.figure_sign * own.estimate)
