"""Arranges the inputs of any model, by swaps within the columns. What it finds is attained."""

import math

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.sampling import generator
from tailvine.worst_case.modes.probe import TooFewRuns
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.arranged import (
    Arranged,
    block_mass,
    largest_mass,
    signed_threshold,
)
from tailvine.worst_case.rearrangement.block import Block, Cells, Slices
from tailvine.worst_case.sampling.streams import Stream, power_of_two_below

_ROWS, _FEWEST_ROWS, _SWEEPS, _TRIAL_SWEEPS, _DRAWS = 4096, 16, 80, 8, 16
_PROFILE_POINTS, _LARGEST_SAMPLE = 257, 3_000_000
_SOLUTIONS_FOR_A_ROOT = 16


class SwapSearch:
    """Improves a block of equally likely cases by swaps, within `runs` runs of the model."""

    def __init__(self, context: Context, objective: Objective, runs: float) -> None:
        self._context, self._objective = context, objective
        self._last_run = context.model_runs + runs
        self._rng = generator(context.seed, Stream.ARRANGING)
        self._size = len(context.problem.active_inputs)
        solutions = _SOLUTIONS_FOR_A_ROOT if objective.is_probability else 1
        self._rows = power_of_two_below(
            min(_ROWS, runs / (solutions * (100 * self._size + 2 * _DRAWS)))
        )
        if self._rows < _FEWEST_ROWS:
            raise TooFewRuns

    def worst(self) -> Arranged:
        """The worst figure that it can attain."""
        objective, limit, sign = self._objective, self._context.problem.limit, self._objective.sign
        if limit and objective.is_probability:
            return self._probability(signed_threshold(objective, limit.threshold))
        if objective.measure == "quantile":
            block = self._solved(block_mass(objective), self._rows, _SWEEPS)
            return self._arranged(block, sign * float(block.spread_out(_DRAWS, corners=True).max()))
        if sign == objective.inward:
            block = self._solved(objective.mass, self._rows, _SWEEPS, by_mean=True)
            return self._arranged(
                block,
                sign
                * float(
                    np.mean(
                        block.spread_out(
                            4 * _DRAWS if math.isinf(self._last_run) else _DRAWS, corners=False
                        )
                    )
                ),
            )
        # The mildest tail comes of evening out all cases.
        block = self._solved(1.0, self._rows, _SWEEPS)
        losses = np.sort(block.spread_out(_DRAWS, corners=False).ravel())
        if (count := int(objective.mass * len(losses))) < 50:
            raise AnalysisError(
                "An arrangement has too few cases to show the best mean of so rare a tail."
            )
        return self._arranged(block, sign * float(np.mean(losses[-count:])))

    def _probability(self, threshold: float) -> Arranged:
        rows = max(self._rows // 4, _FEWEST_ROWS)
        mass, _ = largest_mass(
            lambda mass: self._solved(mass, rows, 2 * _TRIAL_SWEEPS).figure - threshold, 0.02
        )
        block = self._solved(max(mass, 1e-12), self._rows, _SWEEPS)
        share = float(np.mean(block.spread_out(_DRAWS, corners=False) <= threshold))
        beyond = share * self._rows / block.slices.count
        return self._arranged(block, 1 - beyond if self._objective.reversed else beyond)

    def _arranged(self, block: Block, estimate: float) -> Arranged:
        if not abs(estimate) < 1e290:
            raise AnalysisError("Too many runs have no value to arrange the inputs.")
        scores = np.zeros((self._context.problem.dimension, len(block.losses)))
        scores[block.slices.active] = block.slices.scores(block.cells)
        return Arranged(estimate, None, scores)

    def _solved(self, mass: float, rows: int, sweeps: int, by_mean: bool = False) -> Block:
        """From two starts: each input at its worst alone, and the worst rows of a sample."""
        slices = Slices(self._context, self._objective.sign, int(rows / mass), self._last_run)
        reserve = (_DRAWS + 1) * self._rows + self._size * min(_PROFILE_POINTS, rows) * 2 + 2 * rows
        if not slices.affords(reserve):
            raise AnalysisError(
                "The budget ran out before the inputs were arranged. Allow more runs."
            )
        reserve = (_DRAWS + 1) * self._rows + reserve * self._objective.is_probability
        starts = [self._by_profiles(slices, rows, aligned=by_mean)]
        if slices.count * self._size <= _LARGEST_SAMPLE * rows / _ROWS and slices.affords(
            8 * slices.count + reserve
        ):
            cells = np.array([self._rng.permutation(slices.count) for _ in range(self._size)])
            starts.append(
                cells[:, np.argsort(slices.losses(slices.table(slices.scores(cells))))[:rows]]
            )
        blocks = [Block(slices, cells, by_mean, self._rng) for cells in starts]
        for block in blocks:
            block.improve(min(_TRIAL_SWEEPS, sweeps) if len(blocks) > 1 else 0, reserve)
        best = min(blocks, key=lambda block: block.figure)
        best.improve(sweeps, reserve)
        return best

    def _by_profiles(self, slices: Slices, rows: int, aligned: bool) -> Cells:
        """Each input takes its worst slices, judged with the others at a bad point."""
        sample = self._rng.standard_normal((self._size, rows))
        order = np.argsort(slices.losses(slices.table(sample)))
        # Where a profile is flat, the side on which the sample's bad rows lie decides.
        leans = sample[:, order[: rows // 4]].mean(axis=1)
        point = slices.table(sample[:, order[rows // 50 :][:1]])
        reach = float(slices.scores(np.array([slices.count - 1]))[0]) + 0.1
        edges = np.linspace(-reach, reach, min(_PROFILE_POINTS, rows))
        bounds = np.r_[0, slices.cells(edges[1:-1]), slices.count]
        middles, taken = (edges[:-1] + edges[1:]) / 2, np.zeros((self._size, rows), np.int64)
        for column in 2 * list(range(self._size)):
            profile = slices.losses(
                [slices.values(i, middles) if i == column else own for i, own in enumerate(point)]
            )
            taken[column] = _worst_cells(bounds, profile, -leans[column] * middles, rows)
            point[column] = slices.values(column, slices.scores(taken[column, rows // 2 :][:1]))
        return taken if aligned else self._rng.permuted(taken, axis=1)


def _worst_cells(bounds: Cells, profile: Floats, tie_break: Floats, count: int) -> Cells:
    """From the stretches between `bounds`, worst first."""
    parts, slopes = [], np.gradient(profile / 2) + 1e-300 * np.sign(np.gradient(tie_break))
    for index in np.lexsort((tie_break, profile)):
        low, high = bounds[index], bounds[index + 1]
        steps = np.arange(min(high - low, count))
        parts.append(low + steps if slopes[index] > 0 else high - 1 - steps)
        if not (count := count - len(steps)):
            break
    return np.concatenate(parts)
