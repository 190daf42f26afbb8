"""Points at which to run the true model: where a result's joint laws put the mass that decides it."""

from collections.abc import Iterator

import numpy as np

from tailvine.analyses.context import Context
from tailvine.analyses.entries import entry_edge
from tailvine.analyses.result import Result
from tailvine.analyses.search.evaluation import Edges, Sample
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.tilt import Tilts
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats

_POINTS = 4096


class VineProbe:
    """A weighted sample of a vine on the surrogate. `scores` has a row for each input."""

    def __init__(
        self, context: Context, objective: Objective, vine: Edges, rng: np.random.Generator
    ) -> None:
        problem, order = context.problem, range(context.problem.dimension)
        tilt = Tilts(context, objective, order, _POINTS, lambda runs: True).of(vine)
        sample = tilt.applied(Sample(list(rng.standard_normal((len(order), 4 * _POINTS)))))
        self._scores = np.array(
            JointLaw(problem.marginals, vine, order).scores(np.array(list(sample.scores.values())))
        )
        self._outputs = context.evaluate(
            [m.from_score(z) for m, z in zip(problem.marginals, self._scores, strict=True)]
        )
        self._weights, self._objective, self._rng = sample.weights, tilt.objective, rng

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


class ArrangementProbe:
    def __init__(self, rows: Floats, rng: np.random.Generator) -> None:
        self._rows, self._rng = rows, rng

    def points(self, count: int, width: float) -> Floats:
        return self._rng.permutation(self._rows)[:count].T


def probes_of(
    context: Context, objective: Objective, result: Result, rng: np.random.Generator
) -> Iterator[tuple[str, VineProbe | ArrangementProbe]]:
    """The first is a vine's."""
    details, problem = result.details, context.problem
    found = {"worst": details["pairs"], "best": details.get("best", {}).get("pairs")}
    vines = {
        name: tuple(entry_edge(entry, problem.names, problem.orders) for entry in own)
        for name, own in found.items()
        if own
    }
    vines["stated"] = problem.stated.edges
    for name, vine in vines.items():
        yield name, VineProbe(context, objective, vine, rng)
    if "arrangement" in result.arrays:
        yield "any", ArrangementProbe(result.arrays["arrangement"], rng)
