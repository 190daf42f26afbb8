"""Importance sampling for a search: a density in standard space that leans into a vine's tail.

It must also serve the vines around the one that it was fitted to, whose tails lie elsewhere. So
beside the fitted part it has a wide one, and one along each leading axis, where the root of a
tail-dependent vine drives all the others.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.analyses.context import Context
from tailvine.analyses.reliability.mixture import Component, Mixture
from tailvine.analyses.reliability.mixture_fit import fit_mixture
from tailvine.analyses.search.evaluation import Edges, Evaluator, Sample
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.samples import Stream
from tailvine.errors import NoValueError
from tailvine.numerics.arrays import Floats
from tailvine.vines.sampling import generator

DEEPEST = 1e-15
_MOST_LEVELS, _ELITE, _MOST_FITTED = 24, 0.06, 600
_AXES = 4
# Above this probability plain sampling does as well.
_COMMON = 0.15
# Where nothing fails, the search pushes the quantile at this level.
_LEVEL_WITHOUT_FAILURES = 1e-6


class Tilt(NamedTuple):
    """`objective` is at the level that the vine turned out to have."""

    coordinates: tuple[int, ...]
    mixture: Mixture
    objective: Objective

    def applied(self, sample: Sample) -> Sample:
        """From a plain sample, a weighted one. Its weights add up to about 1."""
        points = self.mixture.placed(np.column_stack([sample.scores[c] for c in self.coordinates]))
        scores = sample.scores | dict(
            zip(self.coordinates, np.array(points.T, order="C"), strict=True)
        )
        return Sample(list(scores.values()), np.exp(self.mixture.log_weights(points)) / len(points))


class Tilts:
    """Fits each vine's tilt once, by the cross-entropy method, starting from the last one."""

    def __init__(
        self,
        context: Context,
        objective: Objective,
        order: Sequence[int],
        size: int,
        affords: Callable[[int], bool],
    ) -> None:
        problem = context.problem
        self._context, self._objective, self._size, self._affords = (
            context,
            objective,
            size,
            affords,
        )
        self._evaluator = Evaluator(context, order, exact=False, wide=True)
        stated = {variable for statement in problem.statements for variable in statement.pair}
        self._coordinates = tuple(sorted({*problem.active_inputs, *stated})) or (0,)
        self._standard = Component.round(1, np.zeros(len(self._coordinates)))
        self._rng = generator(context.seed, Stream.TILTS)
        self._known: dict[Edges, Tilt] = {}
        self._last = Tilt(self._coordinates, Mixture((1, [self._standard])), objective)

    def of(self, vine: Edges) -> Tilt:
        if vine not in self._known:
            self._known[vine] = self._last = self._fitted(vine)
        return self._known[vine]

    def _fitted(self, vine: Edges) -> Tilt:
        tilt, objective, limit = self._last, self._objective, self._context.problem.limit
        fewest, deepest, stalls = max(int(_ELITE * self._size), 4), math.inf, 0
        for _ in range(_MOST_LEVELS):
            if not self._affords(self._size):
                break
            points, depths, weights = self._drawn(tilt, vine)
            masses = np.cumsum(weights)
            if limit and objective.is_probability:
                count = int(np.searchsorted(depths, objective.inward * limit.threshold, "right"))
                found = float(masses[count - 1]) if count else _LEVEL_WITHOUT_FAILURES
                objective = objective.at_mass(min(max(found, 1e-13), 0.999))
            else:
                count = int(np.searchsorted(masses, objective.mass))
            if objective.mass > _COMMON:
                return Tilt(self._coordinates, self._blend([], objective), objective)
            taken = min(max(count, fewest), len(depths))
            # On a step of the output, only what lies beyond it leads anywhere.
            beyond = int(np.searchsorted(depths, depths[taken - 1]))
            taken = beyond if count < beyond and depths[-1] == depths[taken - 1] else taken
            chosen = self._rng.permutation(taken)[:_MOST_FITTED]
            fitted = fit_mixture(points[chosen], np.log(weights[chosen] + 1e-300), self._rng)
            stalls, deepest = (
                (stalls + 1) * (depths[taken - 1] >= deepest),
                min(depths[taken - 1], deepest),
            )
            if count >= fewest or stalls == 2 or masses[taken - 1] < DEEPEST:
                return Tilt(self._coordinates, self._blend(fitted, objective), objective)
            widened = [component.widened() for component in fitted]
            tilt = tilt._replace(
                mixture=Mixture((0.4, fitted), (0.5, widened), (0.1, [self._wide(objective)]))
            )
        return tilt._replace(objective=objective)

    def _drawn(self, tilt: Tilt, vine: Edges) -> tuple[Floats, Floats, Floats]:
        """Points, outputs and weights of the runs that have a value, deepest in the tail first."""
        noise = self._rng.standard_normal((self._context.problem.dimension, self._size))
        sample = tilt.applied(Sample(list(noise)))
        self._evaluator.forget()
        (outputs,) = self._evaluator.in_turn(sample, [self._evaluator.recipe(vine)])
        valid = np.flatnonzero(np.isfinite(outputs))
        if not len(valid):
            raise NoValueError
        rows = valid[np.argsort(self._objective.inward * outputs[valid])]
        points = np.column_stack([sample.scores[c][rows] for c in self._coordinates])
        assert sample.weights is not None
        return points, self._objective.inward * outputs[rows], sample.weights[rows]

    def _wide(self, objective: Objective) -> Component:
        """A variance of 4 also keeps the mean of a Pareto tail within reach."""
        distance = special.ndtri(min(objective.mass, 0.5))
        variance = 1 + distance**2 / len(self._coordinates)
        return self._standard._replace(
            bulk=max(variance, 4.0 if objective.measure == "shortfall" else 1.2)
        )

    def _blend(self, fitted: list[Component], objective: Objective) -> Mixture:
        if not fitted:
            heavy = [self._wide(objective)] * (objective.measure == "shortfall")
            return Mixture((0.7, [self._standard]), (0.3, heavy))
        main = max(fitted, key=lambda component: component.share).mean
        distance, axes = -special.ndtri(objective.mass), np.eye(len(main))
        along = [
            Component.round(1, 0.9 * distance * np.sign(main[i]) * axes[i], 1.2)
            for i in np.argsort(-np.abs(main))[:_AXES]
        ]
        # The way there gives the rest of the output's distribution, for plots.
        way = [
            Component.round(c.share, share * c.mean) for c in fitted[:3] for share in (0.35, 0.7)
        ]
        return Mixture(
            (0.3, fitted),
            (0.25, [component.widened() for component in fitted]),
            (0.15, along),
            (0.12, way),
            (0.12, [self._wide(objective)]),
            (0.06, [self._standard]),
        )
