"""The `synthesis` method."""

from typing import Annotated

from pydantic import Field

from tailvine.analyses.fields import InputNames
from tailvine.analyses.method import Method, Options
from tailvine.analyses.options.searching import SurrogateRuns, surrogate_runs
from tailvine.errors import InputError
from tailvine.joint.stated import pair_label
from tailvine.joint.statements import Statement
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.searches import SynthesisResult
from tailvine.worst_case.on_surrogate.one_design import on_one_surrogate
from tailvine.worst_case.synthesis import Synthesis


class SynthesisOptions(Options):
    between: Annotated[tuple[str, ...], InputNames()] = Field(
        (),
        title="Pair",
        description="Two inputs whose pair is stated by bounds, Spearman's rho or a tail coefficient.",
        examples=["the only such pair"],
    )
    surrogate_runs: SurrogateRuns = None

    def statement(self, problem: Problem) -> Statement:
        """That of the pair that is named, or the only partial one."""
        open_ones = [s for s in problem.statements if s.copula is None]
        wanted = set(map(problem.names.index, self.between))
        named = [s for s in open_ones if not wanted or set(s.pair) == wanted]
        if len(named) > 1:
            listed = ", ".join(pair_label(s, problem.names) for s in named[:6])
            raise InputError(f"Several pairs are partly known. Name one of {listed}.", "between")
        if not named:
            raise InputError(
                "This needs a pair that is stated without a family: by tau, tau_bounds, spearman or a "
                "tail coefficient.",
                "between",
            )
        return named[0]

    def check(self, problem: Problem) -> None:
        if problem.limit is None:
            raise InputError("This method needs a limit. Set one with the model.", "method")
        self.statement(problem)


def _run(context: Context, options: SynthesisOptions) -> SynthesisResult:
    statement, runs = options.statement(context.problem), surrogate_runs(options, context.problem)
    return on_one_surrogate(context, runs, lambda own: Synthesis(own, statement).run())


METHOD = Method(
    name="synthesis",
    label="Is what I know enough?",
    description="The range of the failure probability over the families that agree with what is known of a pair.",
    options=SynthesisOptions,
    run=_run,
    results=(SynthesisResult,),
    expected_runs=surrogate_runs,
    caveat="Only these families were tried; over all compatible copulas the range is wider.",
    explores=True,
)
