"""The `worst_case` method: its options, and the strategy that they select."""

from typing import Literal

from pydantic import Field

from tailvine.analyses.context import Context
from tailvine.analyses.fields import Count, Families
from tailvine.analyses.method import Method
from tailvine.analyses.result import Result
from tailvine.analyses.search.greedy import GreedySearch
from tailvine.analyses.search.grid import GridSearch
from tailvine.analyses.search.grid_points import GridKind
from tailvine.analyses.search.quantile_options import CAVEAT, DEFAULT_FAMILIES, QuantileOptions
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.space import SearchSpace


class WorstCaseOptions(QuantileOptions):
    strategy: Literal["greedy", "grid"] = Field(
        "greedy",
        title="Strategy",
        description="greedy adds one pair at a time; grid tries all pairs at once, at fixed points.",
    )
    families: Families | None = Field(
        None,
        title="Families",
        description="The copula families to try, with their rotations. Student has 4 degrees of freedom.",
        examples=["greedy: Gaussian, Clayton, Gumbel, Frank and Joe; grid: Gaussian"],
    )
    max_pairs: Count | None = Field(
        None,
        ge=1,
        title="Most pairs",
        description="The most pairs that the search may make dependent.",
        examples=["greedy: 10, or enough to link all inputs; grid: all"],
    )
    budget: Count | None = Field(
        None,
        ge=1,
        le=10**15,
        title="Budget",
        description="The most model runs, in all. A 5 % quantile needs 3,072 or more; a rarer one, more.",
        examples=["no limit"],
    )
    grid: GridKind = Field(
        "latin_hypercube",
        title="Grid",
        description="How the points are laid out in tau. Vertices are each pair's bounds and its tau nearest 0.",
        json_schema_extra={"only_with": ["strategy", "grid"]},
    )
    grid_size: Count | None = Field(
        None,
        ge=2,
        le=100_000,
        title="Grid points",
        description="The most points, for each family and structure.",
        examples=["1,000, or what the budget allows"],
        json_schema_extra={"only_with": ["strategy", "grid"]},
    )
    random_structures: Count = Field(
        0,
        ge=0,
        le=100,
        title="Random structures",
        description="Repeat the grid on this many random vine structures.",
        json_schema_extra={"only_with": ["strategy", "grid"]},
    )


def _run(context: Context, options: WorstCaseOptions) -> Result:
    greedy = options.strategy == "greedy"
    families = options.families or (DEFAULT_FAMILIES if greedy else ("gaussian",))
    space = SearchSpace(context, context.problem.statements, families)
    setting = Setting(context, options.objective(context.problem), space, options.budget)
    if greedy:
        return GreedySearch(setting, options.max_pairs).run()
    search = GridSearch(setting, options.max_pairs, options.random_structures)
    return search.run(options.grid, options.grid_size)


WORST_CASE = Method(
    name="worst_case",
    label="Worst case",
    description="Searches for the dependence that makes an output quantile worst.",
    options=WorstCaseOptions,
    run=_run,
    blank_details={"baseline": None, "pairs": []},
    caveat=CAVEAT,
    explores=True,
)
