"""The `ladder` method."""

from functools import partial

from tailvine.analyses.method import Method
from tailvine.analyses.options.searching import CAVEAT, LadderOptions
from tailvine.problem.context import Context
from tailvine.results.searches import LadderResult, SearchResult
from tailvine.worst_case.ladder import LADDER_STAGES, climb_ladder
from tailvine.worst_case.space import DEFAULT_FAMILIES
from tailvine.worst_case.strategy import Strategy


def _run(context: Context, options: LadderOptions) -> SearchResult:
    climb = partial(climb_ladder, options.families or DEFAULT_FAMILIES, options.max_pairs)
    return options.run(context, options.objective(context.problem), Strategy(climb, LADDER_STAGES))


METHOD = Method(
    name="ladder",
    label="Ladder",
    description="How bad it gets as stated, with a few pairs, with every free pair, and under any dependence.",
    options=LadderOptions,
    run=_run,
    results=(LadderResult,),
    expected_runs=LadderOptions.allowed_runs,
    blank_details={"baseline": None, "pairs": []},
    caveat=CAVEAT,
    explores=True,
)
