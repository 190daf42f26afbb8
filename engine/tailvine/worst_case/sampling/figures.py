"""The quantiles that a search reports: exact transforms, on a sample that chose nothing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tailvine.estimators.curves import curve_levels
from tailvine.estimators.intervals import (
    binomial_ranks,
    quantile_rank,
    rank_interval,
    student_factor,
)
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.sampling import Sampling, generator, standard_scores
from tailvine.wording import Interval
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.evaluation import Edges, Evaluator
from tailvine.worst_case.sampling.streams import Stream, power_of_two_below, ranked_sample

_FEWEST_SCRAMBLES = 16
_LARGEST_SCRAMBLE = 1 << 16
# With fewer points beyond the quantile in a scramble, their counts are too skewed for a t interval.
_FEWEST_IN_TAIL = 12


class Figure(NamedTuple):
    """The quantile, shortfall or probability under one vine, with its 95 % interval."""

    estimate: float  # NaN if no run has a value
    interval: Interval | None
    curve: Floats  # rows of (level, quantile)
    failed_share: float
    # Where the tail of a weighted figure begins.
    quantile: float = math.nan


class _Part(NamedTuple):
    """One scramble's order statistics around the quantile; the rest is only counted."""

    middle: Floats
    below: int
    valid: int
    curve: Floats


def measure(
    context: Context,
    objective: Objective,
    order: Sequence[int],
    vines: Sequence[Edges],
    points: int,
    stream: Stream,
) -> list[Figure]:
    """Each vine's quantile from at most `points` runs, all on the same random numbers."""
    largest = max(_LARGEST_SCRAMBLE, power_of_two_below(2 * _FEWEST_IN_TAIL / objective.tail))
    size = min(power_of_two_below(points / _FEWEST_SCRAMBLES), largest)
    if size * objective.tail < _FEWEST_IN_TAIL:
        size = points
    scrambles = points // size
    sampling: Sampling = "sobol" if scrambles > 1 else "random"
    evaluator = Evaluator(context, order, exact=True)
    recipes = [evaluator.recipe(vine) for vine in vines]
    levels = curve_levels(size)

    def work(index: int) -> list[_Part]:
        context.check()
        rng = generator(context.seed, stream, index)
        sample = ranked_sample(order, standard_scores(len(order), size, sampling, rng))
        return [_part(y, size, objective.level, levels) for y in evaluator.in_turn(sample, recipes)]

    parts = []
    for found in context.map(work, range(scrambles)):
        parts.append(found)
        if stream == Stream.FINAL_FIGURES:
            context.advance(len(parts) / scrambles)
    return [_pooled(own, size, objective.level, levels) for own in zip(*parts, strict=True)]


def _part(outputs: Floats, size: int, level: float, levels: Floats) -> _Part:
    valid = len(outputs)
    if not valid:
        return _Part(outputs, 0, 0, levels)
    outputs.sort()
    failed = size - valid
    reach = 8 * math.sqrt(size * level * (1 - level) + failed) + 8
    start = max(int(level * size - failed - reach), 0)
    curve = np.interp(levels * valid - 0.5, np.arange(valid), outputs)
    return _Part(outputs[start : int(level * size + reach)].copy(), start, valid, curve)


def _pooled(parts: Sequence[_Part], size: int, level: float, levels: Floats) -> Figure:
    total, valid = size * len(parts), sum(part.valid for part in parts)
    if not valid:
        return Figure(math.nan, None, np.c_[levels, levels], 1.0)
    middle = np.sort(np.concatenate([part.middle for part in parts]))
    below = sum(part.below for part in parts)

    def value_at(rank: int) -> float:
        return float(middle[min(max(rank - below, 1), len(middle)) - 1])

    rank = quantile_rank(level, valid)
    estimate = value_at(rank)
    if len(parts) == 1:
        ranks = binomial_ranks(level, total)
    else:
        # Woodruff's interval: the scatter between scrambles of the count below the estimate,
        # turned into ranks. Unlike a mean of quantiles it holds for stepped outputs too.
        scatter = max(
            float(
                np.std([p.below + np.searchsorted(p.middle, estimate, side) for p in parts], ddof=1)
            )
            for side in ("left", "right")
        )
        margin = math.ceil(student_factor(len(parts)) * scatter * math.sqrt(len(parts))) + 1
        ranks = quantile_rank(level, total) - margin, quantile_rank(level, total) + margin
    curve = np.mean([part.curve for part in parts if part.valid], axis=0)
    interval = rank_interval(value_at, ranks, valid, total - valid)
    return Figure(estimate, interval, np.c_[levels, curve], 1 - valid / total)
