"""What a formula can be over whole boxes of its inputs. Nothing is inferred from samples."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from tailvine.models.intervals.bisection import MOST_LEVELS, MOST_PIECES, Bisection, Limit
from tailvine.models.intervals.interval import HIGH, LOW, Interval, Mask
from tailvine.models.intervals.program import Program
from tailvine.models.intervals.slopes import Boxes, Slopes
from tailvine.models.parser import Slot
from tailvine.numerics.arrays import Floats, floats

Ends = Mapping[int, Floats | float]
Indices = NDArray[np.intp]

# So many boxes at a time keep a short formula in the cache.
CHUNK = 8192
# Slopes need every intermediate interval at once. This many take 64 MB.
MOST_INTERVALS = 2**22


class Enclosure:
    """Encloses slot `output`, both as a real function and as floating point computes it.

    `lows` and `highs` hold the ends of the boxes for each None slot that the output needs: arrays
    of one length, or scalars. Results have their common shape. A box with an infinite end, or on
    which any step may overflow, counts as one without a value.
    """

    def __init__(self, slots: Sequence[Slot], output: int) -> None:
        self._program = program = Program(slots, output)
        held = 1 + len(program.rest.steps) + MOST_PIECES * len(program.variables)
        self._batch = max(1, min(CHUNK, MOST_INTERVALS // held))

    def bounds(self, lows: Ends, highs: Ends) -> tuple[Floats, Floats]:
        """The ends of the output over each box. Both are NaN if a point may have no value."""
        given = _Given(self._program, lows, highs)
        low, high, loose = np.empty(given.count), np.empty(given.count), np.zeros(given.count, bool)
        with np.errstate(all="ignore"):
            for chunk, _, plain, is_tight in self._plain(given):
                low[chunk], high[chunk] = plain.low, plain.high
                loose[chunk] = not is_tight
            for batch in self._batches(loose & (low < high)):
                slopes = Slopes(self._program, self._boxes(given.variables(batch), len(batch)))
                low[batch], high[batch] = (slopes.bound(slopes.pinned(s), s) for s in (LOW, HIGH))
        return low.reshape(given.shape), high.reshape(given.shape)

    def safe(
        self, lows: Ends, highs: Ends, sign: float, threshold: float, levels: int = MOST_LEVELS
    ) -> Mask:
        """True only where every point is proved to have a finite y with sign * (y - threshold) > 0.

        A box is halved at most `levels` times. Fewer are quicker, and prove less.
        """
        given, limit = _Given(self._program, lows, highs), Limit(sign, threshold)
        safe, hopeful = np.zeros(given.count, bool), np.zeros(given.count, bool)
        with np.errstate(all="ignore"):
            for chunk, variables, plain, is_tight in self._plain(given):
                safe[chunk] = limit.is_kept(plain.end(limit.worse_side))
                if not (is_tight or safe[chunk].all()):
                    centres = self._boxes(variables, len(safe[chunk])).centres()
                    hopeful[chunk] = ~safe[chunk] & limit.is_kept_at(self._program, centres)
            for batch in self._batches(hopeful):
                boxes = self._boxes(given.variables(batch), len(batch))
                safe[batch] = Bisection(self._program, boxes, limit).safe(self._batch, levels)
        return safe.reshape(given.shape)

    def _plain(
        self, given: "_Given"
    ) -> Iterator[tuple[slice, dict[int, Interval], Interval, bool]]:
        """For each chunk: its variables, its output, and whether that cannot be made tighter."""
        for start in range(0, given.count, CHUNK):
            chunk = slice(start, start + CHUNK)
            variables = given.variables(chunk)
            values, signs = self._program.rest.run(variables)
            yield chunk, variables, values[self._program.output], self._program.is_tight(signs)

    def _batches(self, chosen: Mask) -> Iterator[Indices]:
        indices = np.flatnonzero(chosen)
        return (indices[i : i + self._batch] for i in range(0, len(indices), self._batch))

    def _boxes(self, variables: Mapping[int, Interval], count: int) -> Boxes:
        lows, highs = np.empty((2, len(self._program.variables), count))
        for row, slot in enumerate(self._program.variables):
            lows[row], highs[row] = variables[slot].low, variables[slot].high
        return Boxes(lows, highs)


class _Given:
    """The caller's boxes."""

    def __init__(self, program: Program, lows: Ends, highs: Ends) -> None:
        self._program = program
        self.shape = np.broadcast_shapes(*{np.shape(x) for x in (*lows.values(), *highs.values())})
        if len(self.shape) > 1:
            raise ValueError("The ends of boxes must be scalars or arrays of one dimension.")
        self.count = self.shape[0] if self.shape else 1
        self._ends = {
            slot: np.broadcast_arrays(*np.atleast_1d(floats(lows[key]), floats(highs[key])))
            for slot, key in program.inputs.items()
        }

    def variables(self, which: slice | Indices) -> dict[int, Interval]:
        inputs = {}
        for slot, ends in self._ends.items():
            low, high = (end if len(end) == 1 else np.ascontiguousarray(end[which]) for end in ends)
            if (low > high).any():
                raise ValueError("The low end of a box lies above its high end.")
            inputs[slot] = Interval(low, high)
        return self._program.first.run(inputs)[0]
