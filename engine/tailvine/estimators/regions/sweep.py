"""Points spread far wider than the inputs, and how much could still hide from them."""

import math

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.results.estimates import Unseen
from tailvine.vines.sampling import standard_scores

SWEEP_POINTS = 1024
_MOST_VERTICES = 256
# The sweep is aimed at regions that hold this share of the probability, or more.
_SMALLEST_SHARE = 0.02
# A region that expects this many independent points gets none once in 20 times.
_EXPECTED = -math.log(0.05)


def sweep_width(probability: float) -> float:
    """Its standard deviation, where the known regions have this probability."""
    return max(-float(special.ndtri(max(_SMALLEST_SHARE * probability, 1e-30))) / 2, 1.2)


def sweep_points(dimension: int, size: int, width: float, rng: np.random.Generator) -> Floats:
    """Sobol points, which leave no wide gap along any input, and then vertices of cubes.

    A vertex has all inputs extreme at once, so one in 2^k fails a mode of k redundant parts.
    """
    count = min(2 << min(dimension, 30), _MOST_VERTICES * size // SWEEP_POINTS)
    wide = width * standard_scores(dimension, size, "sobol", rng).T
    signs = np.sign(standard_scores(dimension, _MOST_VERTICES, "sobol", rng).T[:count])
    return np.vstack([wide, signs * width * rng.uniform(0.6, 1.5, (count, 1))])


def unseen(plain: int, swept: int = 0, width: float = 1.0) -> Unseen:
    """After `plain` independent points of the inputs' own law, and `swept` of a sweep."""
    any_shape = -math.expm1(-_EXPECTED / plain) if plain else 1.0
    reached = width * special.ndtri(-math.expm1(-_EXPECTED / swept)) if swept else math.inf
    return Unseen(flat_sided=min(float(special.ndtr(reached)), any_shape), any_shape=any_shape)
