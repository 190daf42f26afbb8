"""Runs a strategy within its budget: one way or both, on the model or on a surrogate."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from tailvine.analyses.context import Context
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.effort import least_budget
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.options import SearchOptions
from tailvine.analyses.search.stand_in import on_surrogate, usual_budget
from tailvine.analyses.search.telling import told
from tailvine.errors import AnalysisError


class Strategy(NamedTuple):
    """`run` takes an objective and a budget. It needs `stages` times the budget of a greedy search."""

    run: Callable[[Context, Objective, int | None], Result]
    stages: int


def budget_of(options: SearchOptions, problem: Problem) -> int:
    """0 for none."""
    return options.budget or (options.surrogate != "never" and usual_budget(problem)) or 0


def search(
    context: Context, options: SearchOptions, objective: Objective, strategy: Strategy
) -> Result:
    if options.best_case:
        strategy = Strategy(
            lambda *arguments: _both_ways(one_way, *arguments), 2 * (one_way := strategy).stages
        )
    budget = budget_of(options, context.problem) or None
    too_small = budget is not None and budget < strategy.stages * least_budget(objective)
    if budget is not None and (
        options.surrogate == "always" or (too_small and options.surrogate != "never")
    ):
        return on_surrogate(context, objective, budget, strategy.run, strategy.stages)
    if too_small:
        raise AnalysisError(
            f"A budget of {budget:,} runs is too small to search this {objective.name} without a "
            f"surrogate. Allow at least {strategy.stages * least_budget(objective):,}, or a surrogate."
        )
    return strategy.run(context, objective, budget)


def _both_ways(
    strategy: Strategy, context: Context, objective: Objective, budget: int | None
) -> Result:
    half = budget and budget // 2
    worst = strategy.run(context, objective, half)
    context.publish(worst)
    try:
        with context.working_on(context.problem, "Best case"):
            best = strategy.run(context, objective.best_case(), half)
    except AnalysisError as error:
        return replace(worst, warnings=(*worst.warnings, f"There is no best case. {error}"))
    details: dict[str, Any] = {
        **worst.details,
        "best": {
            "estimate": best.estimate,
            "interval": best.interval,
            "pairs": best.details["pairs"],
        },
        "range": sorted(end for end in (best.estimate, worst.estimate) if end is not None),
    }
    if "rungs" in details:
        mildest = {rung["rung"]: rung for rung in best.details["rungs"]}
        details["rungs"] = [
            {
                **rung,
                **{
                    f"best_{key}": mildest.get(rung["rung"], {}).get(key)
                    for key in ("estimate", "interval")
                },
            }
            for rung in details["rungs"]
        ]
    doubts = [
        f"Best case: {own}"
        for own in best.warnings
        if own not in worst.warnings and "worse" not in own
    ]
    return told(
        context.problem,
        objective,
        replace(worst, details=details, warnings=(*worst.warnings, *doubts)),
    )
