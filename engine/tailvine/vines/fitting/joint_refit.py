"""Maximises the likelihood of a whole vine over all its parameters, keeping its families.

The gradient goes backwards through the trees, so it costs a few evaluations of the likelihood
however many parameters there are.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.families import FAMILIES
from tailvine.copulas.fitting import written
from tailvine.copulas.specification import mirrors
from tailvine.numerics.arrays import Floats
from tailvine.vines.fitting.sequential import FittedEdge

# A variable, and those that it is given.
_Slot = tuple[int, frozenset[int]]
_DIFFERENCE = 1e-6
_MOST_STEPS = 100


class _Term:
    """One edge: from two scores and its coordinates to its log-density and the two next scores."""

    def __init__(self, fitted: FittedEdge) -> None:
        first, second, _, given = fitted.edge
        self.family = FAMILIES[fitted.chosen.family]
        self.start = self.family.point_of(*fitted.chosen.parameters)
        self.inputs: list[_Slot] = [(first, frozenset(given)), (second, frozenset(given))]
        self.outputs: list[_Slot] = [
            (first, frozenset((*given, second))),
            (second, frozenset((*given, first))),
        ]
        self._signs = [-1.0 if mirrors(fitted.chosen.rotation, i) else 1.0 for i in range(2)]

    def __call__(self, z1: Floats, z2: Floats, point: Floats) -> Floats:
        base, (one, other) = self.family(*self.family.values_at(*point)), self._signs
        z1, z2 = one * z1, other * z2
        density = base.log_density(Argument(z1), Argument(z2))
        return np.array([density, one * base.h2(z1, z2), other * base.h1(z1, z2)])


class _Likelihood:
    def __init__(
        self, edges: Sequence[FittedEdge], scores: Mapping[int, Floats], check: Callable[[], None]
    ) -> None:
        self.terms, self._check = [_Term(edge) for edge in edges], check
        ends = accumulate((len(term.start) for term in self.terms), initial=0)
        self.parts = [slice(*span) for span in pairwise(ends)]
        self.box = np.array([bounds for term in self.terms for bounds in term.family.fit_box])
        self._scores: dict[_Slot, Floats] = {(v, frozenset()): z for v, z in scores.items()}

    def forward(self, x: Floats) -> tuple[list[Floats], dict[_Slot, Floats]]:
        slots, values = dict(self._scores), []
        for term, part in zip(self.terms, self.parts, strict=True):
            self._check()
            values.append(term(slots[term.inputs[0]], slots[term.inputs[1]], x[part]))
            slots.update(zip(term.outputs, values[-1][1:], strict=True))
        return values, slots

    def with_scores(self, x: Floats) -> tuple[float, Floats]:
        """The log-likelihood, and each row's derivative in each coordinate."""
        values, slots = self.forward(x)
        rows = values[0].shape[1]
        pulls, scores = {slot: np.zeros(rows) for slot in slots}, np.empty((len(x), rows))
        for term, part, value in reversed(list(zip(self.terms, self.parts, values, strict=True))):
            self._check()
            z1, z2 = (slots[slot] for slot in term.inputs)
            weights = np.array([np.ones(rows), *(pulls[slot] for slot in term.outputs)])
            for slot, moved in zip(term.inputs, np.eye(2) * _DIFFERENCE, strict=True):
                if slot[1]:
                    change = term(z1 + moved[0], z2 + moved[1], x[part]) - value
                    pulls[slot] += np.sum(weights * change, axis=0) / _DIFFERENCE
            for index in range(part.start, part.stop):
                shift, point = _DIFFERENCE * (1 + abs(x[index])), x.copy()
                point[index] += (
                    shift := shift if x[index] + shift < self.box[index, 1] else -shift
                )
                scores[index] = (
                    np.sum(weights * (term(z1, z2, point[part]) - value), axis=0) / shift
                )
        return float(sum(value[0].sum() for value in values)), scores


def refit_jointly(
    edges: Sequence[FittedEdge], scores: Mapping[int, Floats], check: Callable[[], None]
) -> list[FittedEdge]:
    """`edges` are those of whole trees, in order. The likelihood never falls."""
    from scipy.optimize import minimize

    likelihood = _Likelihood(edges, scores, check)
    if not len(likelihood.box):
        return list(edges)
    start = np.clip([c for term in likelihood.terms for c in term.start], *likelihood.box.T)

    def cost(steps: Floats) -> tuple[float, Floats]:
        value, slopes = likelihood.with_scores(point(steps))
        if not np.isfinite(value + slopes.sum()):
            return 1e3 - first, np.zeros_like(steps)
        return -value, -errors * slopes.sum(axis=1)

    def point(steps: Floats) -> Floats:
        return np.clip(start + errors * steps, *likelihood.box.T)

    with np.errstate(all="ignore"):
        first, slopes = likelihood.with_scores(start)
        # In units of their standard errors, the coordinates are all equally steep.
        errors = 1 / np.maximum(np.nan_to_num(np.linalg.norm(slopes, axis=1)), 1.0)
        bounds = (likelihood.box - start[:, None]) / errors[:, None]
        options = {"maxiter": _MOST_STEPS, "gtol": 0.01, "ftol": 1e-3 / max(abs(first), 1.0)}
        found = minimize(
            cost, 0 * start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        values, _ = likelihood.forward(best := point(found.x))
    if not -found.fun > first:
        return list(edges)
    return [
        edge._replace(
            chosen=edge.chosen._replace(
                parameters=written(term.family.values_at(*best[part])), loglik=float(value[0].sum())
            )
        )
        for edge, term, part, value in zip(
            edges, likelihood.terms, likelihood.parts, values, strict=True
        )
    ]
