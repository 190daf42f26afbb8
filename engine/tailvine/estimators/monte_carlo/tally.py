"""What Monte Carlo has seen so far, and the result that follows from it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tailvine import wording
from tailvine.errors import NoValueError
from tailvine.estimators.curves import curve_levels
from tailvine.estimators.intervals import (
    binomial_ranks,
    proportion_interval,
    quantile_rank,
    rank_interval,
)
from tailvine.estimators.monte_carlo.rank_sketch import Ranking, RankSketch
from tailvine.estimators.monte_carlo.running_moments import RunningMoments
from tailvine.joint.stated import caveats
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.results.estimates import MonteCarloResult, Quantile


class Tally:
    """Counts the failures, and keeps enough of the outputs for their moments and quantiles."""

    def __init__(self, problem: Problem, levels: Sequence[float]) -> None:
        self._problem, self._levels = problem, levels
        self.runs = self.failures = 0
        self._moments, self._sketch = RunningMoments(), RankSketch()
        self._history: list[tuple[float, ...]] = []

    @property
    def valid(self) -> int:
        return self._moments.count

    @property
    def cov(self) -> float:
        return math.sqrt(1 / self.failures - 1 / self.valid) if self.failures else math.inf

    def add(self, outputs: Floats, runs: int) -> None:
        """`outputs` are those of the `runs` that have a value."""
        self.runs += runs
        self._moments.add(outputs)
        self._sketch.add(outputs)
        if limit := self._problem.limit:
            self.failures += int(np.count_nonzero(limit.fails(outputs)))
            if self.valid and (not self._history or self.runs > 1.05 * self._history[-1][0]):
                self._history.append(self._probability_row())

    def result(self, stop_reason: str, missed_cov: float | None = None) -> MonteCarloResult:
        """`missed_cov` is a target that the samples did not reach."""
        if not self.valid:
            raise NoValueError
        ranking, moments, problem = self._sketch.ranking(), self._moments, self._problem
        quantiles = [self._quantile(ranking, level) for level in self._levels]
        first, unknown = quantiles[0], self.runs - self.valid
        row: tuple[float, ...] = (self.runs, first.estimate, *(first.interval or (math.nan,) * 2))
        row = self._probability_row() if problem.limit else row
        if not self._history or self._history[-1][0] < self.runs:
            self._history.append(row)
        levels = curve_levels(self.valid)
        curve = [ranking.value_at(quantile_rank(level, self.valid)) for level in levels]
        result = MonteCarloResult(
            estimate=first.estimate,
            interval=first.interval,
            warnings=self._warnings(quantiles, missed_cov),
            measure="quantile",
            stop_reason=stop_reason,
            mean=moments.mean,
            mean_interval=moments.mean_interval(),
            std=moments.std,
            std_interval=moments.std_interval(),
            quantiles=tuple(quantiles),
            convergence=np.array(self._history),
            stated_curve=np.c_[levels, curve],
        )
        if not problem.limit:
            return result
        return replace(
            result,
            estimate=row[1],
            interval=(row[2], row[3]),
            measure="failure_probability",
            failures=self.failures,
            cov=self.cov,
            failure_range=(self.failures / self.runs, (self.failures + unknown) / self.runs),
        )

    def _probability_row(self) -> tuple[float, ...]:
        interval = proportion_interval(self.failures, self.runs, self.runs - self.valid)
        return self.runs, self.failures / self.valid, *interval

    def _quantile(self, ranking: Ranking, level: float) -> Quantile:
        ranks = binomial_ranks(level, self.runs)
        return Quantile(
            level=level,
            estimate=ranking.value_at(quantile_rank(level, self.valid)),
            interval=rank_interval(ranking.value_at, ranks, self.valid, self.runs - self.valid),
        )

    def _warnings(self, quantiles: list[Quantile], missed_cov: float | None) -> tuple[str, ...]:
        problem = self._problem
        warnings = caveats(problem.statements, problem.stated, problem.names)
        if self.valid < self.runs:
            warnings.append(
                "The estimates, the mean and the std are those of the runs that have a value. The "
                "intervals of the probability and the quantiles allow for any outcome of the others."
            )
        if problem.limit and not self.failures:
            warnings.append(
                "No failure was seen: the upper bound is the result, not the estimate 0."
            )
        if missed_cov:
            reached = f" It stands at {self.cov:.2g}." if self.failures else ""
            warnings.append(
                f"The samples ran out before the target CoV of {missed_cov:g} was confirmed.{reached}"
            )
        if self._moments.heavy_tailed:
            warnings.append(
                "A single run carries much of the variance. The std, and perhaps the mean, may "
                "not exist or be far larger, so they have no intervals."
            )
        if open_ended := [wording.percent(q.level) for q in quantiles if q.interval is None]:
            warnings.append(
                f"Too few runs have a value to bound the quantiles at {', '.join(open_ended)}."
            )
        return tuple(warnings)
