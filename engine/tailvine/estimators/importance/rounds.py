"""Importance sampling in rounds, from a density that may be fitted anew after each."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.estimators.estimate import Estimate, Sampled, sampled_probability
from tailvine.estimators.importance.mixture import Component, Mixture
from tailvine.estimators.importance.mixture_fit import fit_mixture
from tailvine.estimators.importance.weighted_sample import WeightSums, tail_probability
from tailvine.estimators.intervals import proportion_interval
from tailvine.estimators.limit_state import LimitState
from tailvine.numerics.arrays import Floats
from tailvine.results.estimates import SampledProbability

_FIRST_ROUND, _LARGEST_ROUND = 300, 1 << 14
# With fewer failures than this, by effective count, the estimated CoV is too rough to stop on.
_FEWEST_EFFECTIVE = 60
# Weights are skewed, so a run that has not met its heavy ones looks better than it is.
_TARGET_MARGIN = 0.9
_KEPT_VALUES = 3_000_000
_CURVE_REACH = 4
# A small region may be too thinly sampled to show in the error before the density has learnt it.
_FITTING_ROUNDS = 3


class SamplingInRounds:
    """Each point is weighted by the density that it was drawn from, so every round is unbiased."""

    def __init__(
        self,
        state: LimitState,
        rng: np.random.Generator,
        mixture: Mixture,
        rough: Floats | None = None,
    ) -> None:
        """`rough` is an earlier exceedance curve, for the part that these points do not reach."""
        self._state, self._rng, self._mixture, self._rough = state, rng, mixture, rough
        self.plain = all(
            not c.mean.any() and c.bulk == 1 and not len(c.axes) for c in mixture.components
        )
        self._rounds: list[WeightSums] = []
        self._learning_rounds = 0
        self._kept: list[tuple[Floats, Floats, Floats]] = []
        self._history: list[tuple[float, ...]] = []
        self.fitted: list[Component] = []

    def run(
        self,
        target: float,
        describe: Callable[[SampledProbability], Sampled],
        blend: Callable[[list[Component]], Mixture] | None = None,
    ) -> Sampled:
        """Samples until the CoV is `target`. `describe` adds what the method itself has to say.

        `blend` makes the next round's density from the components fitted to the failures so far.
        """
        state, reported, fitted_at = self._state, 0, 0
        while (
            size := int(min(max(_FIRST_ROUND, self._drawn // 6), _LARGEST_ROUND, state.runs_left))
        ) > 1:
            self._draw(size)
            estimate, effective = self._estimate()
            if (
                self._history
                and len(self._rounds) > (_FITTING_ROUNDS if blend else 0)
                and self._settled(estimate, effective, target)
            ):
                return describe(self._result("target_cov"))
            state.context.advance((_TARGET_MARGIN * target / max(estimate.cov, 1e-9)) ** 2)
            if self._history and self._drawn > 1.15 * reported:
                reported = self._drawn
                state.context.publish(describe(self._result("stopped")))
            if blend and self._drawn > 1.45 * fitted_at and self._refit():
                fitted_at, self._mixture = self._drawn, blend(self.fitted)
                # Rounds from the early, poorer densities would only add noise.
                drawn = np.cumsum([done.size for done in self._rounds])
                self._learning_rounds = int(np.sum(drawn <= max(drawn[-1] / 4, _FIRST_ROUND)))
        if not self._history:
            raise AnalysisError(
                "The budget ran out before the sampling met a failure. Allow more runs."
            )
        return describe(self._result("budget"))

    @property
    def _drawn(self) -> int:
        return sum(done.size for done in self._rounds)

    def _settled(self, estimate: Estimate, effective: float, target: float) -> bool:
        if self.plain:
            return effective >= 10 and estimate.cov <= target
        return effective >= _FEWEST_EFFECTIVE and estimate.cov <= _TARGET_MARGIN * target

    def _draw(self, size: int) -> None:
        points = self._mixture.draw(size, self._rng)
        margins, log_weights = self._state.margin(points), self._mixture.log_weights(points)
        self._rounds.append(WeightSums.of(size, log_weights[margins <= 0]))
        self._kept.append((points, margins, log_weights))
        while len(self._kept) > 1 and sum(part[0].size for part in self._kept) > _KEPT_VALUES:
            del self._kept[0]
        estimate, effective = self._estimate()
        if effective or self.plain:
            self._history.append((self._state.runs, *estimate[:3]))

    def _refit(self) -> bool:
        points, margins, log_weights = (
            np.concatenate(part) for part in zip(*self._kept, strict=True)
        )
        if np.count_nonzero(margins <= 0) < 10:
            return False
        self.fitted = fit_mixture(points[margins <= 0], log_weights[margins <= 0], self._rng)
        return True

    def _estimate(self) -> tuple[Estimate, float]:
        """The estimate, and the effective number of failures behind it."""
        counted = self._rounds[self._learning_rounds :]
        if not any(done.log_sum > -math.inf for done in counted):
            counted = self._rounds
        estimate, effective = tail_probability(counted, scrambled=False)
        if self.plain and effective:
            hits, size = round(effective), sum(done.size for done in counted)
            cov = math.sqrt(max(1 / effective - 1 / size, 0))
            estimate = Estimate(hits / size, *proportion_interval(hits, size), cov)
        return estimate, effective

    def _result(self, stop_reason: str) -> SampledProbability:
        (estimate, effective), curve, warnings = self._estimate(), self._exceedance(), []
        if not self.plain:
            if effective < _FEWEST_EFFECTIVE:
                warnings = [
                    "A few heavy points carry the estimate, so its interval may be too narrow."
                ]
            # The points aim at the limit. Far on its safe side, an earlier rough curve is better.
            curve = curve[curve[:, 1] <= _CURVE_REACH * estimate.probability]
            rough = curve[:0] if self._rough is None else self._rough
            curve = np.vstack([curve, rough[rough[:, 1] > 2 * _CURVE_REACH * estimate.probability]])
        result = sampled_probability(self._state, estimate, stop_reason, warnings)
        return replace(result, convergence=np.array(self._history), exceedance=curve)

    def _exceedance(self) -> Floats:
        """Only as far as the points say enough: where their running sum has a CoV under 25 %."""
        margins, log_weights = (
            np.concatenate([part[k] for part in self._kept[-12:]]) for k in (1, 2)
        )
        order = np.argsort(margins)
        log_sums, log_squares = (np.logaddexp.accumulate(k * log_weights[order]) for k in (1, 2))
        steady = np.flatnonzero(2 * log_sums - log_squares > math.log(16))
        rows = (
            steady[np.unique(np.geomspace(1, len(steady), 200).astype(int)) - 1]
            if len(steady)
            else steady
        )
        return self._state.exceedance(
            margins[order][rows], np.minimum(np.exp(log_sums[rows]) / len(margins), 1)
        )
