"""Cross-entropy importance sampling: a Gaussian mixture led to the failures level by level."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from tailvine.analyses.fields import Count
from tailvine.analyses.method import Method
from tailvine.analyses.options.estimating import TargetOptions
from tailvine.errors import AnalysisError
from tailvine.estimators.estimate import either_outcome
from tailvine.estimators.importance.cross_entropy import next_level
from tailvine.estimators.importance.mixture import Component, Mixture
from tailvine.estimators.importance.rounds import SamplingInRounds
from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.estimators.limit_state import LimitState
from tailvine.problem.context import Context
from tailvine.results.estimates import Exploration, LevelsResult, SampledProbability
from tailvine.vines.sampling import generator

_MOST_LEVELS, _ELITE = 40, 0.1


class CrossEntropyOptions(TargetOptions):
    samples: Count = Field(
        2000, ge=200, le=100_000, title="Samples", description="The points of each level."
    )


def _blend(fitted: list[Component]) -> Mixture:
    return Mixture((0.6, fitted), (0.4, [component.widened() for component in fitted]))


def _simulate(state: LimitState, options: CrossEntropyOptions) -> LevelsResult:
    rng, context, size = generator(state.context.seed, 3), state.context, options.samples
    density = Mixture((1, [Component.round(1, np.zeros(state.dimension))]))
    steps = np.empty((0, 2))

    def describe(found: SampledProbability) -> LevelsResult:
        own = replace(found, level_points=state.exceedance(*steps.T))
        return LevelsResult(**own.fields_of(SampledProbability), levels=len(steps) + 1)

    for number in range(1, _MOST_LEVELS + 1):
        context.begin(f"Level {number}")
        points = density.draw(size, rng)
        sample = WeightedSample(state.margin(points), np.exp(density.log_weights(points)) / size)
        if sample.depths[0] == sample.depths[-1] > 0:
            break
        level = next_level(sample, points, sample.count_beyond(0), _ELITE, rng)
        density = _blend(level.fitted)
        if level.depth <= 0:
            context.begin("Sampling the failure regions")
            return SamplingInRounds(state, rng, density).run(options.target_cov, describe, _blend)
        steps = np.vstack([steps, (level.depth, level.mass)])
        note = f"Level {number} has not reached the limit yet."
        context.publish(Exploration(summary=note, level_points=state.exceedance(*steps.T)))
    raise AnalysisError(
        "The levels did not reach the limit: the output is flat, or no failure region lies that way. Use auto."
    )


def _run(context: Context, options: CrossEntropyOptions) -> LevelsResult:
    return either_outcome(
        context, context.problem.law, options.budget, lambda state: _simulate(state, options)
    )


METHOD = Method(
    name="cross_entropy",
    label="Cross-entropy sampling",
    description="Importance sampling from a mixture that learns the failure regions, without gradients.",
    options=CrossEntropyOptions,
    run=_run,
    results=(LevelsResult, Exploration),
    expected_runs=lambda options, problem: min(round(20 / options.target_cov**2), options.budget),
    caveat="The mixture follows the output downhill, and can miss a failure region that it does not lead to.",
)
