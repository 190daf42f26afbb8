"""The `subset` method."""

from dataclasses import replace

from pydantic import Field

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.fields import Count
from tailvine.analyses.method import Method
from tailvine.analyses.reliability.estimate import either_outcome, probability_result
from tailvine.analyses.reliability.levels import RAREST, Levels
from tailvine.analyses.reliability.limit_state import LimitState
from tailvine.analyses.reliability.options import Budget, LimitOptions
from tailvine.analyses.result import Result
from tailvine.vines.sampling import generator

_ENDINGS = {
    "flat": "Every run of the last level gave the same output, so the levels could go no further. "
    "The output is flat or moves in steps there.",
    "rarest": f"The levels passed a probability of {RAREST:g} without nearing the limit.",
}


class SubsetOptions(LimitOptions):
    samples: Count = Field(
        5000, ge=100, le=1_000_000, title="Samples", description="The points of each level."
    )
    budget: Budget = 1_000_000_000


def _result(state: LimitState, levels: Levels) -> Result:
    reason = levels.ending or "stopped"
    warnings = [_ENDINGS[reason]] if reason in _ENDINGS else []
    if discrete := state.context.problem.discrete_names:
        warnings.append(
            f"The levels cannot find their way to a rare value of {wording.listed(discrete[:8])}, so this may be "
            "far too low. Check it with auto."
        )
    result = probability_result(
        state, levels.estimate(), reason, warnings, {"levels": levels.count}, levels.arrays()
    )
    if levels.ending or result.estimate:
        return result
    reached = f"Level {levels.count}, of probability {wording.number(levels.probability)}, has no failure yet."
    return replace(result, summary=reached, warnings=())


def _simulate(state: LimitState, size: int) -> Result:
    state.context.begin("Level 1")
    levels = Levels(state, size, generator(state.context.seed, 2))
    while True:
        state.context.publish(_result(state, levels))
        state.context.begin(f"Level {levels.count + 1}")
        if not levels.descend():
            return _result(state, levels)


def _run(context: Context, options: SubsetOptions) -> Result:
    return either_outcome(
        context,
        context.problem.law,
        options.budget,
        lambda state: _simulate(state, options.samples),
    )


SUBSET = Method(
    name="subset",
    label="Subset simulation",
    description="A small failure probability as a product of larger ones. It suits many inputs and rough models.",
    options=SubsetOptions,
    run=_run,
    expected_runs=lambda options, problem: min(5 * options.samples, options.budget),
    blank_details={},
    caveat="The levels follow the output downhill, and can miss a failure region that it does not lead to.",
)
