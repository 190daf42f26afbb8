"""The `subset` method."""

from dataclasses import replace

from pydantic import Field

from tailvine import wording
from tailvine.analyses.fields import Count
from tailvine.analyses.method import Method
from tailvine.analyses.options.estimating import Budget, LimitOptions
from tailvine.estimators.estimate import either_outcome, sampled_probability
from tailvine.estimators.limit_state import LimitState
from tailvine.estimators.subset_simulation import RAREST, Levels
from tailvine.problem.context import Context
from tailvine.results.estimates import LevelsResult, SampledProbability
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


def _result(state: LimitState, levels: Levels) -> LevelsResult:
    reason = levels.ending or "stopped"
    warnings = [_ENDINGS[reason]] if reason in _ENDINGS else []
    if discrete := state.context.problem.discrete_names:
        warnings.append(
            f"The levels cannot find their way to a rare value of {wording.listed(discrete[:8])}, so this may be "
            "far too low. Check it with auto."
        )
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
            return _result(state, levels)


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
    expected_runs=lambda options, problem: min(5 * options.samples, options.budget),
    caveat="The levels follow the output downhill, and can miss a failure region that it does not lead to.",
)
