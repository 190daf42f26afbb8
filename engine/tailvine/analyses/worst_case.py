"""The `worst_case` method: its options, and the strategy that they select."""

from functools import partial
from typing import Any, Literal

from pydantic import Field

from tailvine.analyses.fields import Count
from tailvine.analyses.method import Method
from tailvine.analyses.options.searching import CAVEAT, RAREST_PLAIN, SearchOptions
from tailvine.errors import InputError
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.requirement import Grounds
from tailvine.results.searches import (
    ArrangementResult,
    DenseResult,
    GreedyResult,
    GridResult,
    SearchResult,
)
from tailvine.worst_case.conclusion import AS_STATED, with_attained
from tailvine.worst_case.dense.pruning import pruned_vine
from tailvine.worst_case.dense.search import DenseSearch
from tailvine.worst_case.greedy.search import GreedySearch
from tailvine.worst_case.grid.points import GridKind
from tailvine.worst_case.grid.search import GridSearch
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.search import any_dependence
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import DEFAULT_FAMILIES, SearchSpace
from tailvine.worst_case.strategy import Strategy

_OF_A_GRID: dict[str, Any] = {"only_with": ["strategy", "grid"]}
_STAGES = {"greedy": 1, "grid": 1, "dense": 2, "any": 8}


class WorstCaseOptions(SearchOptions):
    strategy: Literal["greedy", "dense", "any", "grid"] = Field(
        "greedy",
        title="Strategy",
        description="greedy adds one pair at a time; dense then tunes all pairs; any allows every joint "
        "law; grid tries fixed points, by default with Gaussian pairs.",
    )
    grid: GridKind = Field(
        "latin_hypercube",
        title="Grid",
        description="How the points are laid out in tau. Vertices are each pair's bounds and its tau nearest 0.",
        json_schema_extra=_OF_A_GRID,
    )
    grid_size: Count | None = Field(
        None,
        ge=2,
        le=100_000,
        title="Grid points",
        description="The most points, for each family and structure.",
        examples=["1,000, or what the budget allows"],
        json_schema_extra=_OF_A_GRID,
    )
    random_structures: Count = Field(
        0,
        ge=0,
        le=100,
        title="Random structures",
        description="Repeat the grid on this many random vine structures.",
        json_schema_extra=_OF_A_GRID,
    )

    def check(self, problem: Problem) -> None:
        super().check(problem)
        plain = self.resolved(problem).measure == "quantile" and (
            RAREST_PLAIN <= (self.quantile or 0) <= 1 - RAREST_PLAIN
        )
        if self.strategy == "grid" and not plain:
            raise InputError(
                f"A grid searches only a quantile from {RAREST_PLAIN:g} to {1 - RAREST_PLAIN:g}. "
                "Choose another strategy.",
                "strategy",
            )


def _run_strategy(
    options: WorstCaseOptions, context: Context, objective: Objective, budget: int | None
) -> SearchResult:
    strategy, problem = options.strategy, context.problem
    space = SearchSpace(
        context,
        problem.statements,
        options.families or (("gaussian",) if strategy == "grid" else DEFAULT_FAMILIES),
    )
    first = budget and budget // _STAGES[strategy]
    search = Search(context, objective, space, first)
    if strategy == "grid":
        return GridSearch(search, options.max_pairs, options.random_structures).run(
            options.grid, options.grid_size
        )
    rest = (budget or 0) - (first or 0)
    if strategy == "any":
        (stated,) = search.final_figures([problem.stated.edges]) or [
            search.live_figure(problem.stated.edges)
        ]
        search.sizes.allow(rest)
        found = any_dependence(search, stated, stated)
        grounds = Grounds(found.grounds.requirement, stated.interval)
        return with_attained(search, found, stated.estimate, grounds, AS_STATED, found)
    greedy = GreedySearch(search, options.max_pairs, pruned_vine if options.prune else None)
    result = greedy.run()
    search.sizes.allow(rest)
    return result if strategy == "greedy" else DenseSearch(search, greedy, result).run()


def find_worst_case(context: Context, options: WorstCaseOptions) -> SearchResult:
    """By the strategy that the options name."""
    objective = options.objective(context.problem)
    if options.strategy == "grid":
        objective = objective._replace(weighted=False)
    strategy = Strategy(partial(_run_strategy, options), _STAGES[options.strategy])
    run = options.run_and_prove if options.strategy == "any" else options.run
    return run(context, objective, strategy)


METHOD = Method(
    name="worst_case",
    label="Worst case",
    description="Searches by one strategy for the dependence that makes a measure of risk worst.",
    options=WorstCaseOptions,
    run=find_worst_case,
    results=(GridResult, DenseResult, GreedyResult, ArrangementResult),
    expected_runs=lambda options, problem: options.expected_runs(
        problem, proves=options.strategy == "any"
    ),
    blank_details={"baseline": None, "pairs": []},
    caveat=CAVEAT,
    explores=True,
)
