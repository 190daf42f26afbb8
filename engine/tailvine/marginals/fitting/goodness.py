"""Anderson and Darling's test, with the law that its statistic has when parameters were fitted.

The statistic is a sum of squared Legendre components with weights 1 / (j (j + 1)). Fitting takes
from them their projection on the family's scores (Durbin), which leaves another weighted sum of
chi-squares. That holds for every family, and needs no simulation.
"""

import math

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.coordinates import Coordinates
from tailvine.marginals.distribution import Law
from tailvine.marginals.sample import Sample
from tailvine.numerics.arrays import Floats
from tailvine.numerics.likelihood import Point
from tailvine.numerics.roots import solve_between

_COMPONENTS = 30
_SCORES = np.linspace(-5, 5, 501)
_DIFFERENCE = 1e-6
# A rounded value may be spread to just outside a fitted bound.
_FARTHEST_SCORE = 8.0


def anderson_darling(law: Law, sample: Sample) -> float:
    count, x = len(sample.values), _unrounded(sample)
    low, high = law.support
    z = law.to_score(np.where((x > low) & (x < high), x, sample.values))
    z = np.sort(np.clip(z, -_FARTHEST_SCORE, _FARTHEST_SCORE))
    logs = special.log_ndtr(z) + special.log_ndtr(-z[::-1])
    return float(-count - (2 * np.arange(count) + 1) @ logs / count)


def _unrounded(sample: Sample) -> Floats:
    """Equal values spread evenly over their unit of rounding, which would else fail every family."""
    _, first, counts = np.unique(sample.values, return_index=True, return_counts=True)
    places = np.arange(len(sample.values)) - np.repeat(first, counts) + 0.5
    return sample.values + sample.resolution * (places / np.repeat(counts, counts) - 0.5)


def p_value(statistic: float, count: int, coordinates: Coordinates, point: Point) -> float:
    orders = np.arange(1, _COMPONENTS + 1)
    roots = np.exp(-(_SCORES**2) / 4)
    roots /= np.linalg.norm(roots)
    basis = legendre.legvander(2 * special.ndtr(_SCORES) - 1, _COMPONENTS)[:, 1:]
    basis *= np.sqrt(2 * orders + 1) * roots[:, None]
    overlap = basis.T @ np.linalg.qr(_scores(coordinates, point) * roots[:, None])[0]
    spread = (orders * (orders + 1.0)) ** -0.5
    weights = np.linalg.eigvalsh(
        (np.eye(_COMPONENTS) - overlap @ overlap.T) * np.outer(spread, spread)
    )
    # Stephens' factor for small samples; the components left out count by their mean.
    return _exceedance(statistic * (1 + 0.6 / count) - 1 / (_COMPONENTS + 1), weights)


def _scores(coordinates: Coordinates, point: Point) -> Floats:
    """A parameter held at its bound is set by the outermost value, and takes nothing from the rest."""
    x, columns = coordinates.law(point).from_score(_SCORES), []
    for shift, at, (low, high) in zip(np.eye(len(point)), point, coordinates.box, strict=True):
        if low + _DIFFERENCE < at < high - _DIFFERENCE:
            try:
                up, down = (coordinates.law(list(point + s * _DIFFERENCE * shift)) for s in (1, -1))
            except InputError:
                continue
            columns.append(
                np.nan_to_num(up.log_density(x) - down.log_density(x), posinf=0, neginf=0)
            )
    return np.reshape(columns, (-1, len(x))).T


def _exceedance(value: float, weights: Floats) -> float:
    """Of a weighted sum of chi-squares, by the saddlepoint: good to a few per cent of itself."""
    edge = 0.5 / weights.max()
    saddle = solve_between(
        lambda t: np.sum(weights / (1 - 2 * t * weights)) - value, -1e6, edge * (1 - 1e-9)
    )
    if saddle is None:
        return float(value < weights.sum())
    # The formula is 0 / 0 at the mean itself.
    saddle = math.copysign(max(abs(saddle), 1e-3), saddle)
    shrunk = weights / (1 - 2 * saddle * weights)
    gain = 2 * saddle * shrunk.sum() + np.log1p(-2 * saddle * weights).sum()
    w, v = math.copysign(math.sqrt(gain), saddle), saddle * math.sqrt(2 * shrunk @ shrunk)
    return float(special.ndtr(-w - math.log(v / w) / w))
