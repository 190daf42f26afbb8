"""Solves the transport problem over a group's cells by column generation, and refines the cells."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from tailvine.numerics.arrays import Floats

_MOST_ROUNDS, _GAP = 40, 0.01


def dual_functions(
    costs: Floats, masses: Sequence[Floats], pause: Callable[[], None]
) -> list[Floats]:
    """Functions whose sum lies above the costs, with means that add up to about the least possible.

    A column is one cell of the table. It is scaled by the most probability that it can take, since
    the probabilities of the cells span many orders of magnitude.
    """
    from scipy import optimize, sparse

    room, starts = reduce(np.minimum.outer, masses), np.cumsum([0, *costs.shape])
    every, scale = np.concatenate(masses), float((costs * room).max()) or 1.0
    best = _feasible(costs, [np.zeros(len(own)) for own in masses], masses, room)
    columns = np.unique(_best_cells(costs * room))
    for _ in range(_MOST_ROUNDS):
        pause()
        rows = (np.array(np.unravel_index(columns, costs.shape)) + starts[:-1, None]).ravel()
        shares = np.tile(room.flat[columns], len(masses)) / every[rows]
        places = np.tile(np.arange(len(columns)), len(masses))
        matrix = sparse.csr_array((shares, (rows, places)), (len(every), len(columns)))
        found = optimize.linprog(
            -costs.flat[columns] * room.flat[columns] / scale, matrix, np.ones(len(every))
        )
        if not found.success:
            break
        duals = np.split(
            np.minimum(-found.ineqlin.marginals.clip(max=0) * scale / every, 1), starts[1:-1]
        )
        best = min(best, _feasible(costs, duals, masses, room), key=lambda own: _mean(own, masses))
        gains = (costs - reduce(np.add.outer, duals)) * room
        fresh = np.setdiff1d(_best_cells(gains), columns)
        fresh = fresh[gains.flat[fresh] > 1e-6 * scale]
        if not len(fresh) or _mean(best, masses) <= -found.fun * scale * (1 + _GAP):
            break
        # Columns that are far from paying would only slow each round.
        columns = np.r_[
            columns[np.argsort(-gains.flat[columns], kind="stable")[: 6 * len(every)]], fresh
        ]
    return best


def _mean(duals: Sequence[Floats], masses: Sequence[Floats]) -> float:
    return sum(float(own @ mass) for own, mass in zip(duals, masses, strict=True))


def _slices(table: np.ndarray, axis: int) -> np.ndarray:
    return np.moveaxis(table, axis, 0).reshape(table.shape[axis], -1)


def _best_cells(gains: Floats) -> np.ndarray:
    """For each cell of each input, the cell of the table through it that gains most."""
    cells, found = np.arange(gains.size).reshape(gains.shape), []
    for axis in range(gains.ndim):
        found.append(
            _slices(cells, axis)[np.arange(gains.shape[axis]), _slices(gains, axis).argmax(axis=1)]
        )
    return np.concatenate(found)


def _feasible(
    costs: Floats, duals: Sequence[Floats], masses: Sequence[Floats], room: Floats
) -> list[Floats]:
    """Raises the dual of each cell's rarest input to meet its cost, and then lowers each as far as it goes."""
    duals, slack = list(duals), costs - reduce(np.add.outer, duals)
    for lowering in (False, True):
        for axis, mass in enumerate(masses):
            along = [-1 if own == axis else 1 for own in range(costs.ndim)]
            own = slack if lowering else np.where(room == mass.reshape(along), slack, 0)
            change = own.max(axis=tuple(np.delete(np.arange(costs.ndim), axis)))
            change = np.maximum(change, -duals[axis] if lowering else 0)
            duals[axis], slack = duals[axis] + change, slack - change.reshape(along)
    return duals


def refined(edges: Floats, masses: Floats, dual: Floats, count: int) -> Floats:
    """The inner edges of `count` cells. A cell loses about its probability times the dual's step across it."""
    steps = np.abs(np.diff(dual))
    losses = np.sqrt(masses * np.maximum(np.r_[steps, 0], np.r_[0, steps]))
    losses = losses / (losses.sum() or 1.0) + 0.15 * np.diff(edges) / np.ptp(edges)
    return np.interp(np.arange(1, count) / count * losses.sum(), np.r_[0, np.cumsum(losses)], edges)
