"""The strategy `any`: the worst over all joint laws with these marginals."""

from dataclasses import replace

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.results.requirement import Doubt
from tailvine.results.searches import ArrangementResult, SearchResult
from tailvine.worst_case.rearrangement.arranged import Arranged
from tailvine.worst_case.rearrangement.sums import SumRearrangement
from tailvine.worst_case.rearrangement.swapping import SwapSearch
from tailvine.worst_case.reporting import limit_warnings, search_result
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.search import Search

_MOST_ROWS_KEPT = 1500
_ATTAINED = (
    "Under any dependence, the figure is one that an arrangement attains. Others may go further: only "
    "a sum, or a product of factors that keep their sign, in one input each, can be bracketed."
)
_OUTER_BOUND = (
    "Under any dependence, the figure is an outer bound that ignores the orders too. The worst that keeps "
    "them may be milder, so no arrangement is given."
)


def any_dependence(search: Search, stated: Figure, rival: Figure) -> ArrangementResult:
    """`rival` is the worst that a vine is known to attain; no result is milder than that."""
    problem, objective = search.context.problem, search.objective
    search.context.begin("Rearranging the inputs")
    if problem.in_blocks.intersection(problem.active_inputs):
        raise AnalysisError("Rearranging the inputs would break the total of their counts.")
    found = (
        _arranged(search)
        if problem.active_inputs
        else Arranged(stated.estimate, None, np.zeros((problem.dimension, 1)))
    )
    warnings = [
        *limit_warnings(problem.limit, objective),
        found.remark or _ATTAINED * (found.bracket is None),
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
            warnings.append(
                "No arrangement went as far as a vine did, so the figure under any dependence is the vine's."
            )
    result = search_result(search, stated, found.estimate, found.bracket)
    grounds = result.grounds._replace(span=found.bracket or (found.estimate, found.estimate))
    # An arrangement that passes shows nothing of those that were not tried.
    grounds = grounds.doubting(Doubt.SEARCH_INCOMPLETE, found.bracket is None)
    grounds = grounds.doubting(Doubt.OUTER_BOUND, problem.orders)
    result = replace(
        result, strategy="any", grounds=grounds, warnings=tuple(filter(None, warnings))
    )
    rows = found.scores.T[:: -(-found.scores.shape[1] // _MOST_ROWS_KEPT)]
    return ArrangementResult(
        **result.fields_of(SearchResult),
        kind="attained" if found.bracket is None else "bracket",
        arranged_inputs=tuple(
            problem.names[v] for v in search.pilot.order if v in problem.active_inputs
        ),
        arrangement=None if problem.orders else rows,
    )


def _arranged(search: Search) -> Arranged:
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
    return SwapSearch(context, search.objective, search.sizes.runs_left).worst()
