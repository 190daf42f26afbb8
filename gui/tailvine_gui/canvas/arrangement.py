"""Where nodes and labels go, so that none hides another."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tailvine.numerics import Floats

Size = tuple[float, float]

MOST_ON_A_RING = 20
_WIDENING = 1.4
_LATTICE_GAPS = (56, 40)
# Along a link, from its middle outward.
_SPOTS = np.array(sorted(np.linspace(0.08, 0.92, 43), key=lambda share: abs(share - 0.5)))


def ring(sizes: Sequence[Size], order: Sequence[int], labelled_links: int) -> Floats:
    """Centres on an ellipse, where no straight link passes under a third node."""
    count = len(sizes)
    if count < 2:
        return np.zeros((count, 2))
    angles = np.empty(count)
    angles[list(order)] = math.pi + 2 * math.pi * (np.arange(count) + (count > 3) / 2) / count
    unit = np.c_[_WIDENING * np.cos(angles), np.sin(angles)]
    room = np.add(sizes, (26, 12))
    needed = (room[:, None] + room[None, :]) / 2
    with np.errstate(divide="ignore"):
        radii = (needed / np.abs(unit[:, None] - unit[None, :])).min(axis=2)
    return unit * max(radii[np.isfinite(radii)].max(), 120, 40 * math.sqrt(min(labelled_links, 90)))


def lattice(sizes: Sequence[Size], order: Sequence[int]) -> Floats:
    """Centres along a line that winds down the page: far denser than a ring of many nodes."""
    across, down = np.max(sizes, axis=0) + _LATTICE_GAPS
    columns = max(round(math.sqrt(len(sizes) * _WIDENING * down / across)), 1)
    row, column = np.divmod(np.argsort(order), columns)
    column = np.where(row % 2, columns - 1 - column, column)
    # Each row and column is bowed, so that a long link seldom passes under the nodes between.
    return np.c_[(column + 0.3 * (row % 2)) * across, (row + 0.3 * (column % 2)) * down]


def walk_order(count: int, links: Sequence[tuple[int, int]]) -> list[int]:
    """Depth first: a tree drawn round a ring in this order has no crossing."""
    neighbours = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    order: dict[int, None] = {}
    stack = list(reversed(range(count)))
    while stack:
        if (node := stack.pop()) not in order:
            order[node] = None
            stack += neighbours[node]
    return list(order)


def label_spots(
    centres: Floats, sizes: Sequence[Size], labels: Sequence[tuple[int, int, Size]]
) -> list[Floats | None]:
    """For each (node, node, size) a free spot on its link, or None; earlier ones choose first."""
    taken, extents = list(centres), [np.array(size) + 4 for size in sizes]
    spots: list[Floats | None] = []
    for one, other, size in labels:
        options = centres[one] + _SPOTS[:, None] * (centres[other] - centres[one])
        reach = (np.array(extents) + size) / 2
        clashes = (np.abs(options[:, None] - np.array(taken)) < reach).all(axis=2).any(axis=1)
        spot = None if clashes.all() else options[np.argmin(clashes)]
        spots.append(spot)
        if spot is not None:
            taken.append(spot)
            extents.append(np.array(size) + 2)
    return spots
