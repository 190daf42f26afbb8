"""The `tau_sweep` method."""

from typing import Annotated

from pydantic import Field

from tailvine.analyses.fields import Count, Families, InputNames, Number
from tailvine.analyses.method import Method, Options
from tailvine.analyses.options.searching import (
    CAVEAT,
    LEVEL_HELP,
    RAREST_PLAIN,
    SurrogateRuns,
    Worst,
    surrogate_runs,
)
from tailvine.errors import InputError
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.searches import TauSweepResult
from tailvine.vines.edge import sorted_pair
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.on_surrogate.one_design import on_one_surrogate
from tailvine.worst_case.tau_sweep import TauSweep


class TauSweepOptions(Options):
    quantile: Number = Field(
        ge=RAREST_PLAIN, le=1 - RAREST_PLAIN, title="Quantile", description=LEVEL_HELP
    )
    worst: Worst = None
    between: Annotated[tuple[str, str], InputNames(2)] = Field(
        title="Pair", description="The two inputs whose tau is swept. Other pairs stay as stated."
    )
    families: Families | None = Field(
        None,
        title="Families",
        description="One curve for each, and a second for the other rotations where they differ.",
        examples=["those of the pair's bounds, or the default of a greedy search"],
    )
    points: Count = Field(
        21,
        ge=3,
        le=201,
        title="Points",
        description="Values of tau, evenly spread over the pair's range.",
    )
    surrogate_runs: SurrogateRuns = None

    def check(self, problem: Problem) -> None:
        pair = sorted_pair(*map(problem.names.index, self.between))
        if problem.in_blocks.intersection(pair) or any(own.pair == pair for own in problem.orders):
            raise InputError(
                "An ordered pair, or a count in a block, cannot be swept. Choose another pair.",
                "between",
            )
        if not problem.may_vary(pair):
            raise InputError(
                f"The groups settle the dependence of {' and '.join(self.between)}, so it cannot be "
                "swept. Choose a pair inside a group of unknown dependence, or change the groups.",
                "between",
            )


def _run(context: Context, options: TauSweepOptions) -> TauSweepResult:
    problem = context.problem
    objective = Objective.of_quantile(problem.limit, options.quantile, options.worst)
    pair = sorted_pair(*map(problem.names.index, options.between))
    return on_one_surrogate(
        context,
        surrogate_runs(options, problem),
        lambda own: TauSweep(own, objective, pair, options.families).run(options.points),
    )


METHOD = Method(
    name="tau_sweep",
    label="Tau sweep",
    description="Shows how a quantile changes with the dependence of one pair, family by family.",
    options=TauSweepOptions,
    run=_run,
    results=(TauSweepResult,),
    expected_runs=surrogate_runs,
    blank_details={"baseline": None, "pairs": []},
    caveat="Only this pair was varied. " + CAVEAT,
    explores=True,
)
