"""Bounds the event over independent variables, by cutting their space into boxes.

Boxes that are proved safe are dropped, and the probability of the rest is a bound. If much of that
is still in doubt, the rest is sampled plainly. Clopper and Pearson's upper end holds whatever the
shape of the event, so no region can hide from it, as one could from importance sampling.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tailvine.models.intervals.bisection import MOST_LEVELS
from tailvine.numerics.arrays import Floats
from tailvine.results.certificate import Boxes, Certificate
from tailvine.vines.sampling import generator
from tailvine.worst_case.bounds.checker.claim import (
    Claim,
    Ends,
    Variable,
    independent_sources,
    mass_between,
    variable,
)

Cells = NDArray[np.intp]

_CUTS = np.array([0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9])
_MOST_CUT_VARIABLES, _SETTLED, _BATCH, _STREAM = 12, 0.003, 1 << 15, 21


class BoxBound:
    """A box has its `first` and its `last` cell of each variable, in a row for each variable."""

    def __init__(self, claim: Claim, certificate: Certificate, plan: Boxes) -> None:
        sources, self._stated = independent_sources(claim, certificate)
        self._claim, self._plan, reach = claim, plan, certificate.reach
        self._count = 1 << (17 if len(claim.inputs) <= 2 else 14 if len(sources) <= 2 else 12)
        # One variable needs few boxes, but each is wide.
        self._levels = MOST_LEVELS if len(sources) == 1 else 3
        self._scores = np.linspace(-reach, reach, self._count + 1)
        self._variables = [variable(claim, own, self._scores, reach) for own in sources.values()]
        self._leanings = np.reshape([plan.leanings[name] for name in sources], (-1, 2))
        # Inputs of a stated joint law are never cut: a box spans their whole range.
        totals = {member: block.total for block in claim.problem.blocks for member in block.members}
        whole = {i: variable(claim, i, (), reach) for i in self._stated}
        self._whole_lows = {
            i: np.array(0.0) if i in totals else own.lows[i][0] for i, own in whole.items()
        }
        self._whole_highs = {
            i: np.array(totals.get(i, own.highs[i][0]), float) for i, own in whole.items()
        }

    def bound(self) -> tuple[float, bool]:
        """And whether sampling entered it."""
        first, last, in_doubt = self._cut()
        masses = self._masses(first, last)
        total, count = float(masses.sum()), self._plan.samples
        if not count or not total or masses[in_doubt].sum() <= 3 * _SETTLED * total:
            return total, False
        rng, hits = generator(self._plan.seed, _STREAM), 0
        for size in np.diff(np.r_[0:count:_BATCH, count]):
            boxes = np.repeat(np.arange(len(masses)), rng.multinomial(size, masses / total))
            safe = self._claim.safe(*self._drawn(first[:, boxes], last[:, boxes], rng))
            # Only a point that is shown safe is no hit. A constant event gives one answer for all.
            hits += int(size - np.broadcast_to(safe, size).sum())
        upper = (
            special.betainccinv(hits + 1, count - hits, self._plan.risk) if hits < count else 1.0
        )
        return total * float(upper), True

    def _cut(self) -> tuple[Cells, Cells, NDArray[np.bool_]]:
        """Boxes that cover the event, and whether each may yet be mostly safe."""
        first = np.zeros((len(self._variables), 1), np.intp)
        last, in_doubt, tests = first + self._count - 1, np.ones(1, bool), self._plan.tests
        masses = self._masses(first, last)
        while self._variables and tests >= 4 and masses[in_doubt].sum() > _SETTLED * masses.sum():
            heavy = np.flatnonzero(in_doubt & (masses >= 0.7 * masses[in_doubt].mean()))
            heavy = heavy[np.argsort(-masses[heavy], kind="stable")[: tests // 4]]
            begins, ends = self._halves(first[:, heavy], last[:, heavy])
            unsafe = ~self._claim.safe(*self._ranges(begins, ends), self._levels)
            begins, ends = begins[:, unsafe], ends[:, unsafe]
            tests -= len(unsafe) + int(unsafe.sum())
            kept = np.delete(np.arange(len(masses)), heavy)
            first, last = np.hstack([first[:, kept], begins]), np.hstack([last[:, kept], ends])
            in_doubt = np.r_[in_doubt[kept], self._worth_cutting(begins, ends)]
            masses = np.r_[masses[kept], self._masses(begins, ends)]
        return first, last, in_doubt | bool(self._stated)

    def _worth_cutting(self, first: Cells, last: Cells) -> NDArray[np.bool_]:
        """Not if even its mildest cell fails. A wrong guess here only loosens the bound."""
        low, high = self._leanings.T
        aim = (self._count * (0.5 + 0.45 * (low - high) / (low + high))).astype(np.intp)
        mildest = np.clip(aim[:, None], first, last)
        return (first < last).any(axis=0) & self._claim.safe(
            *self._ranges(mildest, mildest), self._levels
        )

    def _halves(self, first: Cells, last: Cells) -> tuple[Cells, Cells]:
        """Cuts each box where most of its probability gets furthest from a side that matters."""
        best, axis, place = (
            np.full(first.shape[1], -1.0),
            np.zeros(first.shape[1], np.intp),
            last[0] + 1,
        )
        for own in np.argsort(-self._leanings.sum(axis=1), kind="stable")[:_MOST_CUT_VARIABLES]:
            begin, end = first[own], last[own] + 1
            cuts = np.maximum(begin + (_CUTS[:, None] * (end - begin)).astype(np.intp), begin + 1)
            low, high = self._scores[begin], self._scores[end]
            below = mass_between(low, self._scores[cuts]) / mass_between(low, high)
            gains = self._leanings[own] @ np.stack(
                [(1 - below) * (cuts - begin), below * (end - cuts)], 1
            )
            better = (gains.max(axis=0) > best) & (end - begin > 1)
            best[better], axis[better] = gains.max(axis=0)[better], own
            place[better] = cuts[gains.argmax(axis=0), np.arange(len(best))][better]
        # A box that no variable here can cut keeps its first half whole, and has an empty second.
        columns, lower_end, upper_start = np.arange(len(best)), last.copy(), first.copy()
        lower_end[axis, columns], upper_start[axis, columns] = place - 1, place
        return np.hstack([first, upper_start[:, best >= 0]]), np.hstack(
            [lower_end, last[:, best >= 0]]
        )

    def _masses(self, first: Cells, last: Cells) -> Floats:
        masses = np.ones(first.shape[1])
        for own, begin, end in zip(self._variables, first, last, strict=True):
            masses *= mass_between(own.edges[begin], own.edges[end + 1])
        return masses

    def _ranges(
        self, first: Sequence[Cells] | Cells, last: Sequence[Cells] | Cells
    ) -> tuple[Ends, Ends]:
        lows, highs = dict(self._whole_lows), dict(self._whole_highs)
        for own, begin, end in zip(self._variables, first, last, strict=True):
            low, high = own.over(begin, end)
            lows, highs = lows | low, highs | high
        return lows, highs

    def _drawn(self, first: Cells, last: Cells, rng: np.random.Generator) -> tuple[Ends, Ends]:
        """One cell of each box, by its probability, and a point of each stated joint law."""
        cells = [self._cell(*own, rng) for own in zip(self._variables, first, last, strict=True)]
        (lows, highs), problem = self._ranges(cells, cells), self._claim.problem
        if not self._stated:
            return lows, highs
        values = problem.counted(
            problem.law.inputs(rng.standard_normal((problem.dimension, first.shape[1])))
        )
        points = {i: values[i] for i in self._stated}
        return lows | points, highs | points

    def _cell(self, own: Variable, first: Cells, last: Cells, rng: np.random.Generator) -> Cells:
        low, high = own.edges[first], own.edges[last + 1]
        side = np.where(low > 0, -1.0, 1.0)
        start, end = special.ndtr(side * low), special.ndtr(side * high)
        scores = side * special.ndtri(start + (end - start) * rng.random(len(first)))
        cells = (scores - self._scores[0]) / (self._scores[1] - self._scores[0])
        return np.clip(cells, first, last).astype(np.intp)
