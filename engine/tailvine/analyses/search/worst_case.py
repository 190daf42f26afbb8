"""The `worst_case` method: its options, and the strategy that they select."""

from functools import partial
from typing import Any, Literal

from pydantic import Field

from tailvine.analyses.context import Context
from tailvine.analyses.fields import Count
from tailvine.analyses.method import Method
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.arrangement.search import any_dependence
from tailvine.analyses.search.dense.search import DenseSearch
from tailvine.analyses.search.greedy import GreedySearch
from tailvine.analyses.search.grid import GridSearch
from tailvine.analyses.search.grid_points import GridKind
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.options import CAVEAT, DEFAULT_FAMILIES, RAREST_PLAIN, SearchOptions
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.space import SearchSpace
from tailvine.analyses.search.strategies import Strategy, budget_of, search
from tailvine.errors import InputError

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
        plain = (
            self.measure == "quantile" and RAREST_PLAIN <= (self.quantile or 0) <= 1 - RAREST_PLAIN
        )
        if self.strategy == "grid" and not plain:
            raise InputError(
                f"A grid searches only a quantile from {RAREST_PLAIN:g} to {1 - RAREST_PLAIN:g}. "
                "Choose another strategy.",
                "strategy",
            )


def _run_strategy(
    options: WorstCaseOptions, context: Context, objective: Objective, budget: int | None
) -> Result:
    strategy, problem = options.strategy, context.problem
    space = SearchSpace(
        context,
        problem.statements,
        options.families or (("gaussian",) if strategy == "grid" else DEFAULT_FAMILIES),
    )
    first = budget and budget // _STAGES[strategy]
    setting = Setting(context, objective, space, first)
    if strategy == "grid":
        return GridSearch(setting, options.max_pairs, options.random_structures).run(
            options.grid, options.grid_size
        )
    rest = (budget or 0) - (first or 0)
    if strategy == "any":
        (stated,) = setting.final_figures([problem.stated.edges]) or [
            setting.live_figure(problem.stated.edges)
        ]
        setting.effort.allow(rest)
        return any_dependence(setting, stated, stated)
    greedy = GreedySearch(setting, options.max_pairs)
    result = greedy.run()
    setting.effort.allow(rest)
    return result if strategy == "greedy" else DenseSearch(setting, greedy, result).run()


def _run(context: Context, options: WorstCaseOptions) -> Result:
    objective = options.objective(context.problem)
    if options.strategy == "grid":
        objective = objective._replace(weighted=False)
    return search(
        context,
        options,
        objective,
        Strategy(partial(_run_strategy, options), _STAGES[options.strategy]),
    )


WORST_CASE = Method(
    name="worst_case",
    label="Worst case",
    description="Searches by one strategy for the dependence that makes a measure of risk worst.",
    options=WorstCaseOptions,
    run=_run,
    expected_runs=budget_of,
    blank_details={"baseline": None, "pairs": []},
    caveat=CAVEAT,
    explores=True,
)
