"""Reported figures from a weighted sample: exact transforms, on points that chose nothing."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.results.requirement import Limit
from tailvine.vines.sampling import generator, standard_scores
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.densities import ImportanceDensity
from tailvine.worst_case.sampling.evaluation import Edges, Evaluator
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.sampling.streams import Stream, power_of_two_below, ranked_sample

_SCRAMBLES = 16


def weighted_sample(
    context: Context,
    density: ImportanceDensity,
    order: Sequence[int],
    vine: Edges,
    points: int,
    stream: Stream,
) -> WeightedSample:
    """Of at most `points` runs, in independent scrambles of a Sobol sample."""
    size, evaluator = power_of_two_below(points / _SCRAMBLES), Evaluator(context, order, exact=True)
    recipe = evaluator.recipe(vine)

    def work(index: int) -> tuple[Floats, Floats | None]:
        scores = standard_scores(len(order), size, "sobol", generator(context.seed, stream, index))
        sample = density.applied(ranked_sample(order, scores))
        with np.errstate(all="ignore"):
            return next(evaluator.in_turn(sample, [recipe])), sample.weights

    outputs, weights = map(np.concatenate, zip(*context.map(work, range(_SCRAMBLES)), strict=True))
    return WeightedSample(density.objective.depths(outputs), weights, _SCRAMBLES)


def weighted_figure(sample: WeightedSample, objective: Objective, limit: Limit | None) -> Figure:
    """The objective's figure. The interval of a probability allows for all the runs without a value."""
    if not len(sample.depths):
        return Figure(math.nan, None, np.full((2, 2), 0.5), 1.0)
    curve, inward = _curve(sample, objective), objective.inward
    if limit and objective.is_probability:
        found = sample.probability(inward * limit.threshold)
        return Figure(
            found.probability, (found.low, min(found.high + sample.lost, 1.0)), curve, sample.lost
        )
    depth = start = float(sample.depth_at(objective.mass))
    if objective.measure == "shortfall":
        depth, span = sample.shortfall(objective.mass)
    else:
        span = sample.quantile_interval(objective.mass)
    interval = span and (span if inward > 0 else (-span[1], -span[0]))
    return Figure(inward * depth, interval, curve, sample.lost, inward * start)


def _curve(sample: WeightedSample, objective: Objective) -> Floats:
    shallowest = sample.masses[min(200, len(sample.masses) - 1)]
    deepest = min(max(objective.mass / 100, shallowest, 1e-14), 0.01)
    masses = special.ndtr(np.linspace(special.ndtri(deepest), 2.0, 161))
    curve = np.c_[
        1 - masses if objective.upper else masses, objective.inward * sample.depth_at(masses)
    ]
    return curve[::-1] if objective.upper else curve
