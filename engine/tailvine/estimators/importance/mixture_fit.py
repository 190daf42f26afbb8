"""Fits a Gaussian mixture to weighted points, by expectation-maximisation."""

import numpy as np
from scipy import special

from tailvine.estimators.importance.mixture import Component
from tailvine.numerics.arrays import Floats

_MOST_COMPONENTS, _MOST_POINTS, _ITERATIONS = 8, 3000, 12
_SMALLEST_VARIANCE = 0.03
_POINTS_FOR_A_COMPONENT = 12


def effective_count(weights: Floats) -> float:
    """Kish's effective sample size, (sum w)^2 / sum w^2."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def fit_mixture(
    points: Floats, log_weights: Floats, rng: np.random.Generator, worth: float = 1.0
) -> list[Component]:
    """Components are added while Akaike's criterion improves. Correlated points have `worth` < 1."""
    points, weights = points[-_MOST_POINTS:], special.softmax(log_weights[-_MOST_POINTS:])
    # Ionides's truncation: one lucky point must not become the whole fit.
    weights = np.minimum(weights, 1 / np.sqrt(len(weights)))
    weights /= weights.sum()
    count = worth * effective_count(weights)
    best, lowest, misses = list[Component](), np.inf, 0
    for size in range(1, min(_MOST_COMPONENTS, 1 + int(count // _POINTS_FOR_A_COMPONENT)) + 1):
        components, likelihood = _fit(points, weights, size, worth, rng)
        parameters = sum(2 + points.shape[1] * (1 + len(c.variances)) for c in components)
        criterion = 1.5 * parameters - count * likelihood
        if criterion < lowest:
            best, lowest, misses = components, criterion, 0
        elif (misses := misses + 1) == 2:
            break
    return best


def _fit(
    points: Floats, weights: Floats, size: int, worth: float, rng: np.random.Generator
) -> tuple[list[Component], float]:
    # k-means++: each further centre is likelier the farther it is from those before.
    distances = np.full((1, len(points)), 1e6)
    for _ in range(size):
        chances = weights * distances.min(axis=0) + 1e-300
        centre = points[rng.choice(len(points), p=chances / chances.sum())]
        distances = np.vstack([distances, np.sum((points - centre) ** 2, axis=1)])
    belonging = (np.argmin(distances[1:], axis=0) == np.arange(size)[:, None]).astype(float)
    for _ in range(1 if size == 1 else _ITERATIONS if points.shape[1] <= 30 else _ITERATIONS // 3):
        components = [
            _component(points, own, worth) for own in belonging * weights if own.sum() > 1e-4
        ]
        densities = np.array([component.log_density(points) for component in components])
        total = np.logaddexp.reduce(densities, axis=0)
        belonging = np.exp(densities - total)
    return components, float(weights @ total)


def _component(points: Floats, weights: Floats, worth: float) -> Component:
    """Keeps only what stands out of the sampling noise, which in many dimensions is little."""
    share, dimension = float(weights.sum()), points.shape[1]
    weights = weights / share
    count, mean = max(worth * effective_count(weights), 1.0), weights @ points
    offsets = points - mean
    # Three imagined standard points steady a component that has few of its own.
    covariance = (count * (offsets.T * weights) @ offsets + 3 * np.eye(dimension)) / (count + 3)
    variances, axes = np.linalg.eigh(covariance)
    bulk = float(variances.mean())
    # Noise alone spreads eigenvalues between the edges of the Marchenko-Pastur law.
    blur = np.sqrt(dimension / count)
    distinct = (variances > 1.1 * bulk * (1 + blur) ** 2) | (
        variances < 0.7 * bulk * max(1 - blur, 0) ** 2
    )
    if not distinct.all():
        bulk = float(variances[~distinct].mean())
    if dimension > 4:
        # Each coordinate of the mean is shrunk toward their average, by the share that is noise.
        deviations, noise = mean - mean.mean(), bulk / count
        kept = np.maximum(1 - (dimension - 3) * noise / max(deviations @ deviations, 1e-300), 0)
        mean = mean.mean() + np.where(deviations**2 > 12 * noise, deviations, kept * deviations)
    floor = _SMALLEST_VARIANCE
    return Component(
        share, mean, max(bulk, floor), axes.T[distinct], np.maximum(variances[distinct], floor)
    )
