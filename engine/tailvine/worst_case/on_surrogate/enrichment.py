"""Points at which to run the true model: where a result's joint laws put the mass that decides it."""

from collections.abc import Iterator

import numpy as np

from tailvine.joint.entries import entry_edge
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.results.searches import ArrangementResult, LadderResult, SearchResult
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.densities import DensityFitter
from tailvine.worst_case.sampling.evaluation import Edges, Sample

_POINTS = 4096


class VineTail:
    """A weighted sample of a vine on the surrogate. `scores` has a row for each input."""

    def __init__(
        self, context: Context, objective: Objective, vine: Edges, rng: np.random.Generator
    ) -> None:
        problem, order = context.problem, range(context.problem.dimension)
        density = DensityFitter(context, objective, order, _POINTS, lambda runs: True).of(vine)
        sample = density.applied(Sample(list(rng.standard_normal((len(order), 4 * _POINTS)))))
        self._scores = np.array(
            JointLaw(problem.marginals, vine, order).scores(np.array(list(sample.scores.values())))
        )
        self._outputs = context.evaluate(
            [m.from_score(z) for m, z in zip(problem.marginals, self._scores, strict=True)]
        )
        self._weights, self._objective, self._rng = sample.weights, density.objective, rng

    def points(self, count: int, width: float) -> Floats:
        rows, shares = self._objective.window(self._outputs, self._weights, width)
        return self._scores[
            :, self._rng.choice(rows, min(count, len(rows)), replace=False, p=shares)
        ]

    def probability_factors(self, threshold: float, margin: float) -> tuple[float, float]:
        """How the failure probability would change if every output were off by `margin`."""
        assert self._weights is not None
        depths = self._objective.inward * (self._outputs - threshold)
        less, same, more = (
            float(self._weights[depths <= shift].sum()) for shift in (-margin, 0, margin)
        )
        return (less / same, more / same) if same else (0.0, 1.0 if not more else np.inf)


class ArrangementTail:
    """The cases of an arrangement, as a source of points."""

    def __init__(self, rows: Floats, rng: np.random.Generator) -> None:
        self._rows, self._rng = rows, rng

    def points(self, count: int, width: float) -> Floats:
        return self._rng.permutation(self._rows)[:count].T


def tails_of(
    context: Context, objective: Objective, result: SearchResult, rng: np.random.Generator
) -> Iterator[tuple[str, VineTail | ArrangementTail]]:
    """Of each joint law in the result, by name. The first is a vine's."""
    problem = context.problem
    for name, pairs in (("worst", result.pairs), ("best", result.best and result.best.pairs)):
        if pairs:
            vine = tuple(entry_edge(entry, problem.names, problem.orders) for entry in pairs)
            yield name, VineTail(context, objective, vine, rng)
    yield "stated", VineTail(context, objective, problem.stated.edges, rng)
    if isinstance(result, ArrangementResult | LadderResult) and result.arrangement is not None:
        yield "any", ArrangementTail(result.arrangement, rng)
