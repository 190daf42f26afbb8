"""Cross-entropy importance sampling: a Gaussian mixture led to the failures level by level."""

import numpy as np
from pydantic import Field

from tailvine.analyses.context import Context
from tailvine.analyses.fields import Count
from tailvine.analyses.method import Method
from tailvine.analyses.reliability.estimate import either_outcome
from tailvine.analyses.reliability.levels import LEVEL_SHARE
from tailvine.analyses.reliability.limit_state import LimitState
from tailvine.analyses.reliability.mixture import Component, Mixture
from tailvine.analyses.reliability.mixture_fit import fit_mixture
from tailvine.analyses.reliability.options import TargetOptions
from tailvine.analyses.reliability.weighted_sampling import WeightedSampling
from tailvine.analyses.result import Result
from tailvine.errors import AnalysisError
from tailvine.vines.sampling import generator

_MOST_LEVELS = 40


class CrossEntropyOptions(TargetOptions):
    samples: Count = Field(
        2000, ge=200, le=100_000, title="Samples", description="The points of each level."
    )


def _blend(fitted: list[Component]) -> Mixture:
    return Mixture((0.6, fitted), (0.4, [component.widened() for component in fitted]))


def _simulate(state: LimitState, options: CrossEntropyOptions) -> Result:
    rng, context = generator(state.context.seed, 3), state.context
    mixture, steps = (
        Mixture((1, [Component.round(1, np.zeros(state.dimension))])),
        list[tuple[float, float]](),
    )

    def levels() -> dict[str, np.ndarray]:
        return {"levels": state.exceedance(*np.reshape(steps, (-1, 2)).T)}

    for level in range(1, _MOST_LEVELS + 1):
        context.begin(f"Level {level}")
        points = mixture.draw(options.samples, rng)
        margins, log_weights = state.margin(points), mixture.log_weights(points)
        threshold = max(np.sort(margins)[int(LEVEL_SHARE * len(margins))], 0.0)
        # On a step, only the points below it lead anywhere.
        elite = margins <= threshold if threshold == 0 else margins < threshold
        if not elite.any():
            break
        mixture = _blend(fit_mixture(points[elite], log_weights[elite], rng))
        if threshold == 0:
            context.begin("Sampling the failure regions")
            sampling = WeightedSampling(state, rng, mixture)
            return sampling.run(
                options.target_cov, lambda _: ((), {"levels": len(steps) + 1}, levels()), _blend
            )
        steps.append((threshold, float(np.exp(log_weights[elite]).sum()) / len(margins)))
        context.publish(
            Result(summary=f"Level {level} has not reached the limit yet.", arrays=levels())
        )
    raise AnalysisError(
        "The levels did not reach the limit: the output is flat, or no failure region lies that way. Use auto."
    )


def _run(context: Context, options: CrossEntropyOptions) -> Result:
    return either_outcome(
        context, context.problem.law, options.budget, lambda state: _simulate(state, options)
    )


CROSS_ENTROPY = Method(
    name="cross_entropy",
    label="Cross-entropy sampling",
    description="Importance sampling from a mixture that learns the failure regions, without gradients.",
    options=CrossEntropyOptions,
    run=_run,
    expected_runs=lambda options, problem: min(round(20 / options.target_cov**2), options.budget),
    blank_details={},
    caveat="The mixture follows the output downhill, and can miss a failure region that it does not lead to.",
)
