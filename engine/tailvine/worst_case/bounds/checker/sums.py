"""Bounds through a sum of terms in one input each, for any number of groups and with no grid over them.

A convex function of a sum has its largest mean when the terms of each group are comonotone (Meilijson
and Nádas 1979). So any convex function that lies above the chance of the event gives a bound.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.models.decomposition import AroundSum, around_sum
from tailvine.models.intervals.enclosure import Enclosure
from tailvine.numerics.arrays import Floats
from tailvine.results.certificate import Certificate, StopLoss
from tailvine.worst_case.bounds.checker.cells import Chance
from tailvine.worst_case.bounds.checker.claim import (
    Claim,
    InvalidCertificate,
    Variable,
    independent_sources,
    mass_between,
    variable,
)

_CELLS, _LATTICE, _ROUNDING = 1 << 13, 1 << 13, 1e-12


class Terms(NamedTuple):
    """By input: its term's lowest and highest value on each cell, NaN where it may have none."""

    formula: AroundSum
    lows: dict[int, Floats]
    highs: dict[int, Floats]
    edges: Floats

    @property
    def masses(self) -> Floats:
        return mass_between(self.edges[:-1], self.edges[1:])


def terms_of(claim: Claim, inside: Sequence[int], direction: float, reach: float) -> Terms | None:
    """None unless these inputs enter through one sum. Independent inputs of that sum join them."""
    alone = [
        part[0] for part in claim.parts if len(part) == 1 and part[0] not in claim.problem.in_blocks
    ]
    slots = [
        float(claim.constants[i]) if i in claim.constants else own
        for i, own in enumerate(claim.slots)
    ]
    if (
        not slots
        or not (formula := around_sum(slots, claim.output, inside, alone))
        or not formula.terms
    ):
        return None
    edges, lows, highs = np.linspace(-reach, reach, _CELLS + 1), {}, {}
    for index, slot in formula.terms.items():
        own = variable(claim, index, edges, reach)
        ends = direction * np.array(Enclosure(formula.slots, slot).bounds(own.lows, own.highs))
        # Regrouping the formula rounds its coefficients.
        room = _ROUNDING * np.abs(ends).max(axis=0)
        lows[index], highs[index] = ends.min(axis=0) - room, ends.max(axis=0) + room
    is_usable = all(np.isfinite(own).any() for own in highs.values())
    return Terms(formula, lows, highs, edges) if is_usable else None


class Lattice(NamedTuple):
    """The laws of the `tied` and of the `independent` part of the sum, each rounded up to multiples of `step`.

    They are counted from `starts`. `lost` is the probability that some term has no value or passes its cap.
    """

    step: float
    starts: tuple[float, float]
    tied: Floats
    independent: Floats
    lost: float

    @property
    def sums(self) -> Floats:
        """The values of the tied part."""
        return self.starts[0] + self.step * np.arange(len(self.tied))


def lattice_of(claim: Claim, terms: Terms, plan: StopLoss) -> Lattice:
    names, masses, loads, lost = claim.problem.names, terms.masses, {}, 0.0
    for index, highs in terms.highs.items():
        kept, floor = highs <= plan.caps[names[index]], plan.floors[names[index]]
        loads[index], lost = (
            np.where(kept, np.maximum(highs, floor), floor),
            lost + masses[~kept].sum(),
        )
    parts = [part for part in claim.parts if part[0] in loads]
    totals = [
        loads[part[0]] if len(part) == 1 else sum(_rising(loads[i], masses) for i in part)
        for part in parts
    ]
    count = _LATTICE * int(np.clip(len(parts) // 2, 1, 6))
    step = sum(float(np.ptp(own)) for own in totals) / count or 1.0
    laws, starts = [np.ones(1), np.ones(1)], [0.0, 0.0]
    for part, own in zip(parts, totals, strict=True):
        side, lowest = int(len(part) == 1), float(np.min(own))
        law = np.bincount(np.ceil((own - lowest) / step * (1 + _ROUNDING)).astype(np.intp), masses)
        # Scores beyond the reach count as failed, so their probability may stand anywhere.
        law[0] += 2 * special.ndtr(terms.edges[0])
        laws[side], starts[side] = np.convolve(laws[side], law), starts[side] + lowest
    return Lattice(step, (starts[0], starts[1]), laws[0], laws[1], float(lost))


def _rising(values: Floats, masses: Floats) -> Floats:
    """On each cell, the largest value that a rising function with the same law takes."""
    order = np.argsort(-values, kind="stable")
    above = np.r_[np.cumsum(masses[:0:-1])[::-1], 0]
    ranks = np.searchsorted(np.cumsum(masses[order]), above * (1 - _ROUNDING), "right")
    return values[order][np.minimum(ranks, len(values) - 1)]


def sum_costs(
    claim: Claim, certificate: Certificate, plan: StopLoss, terms: Terms
) -> tuple[Lattice, Floats]:
    """The lattice, and the most that the chance of the event can be at each value of its tied part."""
    lattice, formula = lattice_of(claim, terms, plan), terms.formula
    law = np.convolve(lattice.tied, lattice.independent)
    places = np.arange(len(law))
    if plan.levels < len(law):
        tails = special.ndtr(-np.linspace(-3, certificate.reach, plan.levels))
        places = np.unique(
            np.r_[len(law) - 1 - np.searchsorted(np.cumsum(law[::-1]), tails), len(law) - 1].clip(0)
        )
    top = sum(lattice.starts) + lattice.step * places
    top += _ROUNDING * (np.abs(lattice.starts).sum() + lattice.step * len(law))
    bottom = np.full(
        len(top), sum(np.min(own[~np.isnan(own)], initial=np.inf) for own in terms.lows.values())
    )
    low, high = (bottom, top) if plan.direction > 0 else (-top, -bottom)
    axis = Variable(np.arange(len(top) + 1.0), {formula.core: low}, {formula.core: high})
    event = claim.with_formula(formula.slots, formula.output)
    chances = Chance(claim, certificate, list(terms.highs), event).of([axis])
    costs = chances[np.searchsorted(places, np.arange(len(law)))]
    return lattice, np.correlate(costs, lattice.independent, "valid")


def _checked_terms(claim: Claim, certificate: Certificate, plan: StopLoss) -> Terms:
    terms = terms_of(claim, claim.indices(plan.inputs), plan.direction, certificate.reach)
    if terms is None or abs(plan.direction) != 1 or min(plan.slopes, default=0) < 0:
        raise InvalidCertificate("the formula has no such sum, or its function is not convex")
    return terms


def sum_bound(claim: Claim, certificate: Certificate, plan: StopLoss) -> float:
    """Where the convex function falls short of the cost, it is raised by a constant until it does not."""
    lattice, costs = sum_costs(claim, certificate, plan, _checked_terms(claim, certificate, plan))
    hinges = (
        slope * np.maximum(lattice.sums - knot, 0)
        for knot, slope in zip(plan.knots, plan.slopes, strict=True)
    )
    convex = reduce(np.add, hinges, np.full(len(costs), plan.constant))
    return float(lattice.tied @ (convex + np.maximum(costs - convex, 0).max())) + lattice.lost


def shortfall_bound(claim: Claim, certificate: Certificate, plan: StopLoss, mass: float) -> float:
    """Of the mean of the worst `mass` of a sum L: k + E (L - k)+ / mass, for any k (Rockafellar and Uryasev 2000).

    It is infinite where a term has no value somewhere, or a tail that its variance does not bound.
    """
    terms = _checked_terms(claim, certificate, plan)
    if terms.formula.offset is None or plan.direction != -claim.sign:
        raise InvalidCertificate("the formula is not a sum")
    if independent_sources(claim, certificate, list(terms.highs)) != ({}, []):
        raise InvalidCertificate("it leaves inputs out")
    caps = {index: plan.caps[claim.problem.names[index]] for index in terms.highs}
    lattice = lattice_of(
        claim, terms._replace(highs={i: np.minimum(terms.highs[i], caps[i]) for i in caps}), plan
    )
    law = np.convolve(lattice.tied, lattice.independent)
    sums = sum(lattice.starts) + lattice.step * np.arange(len(law))
    knot = sums[::-1][min(int(np.searchsorted(np.cumsum(law[::-1]), mass)), len(law) - 1)]
    excess = law @ np.maximum(sums - knot, 0) + sum(
        terms.masses @ np.maximum(terms.highs[i] - cap, 0) + _beyond_reach(claim, terms, i, plan)
        for i, cap in caps.items()
    )
    bound = knot + excess / mass + plan.direction * terms.formula.offset
    return math.inf if math.isnan(bound) else float(bound + _ROUNDING * (abs(bound) + abs(knot)))


def _beyond_reach(claim: Claim, terms: Terms, index: int, plan: StopLoss) -> float:
    """The most that a term's scores beyond the reach add to its mean, over the floor at which they stand."""
    marginal, formula, reach = claim.problem.marginals[index], terms.formula, terms.edges[-1]
    tail, floor = 2 * float(special.ndtr(-reach)), plan.floors[claim.problem.names[index]]
    largest = float(np.abs(np.r_[floor, terms.highs[index]]).max())
    if np.isfinite(marginal.support).all():
        low, high = ({index: np.array([end])} for end in marginal.support)
        return tail * (
            largest
            + float(np.abs(Enclosure(formula.slots, formula.terms[index]).bounds(low, high)).max())
        )
    if index not in formula.multiples:
        return math.inf
    # By Cauchy and Schwarz, E |X| 1(tail) <= sqrt(E X^2 P(tail)).
    return tail * largest + abs(formula.multiples[index]) * math.hypot(
        *marginal.moments()
    ) * math.sqrt(tail)
