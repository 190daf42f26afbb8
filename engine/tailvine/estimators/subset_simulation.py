"""Subset simulation: ever rarer levels of the margin, each sampled by chains from the one before."""

import math

import numpy as np

from tailvine.estimators.estimate import Estimate
from tailvine.estimators.importance.mixture_fit import effective_count
from tailvine.estimators.intervals import proportion_interval, student_factor
from tailvine.estimators.limit_state import LimitState
from tailvine.numerics.arrays import Floats

_LEVEL_SHARE = 0.1
RAREST = 1e-30
_BEST_ACCEPTANCE = 0.44


class Levels:
    """Subset simulation (Au and Beck 2001): P = P(F1) P(F2 | F1) ..., with each factor near 0.1."""

    def __init__(self, state: LimitState, size: int, rng: np.random.Generator) -> None:
        self._state, self._size, self._rng = state, size, rng
        self.points = rng.standard_normal((size, state.dimension))
        self.margins = state.margin(self.points)
        # For each point: the first-level point that it descends from, and its chain in this level.
        self._ancestors = self._chains = np.arange(size)
        self.probability = 1.0  # of the current level
        self._squared_cov, self._stride = 0.0, 0.6
        self._curves: list[Floats] = []
        self._thresholds: list[tuple[float, float]] = []
        self.ending = ""

    @property
    def failing(self) -> np.ndarray:
        return self.margins <= 0

    @property
    def count(self) -> int:
        return len(self._thresholds) + 1

    def descend(self) -> bool:
        """Samples the next level. False once there is none, with the reason in `ending`."""
        threshold = np.sort(self.margins)[max(round(_LEVEL_SHARE * self._size), 1) - 1]
        lower = self.margins[self.margins < self.margins.max()]
        # On a step that holds the whole level, go to the next value down, however few have it.
        threshold = min(threshold, lower.max()) if len(lower) else threshold
        if threshold <= 0:
            self.ending = "reached"
        elif not len(lower):
            self.ending = "flat"
        elif self.probability < RAREST:
            self.ending = "rarest"
        elif self._state.runs_left < self._size:
            self.ending = "budget"
        if self.ending:
            return False
        seeds = self.margins <= threshold
        self._curves.append(self._curve(seeds))
        self._squared_cov += self._level_squared_cov(seeds)
        self.probability *= float(seeds.mean())
        self._thresholds.append((threshold, self.probability))
        self._grow_chains(self._rng.permutation(np.flatnonzero(seeds)), threshold)
        return True

    def estimate(self) -> Estimate:
        """Its CoV is the larger of two: from the correlation along chains, level by level; and
        from the lines of descent, which also hold the correlation between levels."""
        failing = self.failing
        if self.count == 1:
            hits = int(failing.sum())
            cov = math.sqrt(1 / hits - 1 / self._size) if hits else math.inf
            return Estimate(hits / self._size, *proportion_interval(hits, self._size), cov)
        if not failing.any():
            level = Estimate.skewed(self.probability, math.sqrt(self._squared_cov))
            return Estimate(
                0.0,
                0.0,
                level.high * proportion_interval(0, len(np.unique(self._chains)))[1],
                math.inf,
            )
        lines = np.bincount(self._ancestors[failing]) / failing.sum()
        by_descent = (lines @ lines - 1 / self._size) / max(1 - lines @ lines, 0.25)
        cov = math.sqrt(max(self._squared_cov + self._level_squared_cov(failing), by_descent))
        factor = student_factor(max(round(effective_count(lines)), 6))
        return Estimate.skewed(self.probability * float(failing.mean()), cov, factor)

    @property
    def exceedance(self) -> Floats:
        """Rows of (output, the probability of one at least as bad), over all levels."""
        curve = np.vstack([*self._curves, self._curve(np.zeros(self._size, bool))])[::-1]
        return self._state.exceedance(*curve.T)

    @property
    def thresholds(self) -> Floats:
        """The same, where each level begins."""
        return self._state.exceedance(*np.reshape(self._thresholds, (-1, 2)).T)

    def _curve(self, seeds: np.ndarray) -> Floats:
        """Rows of (margin, probability) for the part of this level that the next does not cover."""
        ranks = np.unique(
            np.geomspace(max(seeds.sum(), min(5, self._size)), self._size, 24).astype(int)
        )[::-1]
        return np.c_[np.sort(self.margins)[ranks - 1], self.probability * ranks / self._size]

    def _level_squared_cov(self, inside: np.ndarray) -> float:
        """Chains are independent, so the scatter of their sums holds all correlation along them."""
        sums = np.bincount(self._chains, inside - inside.mean())
        return float(sums @ sums / inside.sum() ** 2)

    def _grow_chains(self, seeds: np.ndarray, threshold: float) -> None:
        """Adaptive conditional sampling: the stride follows the acceptance rate from step to step."""
        points, margins = [self.points[seeds]], [self.margins[seeds]]
        remaining = self._size - len(seeds)
        while remaining > 0:
            here, value = points[-1][:remaining], margins[-1][:remaining]
            noise = self._rng.standard_normal(here.shape)
            proposed = math.sqrt(1 - self._stride**2) * here + self._stride * noise
            found = self._state.margin(proposed)
            accepted = found <= threshold
            points.append(np.where(accepted[:, None], proposed, here))
            margins.append(np.where(accepted, found, value))
            self._stride = min(
                self._stride
                * math.exp((accepted.mean() - _BEST_ACCEPTANCE) / math.sqrt(len(points) - 1)),
                1.0,
            )
            remaining -= len(here)
        self._chains = np.concatenate([np.arange(len(step)) for step in margins])
        self._ancestors = self._ancestors[seeds][self._chains]
        self.points, self.margins = np.vstack(points), np.concatenate(margins)
