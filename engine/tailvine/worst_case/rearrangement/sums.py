"""The rearrangement algorithm of Embrechts, Puccetti and Rüschendorf, for a sum or a product.

The worst part of each term is cut into equally likely rows. Each column in turn is ordered against
the sum of the others, which evens out the rows. Rounding every value to the mild side gives a
figure that is attained; rounding to the bad side gives the other end of the bracket.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.estimators.importance.weighted_sample import DEEP_PART, HEAVY_SHARE
from tailvine.models.model import Separation
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.sampling import generator
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.arranged import (
    Arranged,
    block_mass,
    largest_mass,
    signed_threshold,
)
from tailvine.worst_case.sampling.streams import Stream

_CELLS, _ROWS, _REACH = 1 << 16, 1 << 14, 8.3
_MOST_SWEEPS, _SETTLED = 40, 1e-7


class _Law(NamedTuple):
    """A term's values in rising order, the probability up to each, and the input's score there."""

    values: Floats
    masses: Floats
    scores: Floats


class SumRearrangement:
    """The signed output is an increasing function of the sum of the terms, so a low sum is bad."""

    def __init__(
        self, context: Context, objective: Objective, separation: Separation, runs: float
    ) -> None:
        problem = context.problem
        self._context, self._objective, self._is_product = context, objective, separation.is_product
        self._active = problem.active_inputs
        cells = int(min(_CELLS, runs / (len(self._active) + 1)))
        self._rows = min(_ROWS, cells)
        edges = np.linspace(-_REACH, _REACH, cells + 1)
        centre = [m.from_score([0.0]) for m in problem.marginals]
        middle = float(context.evaluate(centre, separation.core)[0])
        terms = []
        for variable in self._active:
            inputs = [np.broadcast_to(value, edges.shape) for value in centre]
            inputs[variable] = problem.marginals[variable].from_score(edges)
            with np.errstate(all="ignore"):
                core = context.evaluate(inputs, separation.core)
                terms.append(np.log(core / middle) if self._is_product else core - middle)
        # A factor that changes sign, or a term without a value, has no place in a sum.
        self.usable = bool(terms) and bool(np.isfinite(terms).all())
        if self.usable:
            self._relate(np.array(terms), edges, centre)

    def _relate(self, terms: Floats, edges: Floats, centre: list[Floats]) -> None:
        """The output is a + b g(sum), with g the identity or exp - 1. Two runs give a and b."""
        context, sign, near = self._context, self._objective.sign, np.flatnonzero(np.abs(edges) < 2)
        column, row = np.unravel_index(np.abs(terms[:, near]).argmax(), (len(terms), len(near)))
        inputs, variable = [np.repeat(value, 2) for value in centre], self._active[column]
        inputs[variable][1] = context.problem.marginals[variable].from_score(edges[near[row]])
        outputs, step = sign * context.evaluate(inputs), float(terms[column, near[row]])
        self._base = float(outputs[0])
        self._slope = (
            float((outputs[1] - outputs[0]) / (np.expm1(step) if self._is_product else step))
            if step
            else 0.0
        )
        self.usable = bool(self._slope) and bool(np.isfinite(self._slope))
        tails = np.r_[0, special.ndtr(-np.abs(edges[1:-1])), 0]
        chances = np.where(
            edges[:-1] * edges[1:] < 0, 1 - tails[:-1] - tails[1:], np.abs(np.diff(tails))
        )
        self._mild, self._bad = (
            [
                _law(pick(own[:-1], own[1:]), chances, (edges[:-1] + edges[1:]) / 2)
                for own in np.sign(self._slope) * terms
            ]
            for pick in (np.maximum, np.minimum)
        )

    def worst(self) -> Arranged | None:
        """None where the algorithm does not apply."""
        objective, limit = self._objective, self._context.problem.limit
        if objective.measure == "shortfall":
            return (
                None
                if self._is_product or objective.sign != objective.inward
                else self._shortfall()
            )
        if limit and objective.is_probability:
            threshold = signed_threshold(objective, limit.threshold)
            masses = [
                largest_mass(lambda mass: self._evened(mass, True)[0] - threshold, 1e-3)[0],
                largest_mass(lambda mass: self._evened(mass, False)[0] - threshold, 1e-3)[1],
            ]
            ends = [1 - mass if objective.reversed else mass for mass in masses]
            return Arranged(
                ends[0], (min(ends), max(ends)), self._evened(max(masses[0], 1e-9), True)[1]
            )
        (attained, scores), (beyond, _) = (
            self._evened(block_mass(objective), mild) for mild in (True, False)
        )
        low, high = sorted(objective.sign * end for end in (attained, min(attained, beyond)))
        return Arranged(objective.sign * attained, (low, high), scores)

    def _output(self, total: Floats | float) -> Floats:
        """The signed output, from a sum of the terms."""
        turned = np.sign(self._slope) * total
        with np.errstate(over="ignore"):
            return self._base + self._slope * (np.expm1(turned) if self._is_product else turned)

    def _evened(self, mass: float, mild: bool) -> tuple[float, Floats]:
        """The signed output of the mildest row, once the rows are as even as they get."""
        columns, scores = self._block(mass, mild)
        rng = generator(self._context.seed, Stream.ARRANGING)
        places = np.array([rng.permutation(self._rows) for _ in columns])
        table, best = np.take_along_axis(columns, places, 1), np.inf
        falling = np.arange(self._rows)[::-1]
        scale = np.ptp(columns[:, self._rows // 4 :], axis=1).sum()
        for _ in range(_MOST_SWEEPS):
            total = table.sum(axis=0)
            for index, column in enumerate(columns):
                self._context.check()
                rest = total - table[index]
                places[index, np.argsort(rest)] = falling
                table[index] = column[places[index]]
                total = rest + table[index]
            before, best = best, float(table.sum(axis=0).max())
            if before - best <= _SETTLED * scale:
                break
        return float(self._output(best)), self._of_all_inputs(np.take_along_axis(scores, places, 1))

    def _block(self, mass: float, mild: bool) -> tuple[Floats, Floats]:
        levels = mass * (np.arange(self._rows) + mild) / self._rows
        laws = self._mild if mild else self._bad
        at = [np.minimum(np.searchsorted(law.masses, levels), len(law.masses) - 1) for law in laws]
        return (
            np.array([law.values[own] for law, own in zip(laws, at, strict=True)]),
            np.array([law.scores[own] for law, own in zip(laws, at, strict=True)]),
        )

    def _shortfall(self) -> Arranged:
        """The mean of a sum's tail is worst when all terms are at their worst together."""
        mass, sign = self._objective.mass, self._objective.sign

        def mean(laws: list[_Law], within: float) -> float:
            return (
                sum(
                    float(law.values @ np.diff(np.minimum(np.r_[0, law.masses], within)))
                    for law in laws
                )
                / within
            )

        columns, scores = self._block(mass, mild=True)
        start = columns[:, -1].sum()
        ends = [sign * float(self._output(mean(laws, mass))) for laws in (self._mild, self._bad)]
        deep = DEEP_PART * (start - mean(self._mild, DEEP_PART * mass))
        if deep > HEAVY_SHARE * (start - mean(self._mild, mass)) > 0:
            remark = "The tail is so heavy that its mean has no bracket, and may be infinite."
            return Arranged(ends[0], None, self._of_all_inputs(scores), remark)
        return Arranged(ends[0], (min(ends), max(ends)), self._of_all_inputs(scores))

    def _of_all_inputs(self, scores: Floats) -> Floats:
        whole = np.zeros((self._context.problem.dimension, scores.shape[1]))
        whole[self._active] = scores
        return whole


def _law(values: Floats, chances: Floats, scores: Floats) -> _Law:
    order = np.argsort(values, kind="stable")
    return _Law(values[order], np.cumsum(chances[order]), scores[order])
