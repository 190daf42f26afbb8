"""The Gaussian copula that fills what the tails leave, chosen so that every bound on tau holds."""

import numpy as np

from tailvine.joint.solving import SAMPLED_SLACK
from tailvine.numerics.arrays import Floats
from tailvine.worst_case.modes.frame import FreeSet

_ROUNDING = 1e-9


def stated_base(free: FreeSet) -> Floats:
    """The matrix that gives independent scores the stated correlations."""
    return _root(_correlations(free.stated_taus))


def base_within_bounds(free: FreeSet, mass: float, terms: tuple[Floats, Floats]) -> Floats | None:
    """For tails of this `mass`, under which each tau is A + B tau0. None if no base keeps the bounds.

    Each tau0 moves from the stated one as little as it must. If no copula has those, the stated base
    serves as long as every tau is within the tolerance of 0.002 that vines have too.
    """
    # The tau of an input inside a larger part moves by at most the chance that one of two cases is in a tail.
    room = min((min(-span.low, span.high) for span in free.outer_bounds), default=1.0)
    if 1 - (1 - mass) ** 2 > max(room, SAMPLED_SLACK):
        return None
    taus, excess = free.stated_taus.copy(), 0.0
    for (i, j), span in free.bounds.items():
        constant, factor = (float(term[i, j]) for term in terms)
        tau = constant + factor * taus[i, j]
        excess = max(excess, abs(span.nearest(tau) - tau))
        taus[i, j] = taus[j, i] = taus[i, j] + (span.nearest(tau) - tau) / max(factor, 1e-300)
    if np.abs(taus).max() <= 1 and np.linalg.eigvalsh(_correlations(taus))[0] > -_ROUNDING:
        return _root(_correlations(taus))
    return stated_base(free) if excess <= SAMPLED_SLACK else None


def base_toward(free: FreeSet, correlations: Floats) -> Floats:
    """The Gaussian copula that goes as far from the stated one toward `correlations` as the bounds allow."""
    stated, share = _correlations(free.stated_taus), 1.0
    wanted = correlations.copy()
    if free.outer_bounds:
        for index in (index for index, part in enumerate(free.parts) if len(part) > 1):
            wanted[index], wanted[:, index] = stated[index], stated[index]
    for (i, j), span in free.bounds.items():
        low, high = _correlations(np.array(span))
        if abs(step := wanted[i, j] - stated[i, j]) > _ROUNDING:
            share = min(share, max((np.clip(wanted[i, j], low, high) - stated[i, j]) / step, 0))
    return _root(stated + share * (wanted - stated))


def cancelling(slopes: Floats, rng: np.random.Generator) -> Floats:
    """The correlations that give the sum of slope times score its least variance.

    Each score is a unit vector, and each in turn is pointed against the sum of the others.
    """
    vectors = rng.standard_normal((len(slopes), len(slopes)))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    for index in 30 * list(np.flatnonzero(slopes)):
        rest = slopes @ vectors - slopes[index] * vectors[index]
        if (length := np.linalg.norm(rest)) > _ROUNDING:
            vectors[index] = -np.sign(slopes[index]) * rest / length
    return vectors @ vectors.T


def _correlations(taus: Floats) -> Floats:
    return np.sin(np.pi / 2 * taus)


def _root(correlations: Floats) -> Floats:
    values, vectors = np.linalg.eigh(correlations)
    root = (vectors * np.sqrt(np.where(values > 1e-12, values, 0))) @ vectors.T
    # Rows of unit length keep the marginals exact, whatever the rounding.
    return root / np.linalg.norm(root, axis=1, keepdims=True)
