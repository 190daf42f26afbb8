"""Where nodes, enclosures and labels go, so that none hides another."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tailvine.numerics import Floats

Size = tuple[float, float]

MOST_ON_A_RING = 20
_WIDENING = 1.4
_LATTICE_GAPS = (56, 40)
_BOX_GAP = 30.0
# Width over height.
_CANVAS_SHAPE = 1.4
# Along a link, from its middle outward.
_SPOTS = np.array(sorted(np.linspace(0.08, 0.92, 43), key=lambda share: abs(share - 0.5)))


def ring(
    sizes: Sequence[Size], order: Sequence[int], labelled_links: int, least_radius: float
) -> Floats:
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
    return unit * max(
        radii[np.isfinite(radii)].max(), least_radius, 40 * math.sqrt(min(labelled_links, 90))
    )


def lattice(sizes: Sequence[Size], order: Sequence[int]) -> Floats:
    """Centres along a line that winds down the page: far denser than a ring of many nodes."""
    across, down = np.max(sizes, axis=0) + _LATTICE_GAPS
    columns = max(round(math.sqrt(len(sizes) * _WIDENING * down / across)), 1)
    row, column = np.divmod(np.argsort(order), columns)
    column = np.where(row % 2, columns - 1 - column, column)
    # Each row and column is bowed, so that a long link seldom passes under the nodes between.
    return np.c_[(column + 0.3 * (row % 2)) * across, (row + 0.3 * (column % 2)) * down]


def shelved(sizes: Sequence[Size]) -> Floats:
    """The centres of boxes set in rows, in order, with the rows' length that fills a canvas best."""
    boxes = np.add(sizes, _BOX_GAP)

    def rows_within(width: float) -> tuple[float, Floats]:
        rows: list[list[int]] = [[]]
        for index, box in enumerate(boxes):
            if rows[-1] and boxes[rows[-1], 0].sum() + box[0] > width:
                rows.append([])
            rows[-1].append(index)
        centres, top, widest = np.zeros_like(boxes), 0.0, 0.0
        for row in rows:
            widths, height = boxes[row, 0], boxes[row, 1].max()
            centres[row, 0] = np.cumsum(widths) - widths / 2 - widths.sum() / 2
            centres[row, 1] = top + height / 2
            top, widest = top + height, max(widest, widths.sum())
        return max(widest / _CANVAS_SHAPE, top), centres

    widths = np.linspace(boxes[:, 0].sum() + 1, boxes[:, 0].max(), 60)
    return min(map(rows_within, widths), key=lambda option: option[0])[1]


def pushed_apart(centres: Floats, sizes: Sequence[Size]) -> Floats:
    """Each box stays if it is clear of those before it, or else goes to the nearest side of one."""
    placed, boxes = np.array(centres, dtype=float), np.add(sizes, _BOX_GAP / 2)
    sides = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
    for index in range(1, len(placed)):
        here, others, reach = placed[index], placed[:index], (boxes[:index] + boxes[index]) / 2
        beside = np.where(sides == 0, here, others[:, None] + sides * (reach[:, None] + 1))
        options = np.vstack([here, beside.reshape(-1, 2)])
        free = options[~(np.abs(options[:, None] - others) < reach).all(axis=2).any(axis=1)]
        placed[index] = free[np.argmin(np.linalg.norm(free - here, axis=1))]
    return placed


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
