"""Reported figures from a weighted sample: exact transforms, on points that chose nothing."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine.analyses.context import Context
from tailvine.analyses.intervals import proportion_interval, standard_error, student_factor
from tailvine.analyses.reliability.estimate import Estimate
from tailvine.analyses.search.evaluation import Edges, Evaluator
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.samples import Stream, power_of_two_below, ranked_sample
from tailvine.analyses.search.tilt import Tilt
from tailvine.numerics.arrays import Floats
from tailvine.vines.sampling import generator, standard_scores

_SCRAMBLES = 16
# A shortfall is in doubt if the deepest ten-thousandth of its tail gives this share of its excess.
_DEEP_PART, _HEAVY_SHARE = 1e-4, 0.15


class Tail:
    """The runs that have a value, deepest in the tail first. `lost` is the probability of the rest."""

    def __init__(
        self,
        context: Context,
        tilt: Tilt,
        order: Sequence[int],
        vine: Edges,
        points: int,
        stream: Stream,
    ) -> None:
        size, self._inward = power_of_two_below(points / _SCRAMBLES), tilt.objective.inward
        evaluator = Evaluator(context, order, exact=True)
        recipe = evaluator.recipe(vine)

        def work(index: int) -> tuple[Floats, Floats | None]:
            scores = standard_scores(
                len(order), size, "sobol", generator(context.seed, stream, index)
            )
            sample = tilt.applied(ranked_sample(order, scores))
            with np.errstate(all="ignore"):
                return next(evaluator.in_turn(sample, [recipe])), sample.weights

        outputs, weights = map(
            np.concatenate, zip(*context.map(work, range(_SCRAMBLES)), strict=True)
        )
        valid = np.flatnonzero(np.isfinite(outputs))
        rows = valid[np.argsort(self._inward * outputs[valid])]
        self._depths, self._weights = self._inward * outputs[rows], weights[rows] / _SCRAMBLES
        self._scrambles, self._masses = rows // size, np.cumsum(self._weights)
        self.lost = float(np.delete(weights, valid).sum() / weights.sum())

    def figure(self, objective: Objective, threshold: float | None) -> Figure:
        if not len(self._depths):
            return Figure(math.nan, None, np.full((2, 2), 0.5), 1.0)
        if objective.is_probability:
            assert threshold is not None
            found = self.probability(threshold)
            return Figure(
                found.probability,
                (found.low, min(found.high + self.lost, 1.0)),
                self._curve(objective),
                self.lost,
            )
        depth = float(self._depth_at(objective.mass))
        count = int(np.searchsorted(self._masses, objective.mass)) + 1
        if objective.measure == "shortfall":
            return self._shortfall(objective, depth, count)
        # Woodruff's interval. The runs without a value may all lie in the tail.
        margin = student_factor(_SCRAMBLES) * self._error(self._weights[:count])
        reach = objective.mass - margin - self.lost, objective.mass + margin
        low, high = sorted((self._inward * self._depth_at(np.array(reach))).tolist())
        interval = (low, high) if reach[0] > 0 else None
        return Figure(
            self._inward * depth, interval, self._curve(objective), self.lost, self._inward * depth
        )

    def probability(self, threshold: float) -> Estimate:
        """Of an output at least as deep in the tail as this."""
        total, count = (
            len(self._depths),
            int(np.searchsorted(self._depths, self._inward * threshold, "right")),
        )
        if count == total:
            return Estimate(
                1 - self.lost,
                (1 - self.lost) * proportion_interval(total, total)[0],
                1 - self.lost,
                0.0,
            )
        if not count:
            # It is rarer than the few deepest runs.
            return Estimate(0.0, 0.0, float(self._masses[min(5, total - 1)]), math.inf)
        found = float(self._masses[count - 1])
        error = math.hypot(self._error(self._weights[:count]), float(self._weights[:count].max()))
        return Estimate.skewed(found, error / found, student_factor(_SCRAMBLES))

    def _shortfall(self, objective: Objective, depth: float, count: int) -> Figure:
        excess = self._weights[:count] * (depth - self._depths[:count]) / objective.mass
        value = self._inward * (depth - float(excess.sum()))
        margin = student_factor(_SCRAMBLES) * self._error(excess)
        heavy = (
            excess[self._masses[:count] < _DEEP_PART * objective.mass].sum()
            > _HEAVY_SHARE * excess.sum()
        )
        interval = None if self.lost or heavy else (value - margin, value + margin)
        return Figure(value, interval, self._curve(objective), self.lost, self._inward * depth)

    def _depth_at(self, mass: Floats | float) -> Floats:
        return self._depths[np.minimum(np.searchsorted(self._masses, mass), len(self._depths) - 1)]

    def _error(self, terms: Floats) -> float:
        """Of the sum of terms that belong to the deepest runs, from its scatter between scrambles."""
        sums = np.bincount(self._scrambles[: len(terms)], terms, _SCRAMBLES)
        return _SCRAMBLES * float(standard_error(sums.astype(float)))

    def _curve(self, objective: Objective) -> Floats:
        deepest = min(
            max(objective.mass / 100, self._masses[min(200, len(self._masses) - 1)], 1e-14), 0.01
        )
        masses = special.ndtr(np.linspace(special.ndtri(deepest), 2.0, 161))
        curve = np.c_[
            1 - masses if objective.upper else masses, self._inward * self._depth_at(masses)
        ]
        return curve[::-1] if objective.upper else curve
