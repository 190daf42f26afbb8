"""A regular vine copula."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tailvine.errors import InputError
from tailvine.numerics.arrays import Floats, floats
from tailvine.vines.building import Wish
from tailvine.vines.edge import Edge, blocking_tie
from tailvine.vines.implied import tau_matrix
from tailvine.vines.program import (
    conditioning_order,
    edge_arguments_program,
    rosenblatt_program,
    sampling_program,
)
from tailvine.vines.sampling import DEFAULT_SEED, Sampling, generator, standard_scores
from tailvine.vines.structure import VineStructure, check_wishes


@dataclass(frozen=True, init=False)
class Vine:
    """A vine copula given by its dependent edges; all others are independent.

    Points are normal scores, one row per point and one column per variable.
    """

    dimension: int
    edges: tuple[Edge, ...]

    def __init__(self, dimension: int, edges: Iterable[Edge] = ()) -> None:
        listed = [edge._replace(given=tuple(sorted(edge.given))) for edge in edges]
        check_wishes(dimension, [Wish(edge.first, edge.second, edge.given) for edge in listed])
        dependent = tuple(edge for edge in listed if not edge.copula.is_independent)
        ties = [edge for edge in dependent if edge.copula.is_tie]
        for edge in dependent:
            if tie := blocking_tie(ties, edge.pair, edge.given):
                raise InputError(
                    f"The edge {edge.pair} given {edge.given} can have no effect, because the pair "
                    f"{tie.pair} is tied. Remove the edge, or loosen the tie."
                )
        object.__setattr__(self, "dimension", dimension)
        object.__setattr__(self, "edges", dependent)

    @cached_property
    def structure(self) -> VineStructure:
        """One complete structure that holds the edges."""
        positions = ((edge.first, edge.second, edge.given) for edge in self.edges)
        return VineStructure.containing(self.dimension, positions)

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The default conditioning order: as close to 0, 1, 2, … as the edges allow."""
        return conditioning_order(self.edges, range(self.dimension))

    def log_density(self, scores: ArrayLike) -> Floats:
        """The logarithm of the copula density."""
        columns = self._columns(scores)
        arguments = iter(edge_arguments_program(self.edges, self.dimension).run(columns))
        terms = (edge.copula.log_density(next(arguments), next(arguments)) for edge in self.edges)
        return sum(terms, np.zeros_like(columns[0]))

    def density(self, scores: ArrayLike) -> Floats:
        return np.exp(self.log_density(scores))

    def rosenblatt(self, scores: ArrayLike, order: Sequence[int] | None = None) -> Floats:
        """Independent scores: each variable's, given those before it. A tied variable gets 0."""
        program = rosenblatt_program(self.edges, self._checked(order))
        return np.stack(program.run(self._columns(scores)), axis=-1)

    def inverse_rosenblatt(self, scores: ArrayLike, order: Sequence[int] | None = None) -> Floats:
        program = sampling_program(self.edges, self._checked(order))
        return np.stack(program.run(self._columns(scores)), axis=-1)

    def sample(
        self, size: int, *, sampling: Sampling = "random", seed: int = DEFAULT_SEED
    ) -> Floats:
        independent = standard_scores(self.dimension, size, sampling, generator(seed))
        return self.inverse_rosenblatt(independent.T)

    def tau_matrix(self) -> Floats:
        """The unconditional Kendall's tau of every pair."""
        return tau_matrix(self.edges, self.dimension)

    def _checked(self, order: Sequence[int] | None) -> tuple[int, ...]:
        if order is None:
            return self.order
        if sorted(order) != list(range(self.dimension)):
            raise InputError(f"order must list each of 0 to {self.dimension - 1} once.", "order")
        nearest = conditioning_order(self.edges, order)
        if nearest != tuple(order):
            raise InputError(
                f"This vine does not allow the order {list(order)}. It allows {list(nearest)}.",
                "order",
            )
        return nearest

    def _columns(self, scores: ArrayLike) -> list[Floats]:
        points = floats(scores)
        if points.shape[-1:] != (self.dimension,):
            raise InputError(
                f"Points need {self.dimension} columns, but their shape is {points.shape}."
            )
        return [points[..., column] for column in range(self.dimension)]
