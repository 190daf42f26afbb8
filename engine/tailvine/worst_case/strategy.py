"""Runs a strategy within its budget: one way or both, on the model or on a surrogate."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from tailvine.errors import AnalysisError
from tailvine.problem.context import Context
from tailvine.results.searches import BestCase, LadderResult, OfWorstCase, SearchResult
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.on_surrogate.rounds import on_surrogate
from tailvine.worst_case.sampling.sizes import least_budget


class Strategy(NamedTuple):
    """`run` takes an objective and a budget. It needs `stages` times the budget of a greedy search."""

    run: Callable[[Context, Objective, int | None], SearchResult]
    stages: int


def within_budget(
    context: Context, objective: Objective, strategy: Strategy, budget: int | None, surrogate: str
) -> SearchResult:
    """`surrogate` is "always", "never", or "if_needed": where the budget is too small for the model itself."""
    too_small = budget is not None and budget < strategy.stages * least_budget(objective)
    if budget is not None and (surrogate == "always" or (too_small and surrogate != "never")):
        return on_surrogate(context, objective, budget, strategy.run, strategy.stages)
    if too_small:
        raise AnalysisError(
            f"A budget of {budget:,} runs is too small to search this {objective.name} without a "
            f"surrogate. Allow at least {strategy.stages * least_budget(objective):,}, or a surrogate."
        )
    return strategy.run(context, objective, budget)


def both_ways(strategy: Strategy) -> Strategy:
    """It also searches for the best case, on half of the budget."""
    return Strategy(partial(_with_best_case, strategy), 2 * strategy.stages)


def _with_best_case(
    strategy: Strategy, context: Context, objective: Objective, budget: int | None
) -> SearchResult:
    half = budget and budget // 2
    worst = strategy.run(context, objective, half)
    context.publish(worst)
    try:
        with context.working_on(context.problem, "Best case"):
            best = strategy.run(context, objective.best_case(), half)
    except AnalysisError as error:
        return replace(worst, warnings=(*worst.warnings, f"There is no best case. {error}"))
    if isinstance(worst, LadderResult) and isinstance(best, LadderResult):
        rungs = tuple(
            replace(
                own,
                both_ways=True,
                best_estimate=mildest.estimate if mildest else None,
                best_interval=mildest.interval if mildest else None,
            )
            for own, mildest in zip_longest(worst.rungs, best.rungs[: len(worst.rungs)])
            if own
        )
        worst = replace(worst, rungs=rungs)
    assert best.estimate is not None and worst.estimate is not None
    others = [
        w for w in best.warnings if w not in worst.warnings and not isinstance(w, OfWorstCase)
    ]
    return replace(
        worst,
        best=BestCase(estimate=best.estimate, interval=best.interval, pairs=best.pairs),
        range=(min(best.estimate, worst.estimate), max(best.estimate, worst.estimate)),
        warnings=(*worst.warnings, *(f"Best case: {own}" for own in others)),
    )
