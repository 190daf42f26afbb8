"""Sparse regression: least-angle order of entry, then the prefix with the least leave-one-out error."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tailvine.numerics.arrays import Floats

_EXACT = 1e-20


class SparseFit(NamedTuple):
    """The result of least-angle regression (Efron, Hastie, Johnstone and Tibshirani 2004)."""

    chosen: list[int]
    coefficients: Floats  # the constant's first
    error: float  # leave-one-out, corrected for the number of terms, over the outputs' variance


def fit_sparse(
    columns: Floats, outputs: Floats, pause: Callable[[], None], most_terms: int
) -> SparseFit:
    """`columns` has one row per candidate term, without the constant. The outputs must vary."""
    size = len(outputs)
    most = min(len(columns), most_terms, size // 2)
    unit = columns - columns.mean(axis=1, keepdims=True)
    unit /= np.maximum(np.linalg.norm(unit, axis=1, keepdims=True), 1e-300)
    centred = outputs - outputs.mean()
    variance, correlations = centred @ centred / size, unit @ centred
    # Gram-Schmidt of the entered terms gives both the equiangular direction and the leverages.
    frame, direction, weights = np.zeros((most, size)), np.zeros(size), np.zeros(most)
    residual, leverage = centred.copy(), np.full(size, 1 / size)
    entered: list[int] = []
    waiting, best, best_count = np.ones(len(columns), bool), (size / (size - 1)) ** 2, 0
    entrant = int(np.argmax(np.abs(correlations)))
    while (count := len(entered)) < most and best > _EXACT and count <= 1.2 * best_count + 25:
        pause()
        waiting[entrant] = False
        overlap = frame[:count] @ unit[entrant]
        own = unit[entrant] - overlap @ frame[:count]
        own -= (frame[:count] @ own) @ frame[:count]
        if (length := np.linalg.norm(own)) > 1e-7:
            frame[count] = own / length
            weights[count] = (np.sign(correlations[entrant]) - overlap @ weights[:count]) / length
            direction += weights[count] * frame[count]
            entered.append(entrant)
            residual -= (frame[count] @ residual) * frame[count]
            leverage += frame[count] ** 2
            correction = size / (size - count - 2) * (1 + (count + 2) / size)
            error = (
                float(np.mean((residual / np.maximum(1 - leverage, 1e-9)) ** 2))
                / variance
                * correction
            )
            if error < best:
                best, best_count = error, count + 1
        if not waiting.any() or not entered:
            break
        # Move along the direction until a waiting term is as correlated as the entered ones.
        level, rates = abs(correlations[entered[0]]), unit @ direction
        with np.errstate(all="ignore"):
            steps = np.array(
                [(level - correlations) / (1 - rates), (level + correlations) / (1 + rates)]
            )
        steps = np.where((steps > -1e-12) & waiting, steps, np.inf).min(axis=0)
        entrant = int(np.argmin(steps))
        if not np.isfinite(steps[entrant]):
            break
        correlations -= steps[entrant] * rates
    chosen = entered[:best_count]
    coefficients = np.linalg.lstsq(np.vstack([np.ones(size), columns[chosen]]).T, outputs)[0]
    return SparseFit(chosen, coefficients, best)
