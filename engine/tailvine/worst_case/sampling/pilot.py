"""A first look at the model as stated: which inputs matter, and what counts as a gain."""

from typing import NamedTuple

import numpy as np

from tailvine.errors import NoValueError
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.sampling import generator, standard_scores
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.streams import Stream

# A gain below this share of the output's spread is of no practical weight, and the error of
# the interpolation tables could fake it.
SMALLEST_GAIN = 5e-4


class Pilot(NamedTuple):
    order: tuple[int, ...]  # the inputs, most influential first
    smallest_gain: float
    distinct_share: float  # of the outputs; small for a flat or stepped model
    quantile: float


def run_pilot(context: Context, objective: Objective, size: int) -> Pilot:
    """Ranks the inputs by how much of the tail and the quartiles each explains alone."""
    problem = context.problem
    scores = standard_scores(
        problem.dimension, size, "sobol", generator(context.seed, Stream.PILOT)
    )
    inputs = problem.law.inputs(scores)
    outputs = context.evaluate(inputs)
    valid = np.isfinite(outputs)
    if not valid.any():
        raise NoValueError
    outputs = outputs[valid]
    low, median, high, quantile = np.quantile(outputs, [0.25, 0.5, 0.75, objective.level])
    features = np.array([outputs <= quantile, outputs <= low, outputs <= high], dtype=float)
    influence = {i: _explained(inputs[i][valid], features) for i in problem.active_inputs}
    return Pilot(
        tuple(sorted(range(problem.dimension), key=lambda i: -influence.get(i, -1.0))),
        SMALLEST_GAIN * float(max(high - low, abs(quantile - median))),
        len(np.unique(outputs)) / len(outputs),
        float(quantile),
    )


def _explained(values: Floats, features: Floats) -> float:
    """The shares of the features' variances that slices of one input account for, summed."""
    slices = np.array_split(features[:, np.argsort(values)], min(16, 1 + len(values) // 16), axis=1)
    between = np.var([part.mean(axis=1) for part in slices], axis=0)
    return float(np.sum(between / np.maximum(features.var(axis=1), 1e-12)))
