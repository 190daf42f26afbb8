"""Turns the dependent edges of a vine into a straight list of h-function calls.

The edges alone fix the law: a variable's score given a set passes through its edges with
members of that set, and through nothing else. Independent edges therefore cost nothing.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tailvine.copulas.pair import PairCopula
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Edge


class Step(NamedTuple):
    """Adds the condition `partner` to the score `own`, or with `inverse` takes it away."""

    copula: PairCopula
    inverse: bool
    own_is_first: bool
    own: int
    partner: int

    def apply(self, own: Floats, partner: Floats) -> Floats:
        copula = self.copula
        if self.inverse:
            return copula.hinv2(own, partner) if self.own_is_first else copula.hinv1(partner, own)
        if copula.is_tie:
            # A tied variable has nothing of its own left; 0 is the median of the unused score.
            return np.zeros_like(own)
        return copula.h2(own, partner) if self.own_is_first else copula.h1(partner, own)


class Program(NamedTuple):
    """Slots 0 to d - 1 hold the arguments, and each step fills the next slot."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]

    def run(self, arguments: Sequence[Floats]) -> list[Floats]:
        slots = list(arguments)
        for step in self.steps:
            slots.append(step.apply(slots[step.own], slots[step.partner]))
        return [slots[index] for index in self.outputs]


def conditioning_order(edges: Sequence[Edge], preferred: Sequence[int]) -> tuple[int, ...]:
    """An order in which the variables can be drawn: `preferred` itself if the vine allows it."""
    touching = _by_variable(edges)
    conditions: dict[int, int] = defaultdict(int)
    for edge in edges:
        for variable in edge.given:
            conditions[variable] += 1

    def can_be_last(variable: int) -> bool:
        return not conditions[variable] and all(
            low.variables <= {variable, *high.given} for low, high in pairwise(touching[variable])
        )

    remaining, backwards = list(preferred), []
    while remaining:
        last = next(variable for variable in reversed(remaining) if can_be_last(variable))
        remaining.remove(last)
        backwards.append(last)
        for edge in touching[last]:
            touching[edge.first + edge.second - last].remove(edge)
            for variable in edge.given:
                conditions[variable] -= 1
    return tuple(reversed(backwards))


def sampling_program(edges: Sequence[Edge], order: Sequence[int]) -> Program:
    """From independent scores to dependent ones: the inverse Rosenblatt transform."""
    writer = _Writer(edges, len(order))
    earlier: set[int] = set()
    for variable in order:
        if variable in writer.touching:
            writer.draw(variable, earlier)
        earlier.add(variable)
    return writer.program([writer.score(variable, ()) for variable in range(len(order))])


def rosenblatt_program(edges: Sequence[Edge], order: Sequence[int]) -> Program:
    writer = _Writer(edges, len(order))
    slots = {variable: writer.score(variable, order[:i]) for i, variable in enumerate(order)}
    return writer.program([slots[variable] for variable in range(len(order))])


def edge_arguments_program(edges: Sequence[Edge], dimension: int) -> Program:
    """From dependent scores to the two arguments of each edge's copula in turn."""
    writer = _Writer(edges, dimension)
    return writer.program(
        [writer.score(end, edge.given) for edge in edges for end in (edge.first, edge.second)]
    )


def conditional_program(
    edges: Sequence[Edge], dimension: int, variables: Sequence[int], given: Sequence[int]
) -> Program:
    """From dependent scores to those of `variables`, each given the same others."""
    writer = _Writer(edges, dimension)
    return writer.program([writer.score(variable, given) for variable in variables])


def _by_variable(edges: Sequence[Edge]) -> dict[int, list[Edge]]:
    touching = defaultdict(list)
    for edge in sorted(edges, key=lambda edge: len(edge.given)):
        touching[edge.first].append(edge)
        touching[edge.second].append(edge)
    return touching


class _Writer:
    def __init__(self, edges: Sequence[Edge], dimension: int) -> None:
        self.touching = dict(_by_variable(edges))
        self._dimension = dimension
        self._steps: list[Step] = []
        # A conditional score is named by its variable and the last partner it passed through.
        self._slots: dict[tuple[int, int | None], int] = {}

    def program(self, outputs: Sequence[int]) -> Program:
        return Program(tuple(self._steps), tuple(outputs))

    def score(self, variable: int, given: Sequence[int]) -> int:
        slot = self._slots.get((variable, None), variable)
        if given:
            for edge, partner in self._chain(variable, set(given)):
                if (variable, partner) not in self._slots:
                    self._slots[variable, partner] = self._step(edge, variable, slot, inverse=False)
                slot = self._slots[variable, partner]
        return slot

    def draw(self, variable: int, earlier: set[int]) -> None:
        slot = variable
        for edge, partner in reversed(self._chain(variable, earlier)):
            self._slots[variable, partner] = slot
            slot = self._step(edge, variable, slot, inverse=True)
        self._slots[variable, None] = slot

    def _chain(self, variable: int, given: set[int]) -> list[tuple[Edge, int]]:
        return [
            (edge, partner)
            for edge in self.touching.get(variable, ())
            if (partner := edge.first + edge.second - variable) in given
        ]

    def _step(self, edge: Edge, variable: int, slot: int, inverse: bool) -> int:
        partner = self.score(edge.first + edge.second - variable, edge.given)
        self._steps.append(Step(edge.copula, inverse, edge.first == variable, slot, partner))
        return self._dimension + len(self._steps) - 1
