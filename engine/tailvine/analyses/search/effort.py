"""How many model runs each part of a search may spend."""

from dataclasses import dataclass

from tailvine.analyses.context import Context
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.samples import power_of_two_above, power_of_two_below
from tailvine.errors import AnalysisError

# On smaller blocks, threads spend more time passing the interpreter's lock than computing.
SCRAMBLE = 1 << 15
_LIVE_POINTS, _FINAL_POINTS = 1 << 17, 1 << 21
# The fewest units in which a step can try a few candidates and test the best.
FEWEST_UNITS = 24


@dataclass(frozen=True)
class Effort:
    context: Context
    objective: Objective
    budget: int | None

    def require_enough(self) -> None:
        least = 2 * FEWEST_UNITS * self._smallest_scramble
        if self.budget is not None and self.budget < least:
            raise AnalysisError(
                f"A budget of {self.budget:,} runs is too small to search this quantile. "
                f"Allow at least {least:,}, or take a quantile nearer the median."
            )

    @property
    def scramble(self) -> int:
        full = max(SCRAMBLE, power_of_two_above(25 / self.objective.tail))
        if self.budget is None:
            return full
        return min(max(power_of_two_below(self.budget / 2000), self._smallest_scramble), full)

    @property
    def live_points(self) -> int:
        """For the figure of each vine while the search runs."""
        full = max(_LIVE_POINTS, 16 * power_of_two_above(12 / self.objective.tail))
        return full if self.budget is None else min(full, self.budget // 16)

    def final_points(self, vines: int) -> int:
        """For the figure of each of `vines` at the end; 0 if the live ones are as good."""
        full = max(_FINAL_POINTS, self.live_points)
        points = full if self.budget is None else min(full, int(self.runs_left // vines))
        return points if points > self.live_points else 0

    @property
    def runs_left(self) -> float:
        return float("inf") if self.budget is None else self.budget - self.context.model_runs

    def units(self, wanted: int, steps: int = 1) -> int:
        """As many of `wanted` as the budget allows for one of `steps`, sparing one live figure."""
        spare = (self.runs_left - self.live_points) / self.scramble
        return int(min(wanted, max(spare / steps, min(spare, 4 * FEWEST_UNITS))))

    @property
    def _smallest_scramble(self) -> int:
        return power_of_two_above(max(32, 2 / self.objective.tail))
