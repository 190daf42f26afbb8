"""The failure modes of a model: which inputs each needs high, and which low.

A mode is told by the side of the threshold on which runs fall, and by the direction in which an input
moves the output. Neither depends on the units of its margin.
"""

from typing import NamedTuple

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.worst_case.modes.probe import Probe

_REACH, _MOST_MODES, _RAY_POINTS = 8.2, 128, 48
_SCATTERED, _PROBED, _CLIMBERS = 4096, 192, 4
_GENERATIONS, _CHILDREN = 24, 48


class Modes(NamedTuple):
    """A column for each mode, the likeliest first, and a row for each coordinate.

    `sides` are +1, -1, or 0 where a coordinate plays no part. `points` are the design points with each
    set tied on those sides, and `distances` theirs from the origin.
    """

    sides: Floats
    points: Floats
    distances: Floats


def find_sides(probe: Probe, threshold: float, rng: np.random.Generator, runs: float) -> Floats:
    """A column for each mode. If nothing reaches the threshold, they are the ways toward it."""
    active, last = probe.frame.active, probe.runs_left - runs
    cost = 4 * len(active) + 1
    count = int(min(_SCATTERED, max(runs / 8, 8)))
    noise = rng.standard_normal((len(active), count)) * rng.choice([1, 2, 3, 5, 8], count)
    points = np.zeros((probe.frame.problem.dimension, 2 * len(active) + count))
    axes = _REACH * np.eye(len(active))
    points[active] = np.c_[axes, -axes, noise.clip(-_REACH, _REACH)]
    depths = probe.at(points)
    most = int(min(_PROBED + 2 * len(active), max(runs / (3 * cost + 2 * _RAY_POINTS), 1)))
    failing = np.flatnonzero(depths <= threshold)[:most]
    # Points near the origin lead to a mode that needs too many inputs at once to be met by chance.
    near = np.argsort(np.abs(points).sum(axis=0) + 1e9 * (np.arange(len(depths)) < len(axes) * 2))
    starts = np.r_[failing, near[: min(_CLIMBERS, most)]]
    sides = _distinct(_sides_at(probe, points[:, starts]))
    reach = _first_failure(probe, sides, threshold)
    for _ in active:
        # A parallel system shows one part at a time: each once those before it have failed.
        short = np.flatnonzero(np.isnan(reach))[-_CLIMBERS:]
        if not len(short) or probe.runs_left - len(short) * (cost + _RAY_POINTS) < last:
            break
        more = _sides_at(probe, _REACH * sides[:, short])
        more = np.where(more == 0, sides[:, short], more)
        if np.array_equal(more, sides[:, short]):
            break
        sides[:, short], reach[short] = more, _first_failure(probe, more, threshold)
    if np.isnan(reach).all():
        return _distinct(sides[:, -_CLIMBERS:])
    nearest = np.argsort(reach)[: min(np.count_nonzero(~np.isnan(reach)), _MOST_MODES)]
    sides = sides[:, nearest]
    # Far out, an input can act the other way. A mode that is hidden behind a part of itself stays.
    settled = _sides_at(probe, sides * reach[nearest])
    hidden = ((settled == sides) | (settled == 0)).all(axis=0)
    return _distinct(np.c_[settled[:, settled.any(axis=0)], sides[:, hidden]])[:, :_MOST_MODES]


def locate(
    probe: Probe,
    sides: Floats,
    threshold: float,
    rng: np.random.Generator,
    runs: float,
    tied: bool = True,
) -> Modes:
    """The nearest failing point of each mode. If `tied`, the coordinates of a set move as one.

    An evolution strategy finds it, since a system's limit has corners. The gradient guides some steps.
    """
    frame = probe.frame
    axes = [own.coordinates for own in frame.sets if tied]
    axes += [[coordinate] for coordinate in (frame.held if tied else frame.active)]
    axis_of = np.zeros(len(sides), np.intp)
    for index, coordinates in enumerate(axes):
        axis_of[coordinates] = index
    sides = sides[:, : max(int(runs / (2 * _RAY_POINTS)), 1)]
    reach = _first_failure(probe, sides, threshold)
    if np.isnan(reach).all():
        reach[:] = _REACH / 2
    sides, reach = sides[:, ~np.isnan(reach)], reach[~np.isnan(reach)]
    used = np.array([sides[coordinates].any(axis=0) for coordinates in axes])[:, :, None]
    best = used * np.maximum(reach, 0)[:, None]

    def depths(points: Floats) -> Floats:
        return probe.at(sides[:, :, None] * points[axis_of])

    steps, shape = 0.1 * np.eye(len(axes))[:, None, :], (len(reach), _CHILDREN)
    cost = len(reach) * (2 * len(axes) + _CHILDREN)
    for _ in range(int(min(_GENERATIONS if used.sum(axis=0).max() > 1 else 4, runs / 2 / cost))):
        slopes = (depths(best - steps) - depths(best + steps)).T[:, :, None]
        length = np.linalg.norm(best, axis=0)
        downhill = _unit(slopes / (np.abs(slopes).max(axis=0) + 1e-300)) * length - best
        children = best + downhill * rng.random(shape) * (rng.random(shape) < 0.5)
        children += used * rng.standard_normal(children.shape) * 10 ** rng.uniform(-3, 0, shape)
        children = _unit(children) * length * (1 - 10 ** rng.uniform(-3, -0.7, shape))
        # The last third draw in along one axis only, which is the way into a corner.
        third = (len(reach), _CHILDREN // 3)
        one = np.argmax(used * rng.random((len(axes), *third)), axis=0)
        chosen = np.arange(len(axes))[:, None, None] == one
        children[:, :, -third[1] :] = best * (1 - chosen * rng.random(third) ** 3)
        lengths = np.where(depths(children) <= threshold, np.linalg.norm(children, axis=0), np.inf)
        winners = np.take_along_axis(children, lengths.argmin(axis=1)[None, :, None], axis=2)
        best = np.where(lengths.min(axis=1)[:, None] < length, winners, best)
    distances = np.linalg.norm(best[:, :, 0], axis=0)
    order = np.argsort(distances, kind="stable")
    # A mode that is a million times rarer than the first adds nothing, even when it is mixed.
    order = order[distances[order] ** 2 < distances.min() ** 2 + 28]
    return Modes(sides[:, order], (sides * best[axis_of, :, 0])[:, order], distances[order])


def _unit(vectors: Floats) -> Floats:
    return vectors / (np.linalg.norm(vectors, axis=0) + 1e-300)


def _distinct(sides: Floats) -> Floats:
    """In their order. A column of zeros is kept only if there is no other."""
    first = np.sort(np.unique(sides + 0.0, axis=1, return_index=True)[1])
    telling = first[sides[:, first].any(axis=0)]
    return sides[:, telling if len(telling) else first]


def _sides_at(probe: Probe, points: Floats) -> Floats:
    """Each coordinate's side is the one from which it cannot leave without making the output milder.

    A short step decides. Where that changes nothing, as on a stair, a long one does.
    """
    active, sides = probe.frame.active, np.zeros_like(points)
    inputs = probe.frame.inputs(points)
    here, points = probe.tried(inputs), np.tile(points, 4)
    inputs = [np.tile(values, 4) for values in inputs]
    for coordinate in active:
        moved, own = points.copy(), points[coordinate, : len(here)]
        moved[coordinate] = np.r_[own - 0.2, own + 0.2, own.clip(max=0) - 3, own.clip(min=0) + 3]
        rises = probe.tried(probe.frame.inputs(moved, inputs, [coordinate])).reshape(4, -1) - here
        rises[rises <= 1e-12 * np.abs(here)] = 0
        short, long = np.sign(rises[::2] - rises[1::2])
        sides[coordinate] = np.where(short == 0, long, short)
    return sides


def _first_failure(probe: Probe, sides: Floats, threshold: float) -> Floats:
    """The least common score at which each column fails, or NaN."""
    scores = np.linspace(-1.2, _REACH, _RAY_POINTS)
    fails = probe.at(sides[:, :, None] * scores) <= threshold
    return np.where(fails.any(axis=1), scores[fails.argmax(axis=1)], np.nan)
