"""The `ladder` method."""

from functools import partial

from tailvine.analyses.method import Method
from tailvine.analyses.options.searching import LadderOptions
from tailvine.problem.context import Context
from tailvine.results.searches import LadderResult, SearchResult
from tailvine.worst_case.ladder import LADDER_STAGES, climb_ladder
from tailvine.worst_case.space import DEFAULT_FAMILIES
from tailvine.worst_case.strategy import Strategy


def _run(context: Context, options: LadderOptions) -> SearchResult:
    climb = partial(
        climb_ladder, options.families or DEFAULT_FAMILIES, options.max_pairs, options.prune
    )
    return options.run_and_prove(
        context, options.objective(context.problem), Strategy(climb, LADDER_STAGES)
    )


METHOD = Method(
    name="ladder",
    label="Ladder",
    description="Whether the design passes with what is known: the worst dependence found, beside a proven bound.",
    options=LadderOptions,
    run=_run,
    results=(LadderResult,),
    expected_runs=lambda options, problem: options.expected_runs(problem, proves=True),
    blank_details={"baseline": None, "pairs": []},
    caveat="Only the proven figure can clear a design. The others are of laws that were found.",
    explores=True,
)
