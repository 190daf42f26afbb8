"""The model seen from standard space, where the inputs are independent standard normal scores."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.estimators.differences import difference_step
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context

# From points in rows to their margins: at most 0 is failure, and NaN has no value.
Margin = Callable[[Floats], Floats]


class OutOfRuns(AnalysisError):
    """The runs that a limit state allows are spent."""

    def __init__(self) -> None:
        super().__init__("The budget ran out before there was an estimate. Allow more runs.")


class LimitState:
    """Its coordinates are only those that move the output: constants, ties and unused inputs drop out."""

    def __init__(
        self, context: Context, law: JointLaw, runs: float = math.inf, lost: float = math.nan
    ) -> None:
        """It allows `runs` more runs. One without a value gets the margin `lost`."""
        self.context, self.law, self._lost = context, law, lost
        self._first_run, self._first_failed = context.model_runs, context.failed_runs
        self._last_run = context.model_runs + runs
        self.coordinates = law.coordinates_moving(context.problem.active_inputs)
        self.dimension = len(self.coordinates)
        if not self.dimension:
            raise AnalysisError("No input that varies enters the model, so nothing is uncertain.")
        limit = context.problem.limit
        assert limit is not None
        self._threshold, self._sign = limit.threshold, 1.0 if limit.failure == "<=" else -1.0

    @property
    def runs(self) -> int:
        return self.context.model_runs - self._first_run

    @property
    def lost_runs(self) -> int:
        return self.context.failed_runs - self._first_failed

    @property
    def runs_left(self) -> float:
        return self._last_run - self.context.model_runs

    def within(self, runs: float) -> "LimitState":
        """The same, allowing at most this many more runs."""
        return LimitState(self.context, self.law, min(runs, self.runs_left), self._lost)

    def inputs(self, points: Floats) -> Floats:
        """One row per input, from one row per point."""
        scores = np.zeros((self.law.dimension, len(points)))
        scores[self.coordinates] = points.T
        with np.errstate(all="ignore"):
            return np.array(self.law.inputs(scores))

    @cached_property
    def step(self) -> float:
        return difference_step(self.context.problem, self._outputs, self.dimension)

    def _outputs(self, points: Floats) -> Floats:
        if len(points) > self.runs_left:
            raise OutOfRuns
        return self.context.evaluate(list(self.inputs(points)))

    def margin(self, points: Floats) -> Floats:
        """The signed distance of each output from the limit: at most 0 is failure."""
        outputs = self._outputs(points)
        return np.where(np.isfinite(outputs), self._sign * (outputs - self._threshold), self._lost)

    def exceedance(self, margins: Floats, probabilities: Floats) -> Floats:
        """Rows of (output, the probability of one at least as bad)."""
        known = np.isfinite(margins)
        return np.c_[self._threshold + self._sign * margins[known], probabilities[known]]
