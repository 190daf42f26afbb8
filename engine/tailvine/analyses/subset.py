"""The `subset` method."""

from dataclasses import replace

from pydantic import Field

from tailvine.analyses.fields import Count
from tailvine.analyses.method import Method
from tailvine.analyses.options.estimating import Budget, LimitOptions
from tailvine.estimators.estimate import either_outcome, sampled_probability
from tailvine.estimators.limit_state import LimitState
from tailvine.estimators.second_look import checked
from tailvine.estimators.subset_simulation import RAREST, Levels
from tailvine.problem.context import Context
from tailvine.results.estimates import LevelsResult, SampledProbability
from tailvine.vines.sampling import generator

_ENDINGS = {
    "flat": "Every run of the last level gave the same output, so the levels could go no further. "
    "The output is flat or moves in steps there.",
    "rarest": f"The levels passed a probability of {RAREST:g} without nearing the limit.",
}
_NOT_YET_CHECKED = "The check for failure regions that the levels do not lead to has not ended."


class SubsetOptions(LimitOptions):
    samples: Count = Field(
        5000, ge=100, le=1_000_000, title="Samples", description="The points of each level."
    )
    budget: Budget = 1_000_000_000


def _result(state: LimitState, levels: Levels) -> LevelsResult:
    reason = levels.ending or "stopped"
    warnings = [_ENDINGS[reason]] if reason in _ENDINGS else []
    found = replace(
        sampled_probability(state, levels.estimate(), reason, warnings),
        exceedance=levels.exceedance,
        level_points=levels.thresholds,
    )
    found = found if levels.ending or found.estimate else replace(found, warnings=())
    return LevelsResult(
        **found.fields_of(SampledProbability),
        levels=levels.count,
        level_probability=levels.probability,
    )


def _simulate(state: LimitState, size: int) -> LevelsResult:
    state.context.begin("Level 1")
    levels = Levels(state, size, generator(state.context.seed, 2))
    while True:
        state.context.publish(_result(state, levels))
        state.context.begin(f"Level {levels.count + 1}")
        if not levels.descend():
            break
    result = _result(state, levels)
    # One level that reaches the limit is plain sampling, whose interval counts every region.
    # On a step it may get there with very few failures, and then the check does better.
    if levels.count == 1 and levels.ending == "reached" and result.cov < 0.1:
        return result
    state.context.publish(result.warning(_NOT_YET_CHECKED))
    return checked(state, levels, result)


def _run(context: Context, options: SubsetOptions) -> LevelsResult:
    return either_outcome(
        context,
        context.problem.law,
        options.budget,
        lambda state: _simulate(state, options.samples),
    )


METHOD = Method(
    name="subset",
    label="Subset simulation",
    description="A small failure probability as a product of larger ones. It suits many inputs and rough models.",
    options=SubsetOptions,
    run=_run,
    results=(LevelsResult,),
    expected_runs=lambda options, problem: min(5 * options.samples + 4000, options.budget),
    caveat="Neither the levels nor their check can rule out a narrow failure region that no run met.",
)
