"""Orthonormal polynomials of independent standard scores, and the terms of a sparse basis."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats

# A product of polynomials, as (coordinate, degree) for each factor. The empty one is the constant.
Term = tuple[tuple[int, int], ...]


class Basis(NamedTuple):
    """Hermite polynomials of the score, or for a `bounded` input Legendre ones of its rank."""

    bounded: Sequence[bool]

    def columns(self, scores: Floats, terms: Sequence[Term]) -> Floats:
        """One row per term, from one row of scores per coordinate."""
        highest: dict[int, int] = {}
        for coordinate, degree in (factor for term in terms for factor in term):
            highest[coordinate] = max(highest.get(coordinate, 0), degree)
        tables = {c: _table(scores[c], degree, self.bounded[c]) for c, degree in highest.items()}
        rows = np.ones((len(terms), scores.shape[1]))
        for row, term in zip(rows, terms, strict=True):
            for coordinate, degree in term:
                row *= tables[coordinate][degree]
        return rows


def terms_up_to(coordinates: Sequence[int], degree: int, power: float) -> Iterator[Term]:
    """Those whose degrees have a `power`-norm of at most `degree`; below 1 it thins interactions."""

    def extend(start: int, room: float) -> Iterator[Term]:
        for index in range(start, len(coordinates)):
            own = 1
            while own**power <= room + 1e-9:
                yield ((coordinates[index], own),)
                if room - own**power >= 1 - 1e-9:
                    yield from (
                        ((coordinates[index], own), *rest)
                        for rest in extend(index + 1, room - own**power)
                    )
                own += 1

    return extend(0, degree**power)


def recurrence_step(n: int, bounded: bool) -> float:
    """The s in x p(n) = s(n + 1) p(n + 1) + s(n) p(n - 1)."""
    return float(n / np.sqrt(4 * n * n - 1) if bounded and n else np.sqrt(n))


def _table(scores: Floats, highest: int, bounded: bool) -> list[Floats]:
    x = 2 * special.ndtr(scores) - 1 if bounded else scores
    steps = [recurrence_step(n, bounded) for n in range(highest + 1)]
    table = [np.ones_like(x), x / steps[1]]
    for n in range(1, highest):
        table.append((x * table[n] - steps[n] * table[n - 1]) / steps[n + 1])
    return table
