"""Fits a family of distributions by maximum likelihood."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from tailvine.errors import InputError
from tailvine.marginals.coordinates import Coordinates
from tailvine.marginals.distribution import Distribution
from tailvine.marginals.fitting.goodness import anderson_darling, p_value
from tailvine.marginals.forms import build_distribution
from tailvine.marginals.marginal import Marginal
from tailvine.marginals.sample import Sample
from tailvine.numerics.arrays import Floats
from tailvine.numerics.likelihood import Criterion, Point, Summit, information_criterion, maximise

_TOLERANCE = 1e-5
# With fewer values, a third parameter only follows their noise.
_FEWEST_FOR_A_SHAPE = 15


class FittedLaw(NamedTuple):
    """`parameters` are those of a study's entry, of which `free` were fitted."""

    distribution: str
    parameters: dict[str, float]
    free: int
    loglik: float
    statistic: float
    p_value: float

    def score(self, criterion: Criterion, count: int) -> float:
        return information_criterion(criterion, self.loglik, self.free, count)


def fit_family(
    family: type[Distribution], sample: Sample, criterion: Criterion
) -> FittedLaw | None:
    """The better of its ways, such as from 0 or shifted; None if it cannot have these values."""
    with np.errstate(all="ignore"):
        ways = list(_summits(family, sample))
        if not ways:
            return None
        coordinates, summit = min(
            ways,
            key=lambda way: information_criterion(
                criterion, way[1].loglik, len(way[1].point), len(sample.values)
            ),
        )
        law = coordinates.law(summit.point)
        if (parameters := _written(law, sample, summit.loglik)) is None:
            return None
        statistic = anderson_darling(law, sample)
        return FittedLaw(
            family.name,
            parameters,
            len(summit.point),
            summit.loglik,
            statistic,
            p_value(statistic, len(sample.values), coordinates, summit.point),
        )


def _summits(family: type[Distribution], sample: Sample) -> Iterator[tuple[Coordinates, Summit]]:
    try:
        ways = family.fit_ranges(sample)
    except (InputError, ArithmeticError):
        return
    for ranges in ways:
        if len(ranges) <= 2 or len(sample.values) >= _FEWEST_FOR_A_SHAPE:
            coordinates = Coordinates(family, ranges, sample)
            summit = _climb(coordinates, sample)
            if math.isfinite(summit.loglik):
                yield coordinates, summit


def _climb(coordinates: Coordinates, sample: Sample) -> Summit:
    def terms(point: Point) -> Floats:
        try:
            return _log_densities(coordinates.law(point), sample)
        except (InputError, ArithmeticError):
            return np.full_like(sample.values, -np.inf)

    return maximise(terms, coordinates.starts, coordinates.box, _TOLERANCE)


def _log_densities(law: Distribution, sample: Sample) -> Floats:
    (low, high), x = law.support, sample.values
    return law.log_density(x) if low < x[0] and x[-1] < high else np.full_like(x, -np.inf)


def _written(law: Distribution, sample: Sample, loglik: float) -> dict[str, float] | None:
    """With as few digits from six as keep the likelihood; None if no study could hold it."""
    for form, digits in product(law.forms, range(6, 18)):
        values = {key: float(f"{getattr(law, key):.{digits}g}") for key in form}
        with suppress(InputError):
            rounded = build_distribution(law.name, values)
            if abs(_log_densities(rounded, sample).sum() - loglik) < 1e-3:
                Marginal(law.name, truncate=None, **values)
                return {key: value for key, value in values.items() if value or key != "location"}
    return None
