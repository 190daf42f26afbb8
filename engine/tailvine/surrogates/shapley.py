"""Shapley effects under dependence, by regression on a large sample of the surrogate.

The variance that a set of inputs explains is that of the output's polynomial regression on them.
One Cholesky factor gives it for every leading set of an order of the inputs.
"""

import math
from collections.abc import Callable, Sequence
from itertools import islice, permutations

import numpy as np
from scipy import linalg

from tailvine.numerics.arrays import Floats
from tailvine.surrogates.polynomials import Basis, Term, terms_up_to

_MOST_TERMS, _MOST_ORDERS, _BLOCK = 500, 200, 1 << 12


def shapley_effects(
    basis: Basis,
    scores: Floats,
    outputs: Floats,
    own_terms: Sequence[Term],
    rng: np.random.Generator,
    pause: Callable[[], None],
) -> tuple[Floats, float]:
    """The effects, which sum to 1, and the share of the variance that the regression explains."""
    count = len(scores)
    terms = list(dict.fromkeys([*_general_terms(count), *filter(None, own_terms[:150])]))
    gram = np.zeros((len(terms) + 2,) * 2)
    standard = (outputs - outputs.mean()) / outputs.std()
    for at in range(0, len(outputs), _BLOCK):
        pause()
        rows = np.vstack(
            [basis.columns(scores[:, at : at + _BLOCK], [(), *terms]), standard[at : at + _BLOCK]]
        )
        gram += rows @ rows.T
    gram = gram[1:, 1:] - np.outer(gram[0, 1:], gram[0, 1:]) / gram[0, 0]
    gram /= np.sqrt(np.outer(np.diag(gram), np.diag(gram)))
    # Tied inputs repeat each other's terms; this keeps the factor defined, and gives repeats nothing.
    gram += 1e-8 * np.eye(len(gram))
    effects, orders = np.zeros(count), _orders(count, rng)
    for order in orders:
        pause()
        rank = np.argsort(order)
        completes = np.array([max(rank[c] for c, _ in term) for term in terms])
        by_entry = np.append(np.argsort(completes, kind="stable"), len(terms))
        gains = (
            linalg.cholesky(gram[np.ix_(by_entry, by_entry)], lower=True, check_finite=False)[
                -1, :-1
            ]
            ** 2
        )
        effects[list(order)] += np.bincount(completes[by_entry[:-1]], gains, count)
    return effects / effects.sum(), float(effects.sum() / len(orders))


def _general_terms(count: int) -> list[Term]:
    options = (
        [(degree, 1.0) for degree in (10, 8, 6)]
        + [(d, 0.7) for d in (7, 6, 5, 4, 3)]
        + [(4, 0.4), (2, 0.4)]
    )
    sets = (list(islice(terms_up_to(range(count), *option), _MOST_TERMS + 1)) for option in options)
    return next(found for found in sets if len(found) <= _MOST_TERMS)


def _orders(count: int, rng: np.random.Generator) -> list[Sequence[int]]:
    if math.factorial(count) <= _MOST_ORDERS:
        return list(permutations(range(count)))
    # With its reverse, an order has each input before and after each other one.
    drawn = [rng.permutation(count).tolist() for _ in range(_MOST_ORDERS // 2)]
    return [*drawn, *(order[::-1] for order in drawn)]
