"""Maximises a log-likelihood of a few bounded parameters, in few evaluations.

The outer product of the rows' scores gives the first Hessian, which sets the scale of every
parameter; later steps correct it. A vine fit makes thousands of these climbs, each in about
ten evaluations, and a general optimiser would spend more than that on finding the scale.
"""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from tailvine.numerics.arrays import Floats, floats

Criterion = Literal["aic", "bic"]
Point = tuple[float, ...]
Box = Sequence[tuple[float, float]]
# The log-density of each row at a point; not finite where the point is impossible.
Terms = Callable[[Point], Floats]

_MOST_STEPS, _MOST_HALVINGS = 60, 14
_DIFFERENCE = 1e-7
# A squared distance, in standard errors.
_NEAR_BOUND = 0.05


class Summit(NamedTuple):
    point: Point
    loglik: float


def information_criterion(criterion: Criterion, loglik: float, parameters: int, rows: int) -> float:
    return parameters * (2.0 if criterion == "aic" else math.log(max(rows, 1))) - 2 * loglik


def maximise(terms: Terms, starts: Sequence[Point], box: Box, tolerance: float) -> Summit:
    """Climbs from the best of `starts` until a further step promises less than `tolerance`.

    If no start is possible, the log-likelihood is -inf.
    """
    inside = [
        tuple(min(max(at, low), high) for at, (low, high) in zip(start, box, strict=True))
        for start in starts
    ]
    with np.errstate(all="ignore"):
        tried = [(float((rows := terms(point)).sum()), point, rows) for point in inside]
        possible = [entry for entry in tried if math.isfinite(entry[0])]
        if not possible:
            return Summit(inside[0], -math.inf)
        value, point, rows = max(possible, key=lambda entry: entry[0])
        climb = _by_parabolas if len(box) == 1 else _by_quasi_newton
        return climb(terms, Summit(point, value), rows, box, tolerance)


def _by_parabolas(terms: Terms, start: Summit, rows: Floats, box: Box, tolerance: float) -> Summit:
    """With one parameter, the three best points so far give slope and curvature for nothing."""
    ((low, high),), (x,), value = box, start.point, start.loglik
    (scores,) = _scores(terms, [x], rows, box)
    slope, bend = float(scores.sum()), float(scores @ scores) or math.inf
    first_bend, shift = bend, _DIFFERENCE * (1 + abs(x))
    # A stand-in just behind the start carries its slope.
    behind = x - math.copysign(shift, slope)
    known = [(value, x), (value - abs(slope) * shift, behind)]
    for count in range(_MOST_STEPS):
        # A worse point on the rising side fences the summit in.
        fences = [at for _, at in known[1:] if (at - x) * slope > 0]
        fence = min(fences, key=lambda at: abs(at - x), default=None)
        there = min(max(x + slope / bend, low), high)
        if fence is not None and abs(there - x) > 0.8 * abs(fence - x):
            there = x + 0.5 * (fence - x)
        # The first parabola spans a long step, so it is not trusted to say that the work is done.
        if slope * (there - x) / 2 <= (tolerance / 100 if count == 1 else tolerance):
            # Nor can a wide parabola see a summit just inside a bound.
            nearest = min((at - x for _, at in known[1:]), key=abs)
            if x not in (low, high) or count == 0 or nearest**2 * first_bend < _NEAR_BOUND:
                break
            there = x + nearest / 16
        reached = float(terms((there,)).sum())
        known.append((reached if math.isfinite(reached) else -math.inf, there))
        known.sort(reverse=True)
        value, x = known[0]
        (f1, x1), (f2, x2) = sorted(known[1:], key=lambda entry: abs(entry[1] - x))[:2]
        if math.isfinite(f1 + f2) and len({x, x1, x2}) == 3:
            near, far = (f1 - value) / (x1 - x), (f2 - value) / (x2 - x)
            curvature = 2 * (near - far) / (x2 - x1)
            slope = near + curvature * (x1 - x) / 2
            bend = max(curvature, abs(slope) / (4 * max(abs(x1 - x), abs(x2 - x)))) or math.inf
    return Summit((x,), value)


def _by_quasi_newton(
    terms: Terms, start: Summit, rows: Floats, box: Box, tolerance: float
) -> Summit:
    (low, high), x, value = np.array(box).T, np.array(start.point), start.loglik
    hessian = np.empty(0)
    moved = before = np.zeros_like(x)
    for _ in range(_MOST_STEPS):
        scores = _scores(terms, x.tolist(), rows, box)
        gradient = scores.sum(axis=1)
        if (curvature := (change := before - gradient) @ moved) > 0:
            pushed = hessian @ moved
            hessian += change[:, None] * (change / curvature)
            hessian -= pushed[:, None] * (pushed / (pushed @ moved))
        else:
            hessian = scores @ scores.T
        step = _newton_step(hessian, gradient, x <= low, x >= high)
        found = _climb(terms, x, value, step, box) if gradient @ step > 2 * tolerance else None
        if found is None and curvature > 0:
            # The updates may remember a curvature from far away.
            step = _newton_step(hessian := scores @ scores.T, gradient, x <= low, x >= high)
            found = _climb(terms, x, value, step, box) if gradient @ step > 8 * tolerance else None
        if found is None:
            break
        moved, before = found[0] - x, gradient
        x, rows, value = found
    return Summit(tuple(x.tolist()), value)


def _scores(terms: Terms, x: list[float], rows: Floats, box: Box) -> Floats:
    scores = np.zeros((len(x), len(rows)))
    for index, (at, (low, high)) in enumerate(zip(x, box, strict=True)):
        size = _DIFFERENCE * (1 + abs(at))
        for shift in (size, -size):
            if low <= at + shift <= high:
                slopes = (terms((*x[:index], at + shift, *x[index + 1 :])) - rows) / shift
                if math.isfinite(slopes.sum()):
                    scores[index] = slopes
                    break
    return scores


def _newton_step(
    hessian: Floats, gradient: Floats, at_low: np.ndarray, at_high: np.ndarray
) -> Floats:
    """A parameter that presses against its bound stays there."""
    free = ~np.where(gradient < 0, at_low, at_high)
    while True:
        ridge = np.diag(1e-9 * hessian.diagonal() + 1e-12)
        step = np.linalg.solve(hessian * free * free[:, None] + ridge, gradient * free)
        if not (blocked := free & np.where(step < 0, at_low, at_high)).any():
            return floats(step)
        free &= ~blocked


def _climb(
    terms: Terms, x: Floats, value: float, step: Floats, box: Box
) -> tuple[Floats, Floats, float] | None:
    low, high = np.array(box).T
    for _ in range(_MOST_HALVINGS):
        there = np.minimum(np.maximum(x + step, low), high)
        rows = terms(tuple(there.tolist()))
        if value < (reached := float(rows.sum())) < math.inf:
            return there, rows, reached
        # A step that left the box is first shortened to its wall, keeping its direction.
        inside = float(np.min(np.where(step != 0, (there - x) / step, 1.0)))
        step = step * (inside if 0 < inside < 0.99 else 0.35)
    return None
