"""Ranks every pair at every tau from one sample, with no run for any candidate.

The share of bad outputs in each cell of a pair's ranks, weighted by a copula's mass in those cells,
is the bad share under that copula.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.copulas.shape import Shape
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.edge import Pair
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.evaluation import Evaluator
from tailvine.worst_case.sampling.streams import QuickSamples, Stream

TAUS = np.array([-1, -0.75, -0.5, -0.35, -0.2, -0.1, 0.1, 0.2, 0.35, 0.5, 0.75, 1])
_CELLS, _POINTS_IN_A_CELL = 16, 16
_SCRAMBLES = (2, 8, 32)


class Screen(NamedTuple):
    """A row for each pair, and a column for each of `TAUS`: the rise of the bad share, and its error."""

    gains: Floats
    errors: Floats

    def at_least(self, errors: float) -> Floats:
        return self.gains - errors * self.errors


def screens(
    context: Context, objective: Objective, order: Sequence[int], pairs: Sequence[Pair], size: int
) -> Iterator[Screen]:
    """For Gaussian pairs, on ever more scrambles. No stated pair may make their inputs dependent."""
    samples, evaluator = QuickSamples(context.seed, order, size), Evaluator(context, order, False)
    recipe = evaluator.recipe(context.problem.stated.edges)
    walls = special.ndtri(np.arange(1, _CELLS) / _CELLS)
    level = objective.level if objective.sign > 0 else 1 - objective.level

    def counts(index: int) -> Floats:
        sample = samples.draw(Stream.SCREENING, index)
        # With weights, the outputs keep their places.
        sample.weights = np.ones(size)
        (outputs,) = evaluator.in_turn(sample, [recipe])
        depths = np.where(np.isfinite(outputs), objective.sign * outputs, np.inf)
        is_bad = depths < np.quantile(depths, level, method="lower")
        cells = {v: np.searchsorted(walls, sample.scores[v]) for v in set().union(*pairs)}
        rows = {v: own * _CELLS + is_bad * _CELLS**2 for v, own in cells.items()}
        context.check()
        return np.array([np.bincount(rows[i] + cells[j], None, 2 * _CELLS**2) for i, j in pairs])

    shifts = np.array([_masses(tau) for tau in TAUS.tolist()]) - 1 / _CELLS**2
    table, done = np.zeros((len(pairs), 2 * _CELLS**2)), 0
    for scrambles in _SCRAMBLES:
        for found in context.map(counts, range(done, scrambles)):
            table += found
            context.advance((done := done + 1) / _SCRAMBLES[-1])
        good, bad = np.hsplit(table, 2)
        runs = np.maximum(good + bad, 1)
        # A cell without a bad run is not known to have none.
        variances = (bad + 1) * (good + 1) / (runs + 2) ** 2 / runs
        yield Screen(bad / runs @ shifts.T, np.sqrt(variances @ shifts.T**2))


def _masses(tau: float) -> Floats:
    """Of the Gaussian copula in each cell, from a regular grid of points."""
    points = _CELLS * _POINTS_IN_A_CELL
    scores = special.ndtri((np.arange(points) + 0.5) / points)
    first, noise = (own.ravel() for own in np.meshgrid(scores, scores))
    pair = first, Shape().at(tau).hinv1(first, noise)
    rows, columns = (np.minimum(special.ndtr(z) * _CELLS, _CELLS - 1).astype(int) for z in pair)
    return np.bincount(rows * _CELLS + columns, minlength=_CELLS**2) / points**2
