"""Importance sampling for a search: a density in standard space that leans into a vine's tail.

It must also serve the vines around the one that it was fitted to, whose tails lie elsewhere. So
beside the fitted part it has a wide one, and one along each leading axis, where the root of a
tail-dependent vine drives all the others. With several failure modes it leans toward each of them
too, since the fit follows only the one that is nearest under that vine.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.errors import NoValueError
from tailvine.estimators.importance.cross_entropy import next_level
from tailvine.estimators.importance.mixture import Component, Mixture
from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.sampling import generator
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.evaluation import Edges, Evaluator, Sample
from tailvine.worst_case.sampling.streams import Stream

_DEEPEST = 1e-15
_MOST_LEVELS, _ELITE = 24, 0.06
_AXES = 4
# Above this probability plain sampling does as well.
_COMMON = 0.15
# Where nothing fails, the search pushes the quantile at this level.
_LEVEL_WITHOUT_FAILURES = 1e-6


class ImportanceDensity(NamedTuple):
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


class DensityFitter:
    """Fits each vine's density once, by the cross-entropy method, starting from the last one."""

    def __init__(
        self,
        context: Context,
        objective: Objective,
        order: Sequence[int],
        size: int,
        affords: Callable[[int], bool],
        modes: Floats | tuple[()] = (),
    ) -> None:
        """`modes` has a row for each failure mode, with the worse side of each input."""
        problem = context.problem
        self._context, self._objective, self._size = context, objective, size
        self._affords = affords
        self._evaluator = Evaluator(context, order, exact=False, wide=True)
        stated = {variable for statement in problem.statements for variable in statement.pair}
        self._coordinates = tuple(sorted({*problem.active_inputs, *stated})) or (0,)
        self._standard = Component.round(1, np.zeros(len(self._coordinates)))
        columns = list(self._coordinates)
        self._directions = _directions(
            np.reshape(modes, (-1, len(order)))[:, columns], np.argsort(order)[columns]
        )
        self._rng = generator(context.seed, Stream.DENSITIES)
        self._known: dict[Edges, ImportanceDensity] = {}
        self._last = ImportanceDensity(self._coordinates, Mixture((1, [self._standard])), objective)

    def of(self, vine: Edges) -> ImportanceDensity:
        """The density that leans into this vine's tail."""
        if vine not in self._known:
            self._known[vine] = self._last = self._fitted(vine)
        return self._known[vine]

    def _fitted(self, vine: Edges) -> ImportanceDensity:
        density, objective, limit = self._last, self._objective, self._context.problem.limit
        deepest, stalls = math.inf, 0
        for _ in range(_MOST_LEVELS):
            if not self._affords(self._size):
                break
            points, sample = self._drawn(density, vine)
            if limit and objective.is_probability:
                count = sample.count_beyond(objective.inward * limit.threshold)
                found = float(sample.masses[count - 1]) if count else _LEVEL_WITHOUT_FAILURES
                objective = objective.at_mass(min(max(found, 1e-13), 0.999))
            else:
                count = int(np.searchsorted(sample.masses, objective.mass))
            if objective.mass > _COMMON:
                return ImportanceDensity(self._coordinates, self._blend([], objective), objective)
            fitted, depth, mass, reached = next_level(sample, points, count, _ELITE, self._rng)
            stalls, deepest = (stalls + 1) * (depth >= deepest), min(depth, deepest)
            if reached or stalls == 2 or mass < _DEEPEST:
                return ImportanceDensity(
                    self._coordinates, self._blend(fitted, objective), objective
                )
            widened = [component.widened() for component in fitted]
            density = density._replace(
                mixture=Mixture(
                    (0.4, fitted),
                    (0.5, widened),
                    (0.1, [self._wide(objective)]),
                    (0.25, self._toward_modes(objective)),
                )
            )
        return density._replace(objective=objective)

    def _drawn(self, density: ImportanceDensity, vine: Edges) -> tuple[Floats, WeightedSample]:
        noise = self._rng.standard_normal((self._context.problem.dimension, self._size))
        drawn = density.applied(Sample(list(noise)))
        self._evaluator.forget()
        (outputs,) = self._evaluator.in_turn(drawn, [self._evaluator.recipe(vine)])
        assert drawn.weights is not None
        sample = WeightedSample(self._objective.depths(outputs), drawn.weights)
        if not len(sample.depths):
            raise NoValueError
        return np.column_stack([drawn.scores[c] for c in self._coordinates]), sample

    def _wide(self, objective: Objective) -> Component:
        """A variance of 4 also keeps the mean of a Pareto tail within reach."""
        distance = special.ndtri(min(objective.mass, 0.5))
        variance = 1 + distance**2 / len(self._coordinates)
        return self._standard._replace(
            bulk=max(variance, 4.0 if objective.measure == "shortfall" else 1.2)
        )

    def _toward_modes(self, objective: Objective) -> list[Component]:
        distance = -special.ndtri(min(objective.mass, 0.5))
        return [Component.round(1, distance * own, 1.3) for own in self._directions]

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
            (0.25, self._toward_modes(objective)),
            (0.12, [self._wide(objective)]),
            (0.06, [self._standard]),
        )


def _directions(modes: Floats, ranks: np.ndarray) -> list[Floats]:
    """For each mode: that of its inputs when independent, and that of the first one drawn, which leads a tie."""
    found: dict[bytes, Floats] = {}
    for sides in modes[modes.any(axis=1)] if len(modes) > 1 else ():
        leading = sides * (ranks == ranks[sides != 0].min())
        found |= {own.tobytes(): own / np.linalg.norm(own) for own in (sides + 0.0, leading + 0.0)}
    return list(found.values())
