"""Runs of the model at coordinates, within a budget."""

from collections.abc import Sequence

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.worst_case.modes.frame import Frame


class TooFewRuns(AnalysisError):
    def __init__(self) -> None:
        super().__init__(
            "The budget is too small to arrange the inputs. Allow more runs, or a surrogate."
        )


class Probe:
    """A depth is an output times `inward`, so that a lower one lies deeper in the tail."""

    def __init__(self, context: Context, frame: Frame, inward: float, runs: float) -> None:
        self.context, self.frame, self._inward = context, frame, inward
        # Finite even without a budget, so that shares of it are whole numbers.
        self._last_run = context.model_runs + min(runs, 1e12)

    @property
    def runs_left(self) -> float:
        return self._last_run - self.context.model_runs

    def measured(self, inputs: Sequence[Floats]) -> Floats:
        """The depths, NaN where a run has no value."""
        if len(inputs[0]) > self.runs_left:
            raise TooFewRuns
        outputs = self.context.evaluate(inputs)
        return np.where(np.isfinite(outputs), self._inward * outputs, np.nan)

    def tried(self, inputs: Sequence[Floats]) -> Floats:
        """For a search, which goes where no law does: a run without a value is mild, and is not reported."""
        failed = self.context.failed_runs
        with np.errstate(all="ignore"):
            depths = self.measured(inputs)
        self.context.failed_runs = failed
        return np.where(np.isnan(depths), np.finfo(float).max / 4, depths)

    def at(self, coordinates: Floats) -> Floats:
        """`tried`, for points of any shape after the first axis."""
        flat = coordinates.reshape(len(coordinates), -1)
        return self.tried(self.frame.inputs(flat)).reshape(coordinates.shape[1:])
