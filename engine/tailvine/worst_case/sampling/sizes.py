"""How many model runs each part of a search may spend."""

import math

from tailvine.problem.context import Context
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.streams import power_of_two_above, power_of_two_below

# On smaller blocks, threads spend more time passing the interpreter's lock than computing.
SCRAMBLE = 1 << 15
_LIVE_POINTS, _FINAL_POINTS = 1 << 17, 1 << 21
# A weighted point lies in the tail about as often as a plain one does in a tail of 2 %, and costs more.
_WEIGHTED_TAIL, _WEIGHTED_SHARE = 0.02, 4
# The fewest batches in which a step can try a few candidates and test the best.
FEWEST_BATCHES = 24
# Groups leave few pairs to tell apart, so their races and descents are this many times shorter.
_BREVITY_WITH_GROUPS = 3
# With groups, the figures take fewer points: half for up to 23 inputs, a quarter for up to 47, and so on.
_INPUTS_AT_FULL_SIZE = 6


def _smallest_scramble(objective: Objective) -> int:
    return 256 if objective.weighted else power_of_two_above(max(32, 2 / objective.tail))


def least_budget(objective: Objective) -> int:
    """The fewest runs in which a greedy search can take a step."""
    return (6 if objective.weighted else 2) * FEWEST_BATCHES * _smallest_scramble(objective)


class SampleSizes:
    """A `scramble` is one randomised Sobol sample, and a batch is one vine run on one scramble."""

    def __init__(self, context: Context, objective: Objective, budget: int | None) -> None:
        """The budget counts from now."""
        self._context, self._objective, self.budget = context, objective, budget
        self._tail = _WEIGHTED_TAIL if objective.weighted else objective.tail
        self._share = _WEIGHTED_SHARE if objective.weighted else 1
        self._end = context.model_runs + (math.inf if budget is None else budget)
        problem = context.problem
        self.brevity = _BREVITY_WITH_GROUPS if problem.groups else 1
        fewer = power_of_two_below(max(problem.dimension / _INPUTS_AT_FULL_SIZE, 2))
        self.thinning = fewer if problem.groups else 1

    def allow(self, runs: int) -> None:
        """Adds to the budget."""
        self._end += runs

    @property
    def scramble(self) -> int:
        full = max(SCRAMBLE // self._share, power_of_two_above(25 / self._tail))
        if self.budget is None:
            return full
        return min(
            max(power_of_two_below(self.budget / 2000), _smallest_scramble(self._objective)), full
        )

    @property
    def live_points(self) -> int:
        """For the figure of each vine while the search runs."""
        full = max(
            _LIVE_POINTS // self._share // self.thinning, 16 * power_of_two_above(12 / self._tail)
        )
        return full if self.budget is None else min(full, self.budget // 16)

    def final_points(self, vines: int) -> int:
        """For the figure of each of `vines` at the end; 0 if the live ones are as good."""
        full = max(_FINAL_POINTS // self._share // self.thinning, self.live_points)
        # A weighted search keeps half for its check by `auto`.
        spare = self.runs_left / (2 if self._objective.weighted else 1)
        points = full if self.budget is None else min(full, int(spare // vines))
        return points if points > self.live_points else 0

    @property
    def runs_left(self) -> float:
        return self._end - self._context.model_runs

    def affords(self, runs: int) -> bool:
        """Beside one live figure."""
        return runs + self.live_points <= self.runs_left

    def batches(self, wanted: int, steps: int = 1) -> int:
        """As many of `wanted` as the budget allows for one of `steps`, sparing one live figure."""
        spare = (self.runs_left - self.live_points) / self.scramble - 16 * self._objective.weighted
        return int(min(wanted, max(spare / steps, min(spare, 4 * FEWEST_BATCHES))))
