"""Proves boxes safe piece by piece, where plain evaluation is too loose."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tailvine.models.intervals.interval import HIGH, LOW, Mask
from tailvine.models.intervals.program import Program
from tailvine.models.intervals.rounding import rounded_sum
from tailvine.models.intervals.slopes import Boxes, Slopes
from tailvine.numerics.arrays import Floats

MOST_LEVELS = 10
# A box is given up when more of its pieces than this are undecided at one level.
MOST_PIECES = 8


class Limit(NamedTuple):
    sign: float
    threshold: float

    @property
    def worse_side(self) -> int:
        return LOW if self.sign > 0 else HIGH

    def is_kept(self, output: Floats) -> Mask:
        return self.sign * (output - self.threshold) > 0

    def is_kept_at(self, program: Program, points: Floats) -> Mask:
        """Only ever a reason to give a box up: one point proves nothing safe."""
        given = dict(zip(program.variables, points, strict=True))
        return self.is_kept(program.rest_at_points.run(given)[program.output])


class _Pieces(NamedTuple):
    boxes: Boxes
    owners: NDArray[np.intp]
    # A piece of a pinned face must clear the limit by the rounding error of the box it stands for.
    margins: Floats

    def take(self, which: np.ndarray | slice) -> "_Pieces":
        return _Pieces(self.boxes.take(which), self.owners[which], self.margins[which])


class Bisection:
    """A box is safe if none of its pieces has to be given up."""

    def __init__(self, program: Program, boxes: Boxes, limit: Limit) -> None:
        self._program, self._boxes, self._limit = program, boxes, limit
        self._rows = np.searchsorted(program.variables, program.repeated)
        self._first_widths = (boxes.highs - boxes.lows)[self._rows]
        self._safe = np.ones(boxes.lows.shape[1], dtype=bool)

    def safe(self, batch: int, levels: int) -> Mask:
        """Works on `batch` pieces at a time."""
        count = len(self._safe)
        pieces = _Pieces(self._boxes, np.arange(count), np.zeros(count))
        for _ in range(levels + 1):
            starts = range(0, len(pieces.owners), batch)
            pieces = _joined([self._halves(pieces.take(slice(i, i + batch))) for i in starts])
            self._safe &= np.bincount(pieces.owners, minlength=count) <= 2 * MOST_PIECES
            pieces = pieces.take(self._safe[pieces.owners])
            if not len(pieces.owners):
                break
        self._safe[pieces.owners] = False
        return self._safe

    def _halves(self, pieces: _Pieces) -> _Pieces:
        """What is left to prove of some pieces."""
        limit, side = self._limit, self._limit.worse_side
        slopes = Slopes(self._program, pieces.boxes)
        face = slopes.pinned(side)
        worst = rounded_sum(slopes.bound(face, side), side * pieces.margins, side)
        undecided = ~limit.is_kept(worst)
        scores = self._scores(slopes, face, pieces.owners)
        hopeful = limit.is_kept_at(self._program, face.centres()) & (scores.max(axis=0) > 0)
        self._safe[pieces.owners[undecided & ~hopeful]] = False

        margins = rounded_sum(pieces.margins, np.nan_to_num(slopes.error), HIGH)
        left = undecided & hopeful
        lower, upper = (_Pieces(face, pieces.owners, margins).take(left) for _ in range(2))
        cut = self._rows[scores[:, left].argmax(axis=0)], np.arange(len(lower.owners))
        low, high = lower.boxes.lows[cut], lower.boxes.highs[cut]
        lower.boxes.highs[cut] = upper.boxes.lows[cut] = _middle(low, high)
        return _joined([lower, upper])

    def _scores(self, slopes: Slopes, face: Boxes, owners: NDArray[np.intp]) -> Floats:
        """How much each repeated variable may move the output. Unknown slopes take turns first."""
        widths = (face.highs - face.lows)[self._rows]
        steepest = [slopes.of[slot].magnitude() for slot in self._program.repeated]
        scores = widths * np.array(np.broadcast_arrays(widths[0], *steepest)[1:])
        unknown = np.isnan(scores) | np.isnan(slopes.plain.low)
        turns = np.where(unknown & (widths > 0), widths / self._first_widths[:, owners], 0.0)
        return np.where(turns.any(axis=0), turns, np.nan_to_num(scores))


def _middle(low: Floats, high: Floats) -> Floats:
    """Geometric, unless the interval holds 0, since inputs may span many decades."""
    geometric = np.sign(low) * np.sqrt(np.abs(low)) * np.sqrt(np.abs(high))
    return np.clip(np.where((low > 0) | (high < 0), geometric, low / 2 + high / 2), low, high)


def _joined(parts: list[_Pieces]) -> _Pieces:
    boxes, owners, margins = zip(*parts, strict=True)
    lows, highs = zip(*boxes, strict=True)
    return _Pieces(Boxes(np.hstack(lows), np.hstack(highs)), np.hstack(owners), np.hstack(margins))
