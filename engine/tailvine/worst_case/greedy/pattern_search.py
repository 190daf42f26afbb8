"""Tunes the taus and families of chosen pairs together, by pattern search."""

from collections.abc import Sequence

import numpy as np

from tailvine.estimators.intervals import standard_error
from tailvine.numerics.arrays import Floats
from tailvine.worst_case.greedy.moves import Moves
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.sampling.smoothed_objective import SmoothedObjective
from tailvine.worst_case.space import Candidate, Choice, SearchSpace, Selection, rounded_tau

_STRIDES = (0.16, 0.08, 0.04, 0.02, 0.01)
_FEWEST_SCRAMBLES, _MOST_SCRAMBLES = 4, 12
_SNAPS_WITHIN = 0.25
_PLANNED_ROUNDS = 8

Change = tuple[int, Choice]


class PatternSearch:
    """Hooke and Jeeves's search: steps each tau both ways, and halves the stride when none gains."""

    def __init__(self, space: SearchSpace, moves: Moves, smoothed: SmoothedObjective) -> None:
        self._space, self._moves, self._smoothed = space, moves, smoothed

    def polish(self, start: Candidate, indices: Sequence[int], allowance: int) -> Candidate:
        """Moves only the choices at `indices`, within `allowance` batches."""
        end = self._smoothed.batches + allowance
        share = allowance // (_PLANNED_ROUNDS * (2 * len(indices) + 2))
        scrambles = min(max(share, _FEWEST_SCRAMBLES), _MOST_SCRAMBLES)
        best = start
        for stride in _STRIDES:
            while better := self._improve(best, self._steps(best, indices, stride), scrambles, end):
                best = better
            if stride == _STRIDES[1]:
                best = self._improve(best, self._swaps(best, indices), scrambles, end) or best
        return self._snapped(best, indices, scrambles, end)

    def _snapped(
        self, current: Candidate, indices: Sequence[int], scrambles: int, end: int
    ) -> Candidate:
        """Takes the exact tie or bound wherever a nearby tau is no better beyond the noise."""
        for index in indices:
            choice = current.selection.choices[index]
            edge = min(self._space.reach(*choice[:2]), key=lambda end: abs(end - choice.tau))
            if not 0 < abs(edge - choice.tau) <= _SNAPS_WITHIN:
                continue
            snapped = self._moves.realise(
                current.selection.changing(index, choice._replace(tau=edge))
            )
            if snapped and self._affords([current.edges, snapped.edges], scrambles, end):
                gains = self._smoothed.gains(current.edges, [snapped.edges], scrambles)
                if gains.mean() + self._doubt(gains)[0] >= 0:
                    current = snapped
        return current

    def _affords(self, vines: Sequence[Edges], scrambles: int, end: int) -> bool:
        return self._smoothed.cost(vines, scrambles) <= end - self._smoothed.batches

    def _doubt(self, gains: Floats) -> Floats:
        """For each row, the size below which its mean may be noise, or is of no weight."""
        errors = standard_error(gains)
        return np.maximum(1.5 * errors, self._smoothed.smallest_gain / 10)

    def _steps(self, current: Candidate, indices: Sequence[int], stride: float) -> list[Change]:
        changes = []
        for index in indices:
            choice = current.selection.choices[index]
            for direction in (stride, -stride):
                tau = rounded_tau(choice.tau + direction, self._space.reach(*choice[:2]))
                if tau != choice.tau:
                    changes.append((index, choice._replace(tau=tau)))
        return changes

    def _swaps(self, current: Candidate, indices: Sequence[int]) -> list[Change]:
        return [
            (
                index,
                choice._replace(
                    shape=shape, tau=self._space.reach(choice.pair, shape).nearest(choice.tau)
                ),
            )
            for index in indices
            if abs((choice := current.selection.choices[index]).tau) < 1
            for shape in self._space.shapes(choice.pair)
            if shape != choice.shape
        ]

    def _improve(
        self, current: Candidate, changes: Sequence[Change], scrambles: int, end: int
    ) -> Candidate | None:
        """The best single change, or all helpful ones at once if that is better."""
        tried = [
            (change, candidate)
            for change in changes
            if (candidate := self._moves.realise(current.selection.changing(*change)))
        ]
        vines = [candidate.edges for _, candidate in tried]
        # One vine's worth is kept for the joint move, and two for snapping.
        if not tried or not self._affords([current.edges, *vines], scrambles, end - 3 * scrambles):
            return None
        gains = self._smoothed.gains(current.edges, vines, scrambles)
        means = gains.mean(axis=1)
        helpful = np.flatnonzero(means > self._doubt(gains))
        if not len(helpful):
            return None
        rows = sorted(helpful, key=lambda row: means[row])
        single, selection = tried[rows[-1]][1], current.selection
        for row in rows:
            selection = selection.changing(*tried[row][0])
        return self._better_of(single, selection, scrambles)

    def _better_of(self, single: Candidate, selection: Selection, scrambles: int) -> Candidate:
        joint = self._moves.realise(selection) if selection != single.selection else None
        if joint and self._smoothed.gains(single.edges, [joint.edges], scrambles).mean() > 0:
            return joint
        return single
