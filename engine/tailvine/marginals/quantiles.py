"""The member of a family that has the quantiles an expert states, or comes nearest to them."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.coordinates import Coordinates
from tailvine.marginals.distribution import Distribution
from tailvine.marginals.sample import Sample
from tailvine.numerics.arrays import Floats

Quantiles = tuple[tuple[float, float], ...]

MOST_QUANTILES = 20
_STARTS_TRIED = 2
# In normal scores: a miss that is only rounding, and one that a reader should be told of.
_EXACT, NOTABLE_MISS = 1e-6, 0.01


class Match(NamedTuple):
    law: Distribution
    # The largest miss, in about normal scores.
    miss: float


def checked_quantiles(stated: object) -> Quantiles:
    def is_row(row: object) -> bool:
        return (
            isinstance(row, list | tuple)
            and len(row) == 2
            and all(
                not isinstance(v, bool) and isinstance(v, int | float) and abs(v) < 1e300
                for v in row
            )
        )

    rows = stated.tolist() if isinstance(stated, np.ndarray) else stated
    if not (
        isinstance(rows, Sequence) and 2 <= len(rows) <= MOST_QUANTILES and all(map(is_row, rows))
    ):
        raise InputError(
            f"quantiles needs 2 to {MOST_QUANTILES} pairs of a level and a value, as in "
            "[[0.05, 12], [0.95, 40]].",
            "quantiles",
        )
    ordered = tuple(sorted((float(level), float(value)) for level, value in rows))
    if not (ordered[0][0] > 0 and ordered[-1][0] < 1):
        raise InputError("A quantile's level lies between 0 and 1: 5 % is 0.05.", "quantiles")
    if np.any(np.diff(ordered, axis=0) <= 0):
        raise InputError(
            "Each higher level needs a higher value, and no level may repeat.", "quantiles"
        )
    return ordered


@lru_cache(maxsize=1024)
def match_quantiles(family: type[Distribution], quantiles: Quantiles) -> Match:
    """Of the family's ways with no more parameters than quantiles, the plainest that meets them."""
    levels, values = np.array(quantiles).T
    z = special.ndtri(levels)
    sample = Sample(np.interp(np.linspace(z[0], z[-1], 17), z, values))
    sample.floor, sample.ceiling = values[0], values[-1]
    ways = sorted(family.fit_ranges(sample), key=len)
    if ways and len(ways[0]) > len(z):
        raise InputError(f"{family.name} needs {len(ways[0])} quantiles or more.", "quantiles")
    matches = []
    for ranges in (ranges for ranges in ways if len(ranges) <= len(z)):
        with np.errstate(all="ignore"):
            matches += _solutions(Coordinates(family, ranges, sample), z, values)
        if any(match.miss < _EXACT for match in matches):
            break
    if not matches:
        raise InputError(
            f"No {family.name} distribution has such values. Choose another.", "quantiles"
        )
    return min(matches, key=lambda match: max(round(match.miss, 6), _EXACT))


def _solutions(coordinates: Coordinates, z: Floats, values: Floats) -> list[Match]:
    from scipy.optimize import least_squares

    slopes, (low, high) = np.gradient(values, z), np.array(coordinates.box).T

    def misses(point: Floats) -> Floats:
        try:
            found = (coordinates.law(point.tolist()).from_score(z) - values) / slopes
        except (InputError, ArithmeticError):
            found = np.full_like(z, math.nan)
        return np.clip(np.nan_to_num(found, nan=1e6), -1e6, 1e6)

    matches = []
    starts = sorted(np.clip(coordinates.starts, low, high), key=lambda x: np.abs(misses(x)).max())
    for start in starts[:_STARTS_TRIED]:
        found = least_squares(
            misses, start, bounds=(low, high), xtol=1e-13, gtol=1e-13, max_nfev=40
        )
        if (miss := float(np.abs(found.fun).max())) < 1e6:
            matches.append(Match(coordinates.law(found.x.tolist()), miss))
        if miss < _EXACT:
            break
    return matches
