"""One level of the cross-entropy method (Rubinstein and Kroese), which leads a density into a tail."""

from typing import NamedTuple

import numpy as np

from tailvine.estimators.importance.mixture import Component
from tailvine.estimators.importance.mixture_fit import fit_mixture
from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.numerics.arrays import Floats

_MOST_FITTED = 600


class Level(NamedTuple):
    """The `fitted` components describe the runs down from `depth`, which have the probability `mass`."""

    fitted: list[Component]
    depth: float
    mass: float
    reached: bool


def next_level(
    sample: WeightedSample, points: Floats, in_tail: int, elite: float, rng: np.random.Generator
) -> Level:
    """Fits the `in_tail` deepest runs if they make up the share `elite` of all; if not, that share."""
    depths, fewest = sample.depths, max(int(elite * len(points)), 4)
    taken = min(max(in_tail, fewest), len(depths))
    # On a step of the output, only what lies beyond it leads anywhere.
    beyond = int(np.searchsorted(depths, depths[taken - 1]))
    taken = beyond if in_tail < beyond and depths[-1] == depths[taken - 1] else taken
    chosen = rng.permutation(taken)[:_MOST_FITTED]
    fitted = fit_mixture(points[sample.rows[chosen]], np.log(sample.weights[chosen] + 1e-300), rng)
    return Level(fitted, depths[taken - 1], sample.masses[taken - 1], in_tail >= fewest)
