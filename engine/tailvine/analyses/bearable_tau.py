"""The `bearable_tau` method."""

from tailvine.analyses.method import Method
from tailvine.analyses.options.searching import MeasureOptions, SurrogateRuns, surrogate_runs
from tailvine.errors import InputError
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.searches import BearableResult
from tailvine.worst_case.bearable import BearableTau
from tailvine.worst_case.on_surrogate.one_design import on_one_surrogate
from tailvine.worst_case.space import DEFAULT_FAMILIES


class BearableOptions(MeasureOptions):
    surrogate_runs: SurrogateRuns = None

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if problem.limit is None:
            raise InputError("This method needs a limit. Set one with the model.", "method")
        if (objective := self.objective(problem)).requirement(problem.limit) is None:
            if objective.is_probability:
                raise InputError(
                    "Say up to which failure probability the design passes, here or beside the limit.",
                    "allowed_probability",
                )
            raise InputError("The worst must lie towards the limit. Leave this out.", "worst")


def _run(context: Context, options: BearableOptions) -> BearableResult:
    objective, families = options.objective(context.problem), options.families or DEFAULT_FAMILIES
    runs = surrogate_runs(options, context.problem)
    return on_one_surrogate(context, runs, lambda own: BearableTau(own, objective, families).run())


METHOD = Method(
    name="bearable_tau",
    label="Bearable dependence",
    description="The least bound on every pair's tau at which the limit is crossed.",
    options=BearableOptions,
    run=_run,
    results=(BearableResult,),
    expected_runs=surrogate_runs,
    blank_details={"pairs": []},
    caveat="A search finds a bad case within each bound; a worse one would make the bearable tau smaller.",
    explores=True,
)
