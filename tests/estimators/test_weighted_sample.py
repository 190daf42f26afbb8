"""The one weighted sample, against the normal law's closed forms."""

import numpy as np
import pytest
from scipy import special, stats

from tailvine.estimators.importance.mixture import Component, Mixture
from tailvine.estimators.importance.weighted_sample import (
    WeightedSample,
    WeightSums,
    tail_probability,
)
from tailvine.vines.sampling import generator, standard_scores

DENSITY = Mixture(
    (0.8, [Component.round(1, np.array([-4.0]))]), (0.2, [Component.round(1, np.zeros(1))])
)
MASS, SEEDS = special.ndtr(-4), range(60)


def scrambled(seed):
    batches = [
        DENSITY.placed(standard_scores(1, 256, "sobol", generator(seed, i)).T) for i in range(16)
    ]
    points = np.vstack(batches)
    return WeightedSample(points[:, 0], np.exp(DENSITY.log_weights(points)) / 256, 16)


def independent(seed):
    points = DENSITY.draw(2000, generator(seed))
    sums = WeightSums.of(2000, DENSITY.log_weights(points)[points[:, 0] <= -4])
    return tail_probability([sums], scrambled=False)[0]


@pytest.mark.parametrize(
    ("interval", "truth"),
    [
        (lambda seed: independent(seed)[1:3], MASS),
        (lambda seed: scrambled(seed).probability(-4)[1:3], MASS),
        (lambda seed: scrambled(seed).quantile_interval(MASS), -4),
        (lambda seed: scrambled(seed).shortfall(MASS)[1], -stats.norm.pdf(4) / MASS),
    ],
)
def test_its_intervals_are_narrow_and_cover(interval, truth):
    spans = [interval(seed) for seed in SEEDS]
    assert sum(low <= truth <= high for low, high in spans) >= 0.88 * len(SEEDS)
    assert max(high - low for low, high in spans) < 0.3 * abs(truth)
