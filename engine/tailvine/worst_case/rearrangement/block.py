"""A block of equally likely cases, in which no two share a slice of any input's probability.

Whatever its arrangement, the rest of the probability can be filled in, so every block is part of a
joint law with the right marginals.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context

Cells = NDArray[np.int64]


class Slices:
    """Each input's probability is cut into `count` slices. A loss is a signed output: lower is worse."""

    def __init__(self, context: Context, sign: float, count: int, last_run: float) -> None:
        self.context, self.count, self._sign, self._last_run = context, count, sign, last_run
        self.active = context.problem.active_inputs
        self._medians = [marginal.from_score([0.0]) for marginal in context.problem.marginals]

    def affords(self, runs: float) -> bool:
        return self.context.model_runs + runs <= self._last_run

    def scores(self, cells: Cells, within: Floats | float = 0.5) -> Floats:
        """The normal scores at the share `within` of each slice."""
        lower, upper = cells + within, (self.count - cells) - within
        return np.copysign(special.ndtri(np.minimum(lower, upper) / self.count), lower - upper)

    def cells(self, scores: Floats) -> Cells:
        """The slice that begins nearest each score."""
        tails = np.round(special.ndtr(-np.abs(scores)) * self.count).astype(np.int64)
        return np.where(scores < 0, tails, self.count - tails)

    def values(self, column: int, scores: Floats) -> Floats:
        return self.context.problem.marginals[self.active[column]].from_score(scores)

    def table(self, scores: Floats) -> Floats:
        """The inputs' values, from a row of scores for each."""
        return np.array([self.values(column, own) for column, own in enumerate(scores)])

    def losses(self, columns: Sequence[Floats] | Floats) -> Floats:
        """A run without a value never counts as bad."""
        size = max(map(np.size, columns))
        inputs = [np.broadcast_to(value, size) for value in self._medians]
        for variable, column in zip(self.active, columns, strict=True):
            inputs[variable] = np.broadcast_to(column, size)
        outputs = self.context.evaluate(inputs)
        return np.where(np.isfinite(outputs), self._sign * outputs, np.finfo(float).max / 4)


class Block:
    """It lowers its largest loss, or with `by_mean` the mean of them. No move ever raises that."""

    def __init__(
        self, slices: Slices, cells: Cells, by_mean: bool, rng: np.random.Generator
    ) -> None:
        self.slices, self.cells, self._by_mean, self._rng = slices, cells, by_mean, rng
        self._table = slices.table(slices.scores(cells))
        self.losses = slices.losses(self._table)

    @property
    def figure(self) -> float:
        return float(np.sum(self.losses / len(self.losses)) if self._by_mean else self.losses.max())

    def improve(self, sweeps: int, reserve: float) -> None:
        """Spares `reserve` runs."""
        history = [self.figure]
        for sweep in range(sweeps):
            for column in range(len(self.cells)):
                if not self.slices.affords(6 * len(self.losses) + reserve):
                    return
                if len(self.cells) > 1 and not self._by_mean and (sweep < 5 or sweep % 5 == 0):
                    self._even_out(column)
                self._swap(column)
                self._replace(column)
            self.slices.context.advance(sweep / sweeps)
            history.append(self.figure)
            if sweep >= 12 and history[-11] - history[-1] <= 1e-4 * (history[0] - history[-1]):
                return

    def spread_out(self, draws: int, corners: bool) -> Floats:
        """The losses with each value moved about within its slice: a row for each draw."""
        offsets = (
            (np.arange(draws) + 0.5) / draws if not corners else np.resize([1e-3, 1 - 1e-3], draws)
        )
        within = self._rng.permuted(np.broadcast_to(offsets, (*self.cells.shape, draws)), axis=-1)
        slices = self.slices
        return np.array(
            [
                slices.losses(slices.table(slices.scores(self.cells, w)))
                for w in np.moveaxis(within, -1, 0)
            ]
        )

    def _with(self, column: int, values: Floats, rows: np.ndarray | slice = np.s_[:]) -> Floats:
        return self.slices.losses(
            [values if i == column else own[rows] for i, own in enumerate(self._table)]
        )

    def _even_out(self, column: int) -> None:
        """The step of the rearrangement algorithm, with the column's and the others' effects measured."""
        typical = np.argsort(self.losses)[len(self.losses) // 2 :][:1]
        own = self._with(column, self._table[column], typical)
        rest = self._with(column, self._table[column, typical])
        sources = np.empty(len(own), np.intp)
        sources[np.argsort(rest, kind="stable")] = np.argsort(-own, kind="stable")
        losses = self._with(column, self._table[column, sources])
        if losses.max() <= self.losses.max():
            self.cells[column] = self.cells[column, sources]
            self._table[column] = self._table[column, sources]
            self.losses = losses

    def _swap(self, column: int) -> None:
        """Between rows whose slices lie a random distance apart, from neighbours to opposites."""
        size = len(self.losses)
        order = np.roll(np.argsort(self.cells[column]), self._rng.integers(size))
        gap = int((size / 2) ** self._rng.random())
        pairs = np.moveaxis(order[: size - size % (2 * gap)].reshape(-1, 2, gap), 1, 0).reshape(
            2, -1
        )
        if self._rng.random() < 0.25:
            pairs = self._rng.permutation(size)[: size - size % 2].reshape(2, -1)
        losses = self._with(
            column, self._table[column, pairs[::-1].ravel()], pairs.ravel()
        ).reshape(2, -1)
        combine = np.add if self._by_mean else np.maximum
        better = combine(*losses) < combine(*self.losses[pairs])
        rows, sources = pairs[:, better].ravel(), pairs[::-1, better].ravel()
        self.cells[column, rows] = self.cells[column, sources]
        self._table[column, rows] = self._table[column, sources]
        self.losses[rows] = losses[:, better].ravel()

    def _replace(self, column: int) -> None:
        """Swaps with the cases outside the block: a row takes a slice that no other has."""
        slices, size = self.slices, len(self.losses)
        strides = self._rng.standard_normal(size) * 10 ** self._rng.uniform(-2, 0.7, size)
        wanted = np.clip(
            slices.cells(slices.scores(self.cells[column]) + strides), 0, slices.count - 1
        )
        # The mildest rows choose first.
        order = np.argsort(-self.losses)
        cells, first = np.unique(wanted[order], return_index=True)
        free = ~np.isin(cells, self.cells[column])
        cells, rows = cells[free], order[first[free]]
        if len(rows):
            values = slices.values(column, slices.scores(cells))
            losses = self._with(column, values, rows)
            better = losses < self.losses[rows]
            rows = rows[better]
            self.cells[column, rows] = cells[better]
            self._table[column, rows] = values[better]
            self.losses[rows] = losses[better]
