"""From a failure far out to the likely failures of its region, without ever leaving the region."""

from collections.abc import Callable

import numpy as np

from tailvine.numerics.arrays import Floats

# From points in rows to whether each lies in the region.
Inside = Callable[[Floats], np.ndarray]

_MOST_BLOCKS, _HALVINGS = 16, 5
# The boundary is located to a millionth, for differences over a step that a thin band has room for.
_DIFFERENCE, _EXACT_HALVINGS, _DIFFERENCE_HALVINGS, _MOST_DIFFERENCES = 2e-3, 21, 10, 40
_LANDINGS = np.array([0.96, 0.98, 0.99, 1.002, 1.01, 1.02, 1.04, 1.08])
_CHAINS, _STEPS, _SETTLING = 12, 20, 8


def pulled_in(inside: Inside, point: Floats) -> Floats:
    """Puts the inputs that the failure does not need at their medians, and shrinks the others."""
    point = _shrunk(inside, point, np.ones(len(point), bool))
    order = np.argsort(np.abs(point))
    for block in np.array_split(order, min(len(point), _MOST_BLOCKS)):
        trial = point.copy()
        trial[block] = 0
        point = trial if inside(trial[None])[0] else point
    needed = np.argsort(-np.abs(point))[: min(np.count_nonzero(point), _MOST_BLOCKS // 2)]
    for coordinate in needed:
        point = _shrunk(inside, point, np.arange(len(point)) == coordinate, _HALVINGS - 2)
    return point


def _shrunk(inside: Inside, point: Floats, moving: np.ndarray, times: int = _HALVINGS) -> Floats:
    low, high = 0.0, 1.0
    for _ in range(times):
        middle = (low + high) / 2
        fails = inside(np.where(moving, middle * point, point)[None])[0]
        low, high = (low, middle) if fails else (middle, high)
    return np.where(moving, high * point, point)


def slid(inside: Inside, point: Floats) -> Floats:
    """Along the boundary to its nearest point, if it is flat enough: FORM's step, from signs alone.

    If s u lies on a plane, 1 / s is linear in u, and its gradient points at the nearest point.
    """
    edge = _shrunk(inside, point, np.ones(len(point), bool), _EXACT_HALVINGS)
    moved = np.argsort(-np.abs(point))[:_MOST_DIFFERENCES]
    beside = edge + _DIFFERENCE * np.eye(len(point))[moved]
    scales = np.ones(len(moved))
    for halving in range(1, _DIFFERENCE_HALVINGS + 1):
        scales += np.where(inside(scales[:, None] * beside), -1, 1) * _DIFFERENCE / 2**halving
    gradient = np.zeros(len(point))
    gradient[moved] = (1 / scales - 1) / _DIFFERENCE
    gradient[np.abs(gradient) < 0.03 * np.abs(gradient).max()] = 0
    trials = np.outer(_LANDINGS, gradient / (gradient @ gradient))
    trials = trials[np.linalg.norm(trials, axis=1) < np.linalg.norm(point)]
    landed = trials[inside(trials)]
    return landed[0] if len(landed) else point


def wander(inside: Inside, start: Floats, rng: np.random.Generator) -> Floats:
    """Points of Markov chains whose law is the standard one, held to the region.

    Moves of every length, in some inputs or all, suit bands and corners of unknown size.
    """
    here, visited = np.tile(start, (_CHAINS, 1)), []
    for step in range(_STEPS):
        stride = np.exp(rng.uniform(np.log(0.08), 0, (_CHAINS, 1)))
        strides = stride * (rng.random(here.shape) < rng.uniform(0.3, 1.3, (_CHAINS, 1)))
        if step % 4 == 0:
            strides = np.where(start == 0, 1.0 if step % 8 == 0 else 0.5, strides * start.all())
        proposed = np.sqrt(1 - strides**2) * here + strides * rng.standard_normal(here.shape)
        here = np.where(inside(proposed)[:, None], proposed, here)
        if step < _SETTLING:
            # The chains that lag farthest behind start again from those in front.
            order = np.argsort(np.sum(here[:, start != 0] ** 2, axis=1))
            here[order[-_CHAINS // 3 :]] = here[order[: _CHAINS // 3]]
        else:
            visited.append(here)
    return np.vstack(visited)
