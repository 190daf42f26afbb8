"""A sparse polynomial chaos expansion, with its degree chosen by the leave-one-out error."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.surrogates.least_angle import fit_sparse
from tailvine.surrogates.polynomials import Basis, Term, terms_up_to

_MOST_CANDIDATES, _MOST_VALUES = 6000, 30_000_000
_POWERS = (1.0, 0.75, 0.5, 0.25)
_BLOCK = 1 << 13
_EXACT = 1e-8


class Expansion(NamedTuple):
    """y = sum c_k Psi_k(u), in orthonormal polynomials. `error` is the relative leave-one-out error."""

    basis: Basis
    terms: list[Term]  # the constant first
    coefficients: Floats
    degree: int
    error: float

    @property
    def mean(self) -> float:
        return float(self.coefficients[0])

    @property
    def std(self) -> float:
        largest = float(np.abs(self.coefficients[1:]).max(initial=0.0))
        return largest and largest * float(np.linalg.norm(self.coefficients[1:] / largest))

    def evaluate(self, scores: Floats) -> Floats:
        blocks = (scores[:, at : at + _BLOCK] for at in range(0, scores.shape[1], _BLOCK))
        return np.concatenate(
            [self.coefficients @ self.basis.columns(block, self.terms) for block in blocks]
        )

    def variance_shares(self) -> tuple[Floats, Floats, Floats]:
        """For each coordinate: the first-order and the total Sobol index, and the Shapley effect."""
        first, total, shapley = np.zeros((3, len(self.basis.bounded)))
        for term, share in zip(
            self.terms[1:], (self.coefficients[1:] / (self.std or 1.0)) ** 2, strict=True
        ):
            involved = [coordinate for coordinate, _ in term]
            first[involved] += share * (len(term) == 1)
            total[involved] += share
            shapley[involved] += share / len(term)
        return first, total, shapley


def fit_by_degree(
    basis: Basis,
    scores: Floats,
    outputs: Floats,
    highest: int,
    pause: Callable[[], None],
    most_terms: int = 400,
) -> Iterator[Expansion]:
    """The best fit of each degree, until two in a row have not improved on the best."""
    scale = float(np.ptp(outputs))
    if not scale:
        yield Expansion(basis, [()], outputs[:1], 0, 0.0)
        return
    most, best, misses = min(_MOST_CANDIDATES, _MOST_VALUES // len(outputs)), np.inf, 0
    for degree in range(1, highest + 1):
        # The fullest set of candidates that is small enough.
        sets = (
            list(islice(terms_up_to(range(len(scores)), degree, power), most + 1))
            for power in _POWERS
        )
        terms = next((found for found in sets if len(found) <= most), None)
        if terms is None:
            return
        fit = fit_sparse(basis.columns(scores, terms), outputs / scale, pause, most_terms)
        yield Expansion(
            basis,
            [(), *(terms[i] for i in fit.chosen)],
            fit.coefficients * scale,
            degree,
            fit.error,
        )
        best, misses = (fit.error, 0) if fit.error < 0.97 * best else (best, misses + 1)
        # A model that is odd or even in its inputs gains only at every other degree.
        if misses == (2 if best < 0.1 else 4) or best < _EXACT:
            return
