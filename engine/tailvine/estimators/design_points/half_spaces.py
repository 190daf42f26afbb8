"""The probability of the union of the design points' half-spaces."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.estimators.design_points.descent import DesignPoint
from tailvine.numerics.arrays import Floats
from tailvine.vines.sampling import generator, standard_scores

_POINTS = 1 << 13


def own_shares(points: Sequence[DesignPoint], betas: Floats) -> Floats:
    """Weights w for which the union has the probability sum(w_i Phi(-beta_i)).

    Each is the mean, inside its half-space, of one over the number of half-spaces that hold a
    point. That keeps its relative precision however small the probabilities are.
    """
    if len(points) < 2:
        return np.ones(len(points))
    normals = np.array([point.normal for point in points])
    # Only the span of the normals matters.
    normals = np.linalg.qr(normals.T)[1].T
    scores = standard_scores(normals.shape[1] + 1, _POINTS, "sobol", generator(0))
    shares = []
    for normal, beta in zip(normals, betas, strict=True):
        depth = -special.ndtri_exp(special.log_ndtr(-beta) + special.log_ndtr(scores[0]))
        inside = scores[1:] + np.outer(normal, depth - normal @ scores[1:])
        holding = np.sum(normals @ inside >= betas[:, None], axis=0)
        shares.append(np.mean(1 / np.maximum(holding, 1)))
    return np.array(shares)
