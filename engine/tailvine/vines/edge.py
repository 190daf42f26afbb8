"""An edge of a vine, and what can be read off a list of them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tailvine.copulas.pair import PairCopula
from tailvine.numerics.groups import Groups

Pair = tuple[int, int]


class Edge(NamedTuple):
    """The copula of two variables, counted from 0, given some others."""

    first: int
    second: int
    copula: PairCopula
    given: tuple[int, ...] = ()

    @property
    def pair(self) -> Pair:
        return sorted_pair(self.first, self.second)

    @property
    def variables(self) -> frozenset[int]:
        return frozenset((self.first, self.second, *self.given))


def sorted_pair(first: int, second: int) -> Pair:
    return (first, second) if first < second else (second, first)


def linked(edges: Iterable[Edge]) -> Groups:
    """Variables in different groups are independent."""
    return Groups(edge.pair for edge in edges)


def blocking_tie(edges: Iterable[Edge], pair: Pair, given: Sequence[int]) -> Edge | None:
    """The tie, if any, that leaves a variable of `pair` no freedom once `given` is known."""
    for edge in edges:
        if edge.copula.is_tie and (
            (edge.first in pair and edge.second in given)
            or (edge.second in pair and edge.first in given)
        ):
            return edge
    return None


def without_idle_conditions(edges: Sequence[Edge]) -> tuple[Edge, ...]:
    """The same law, with no edge given a variable that is independent of it."""
    groups = linked(edges)
    return tuple(
        edge._replace(given=tuple(k for k in edge.given if groups.together(k, edge.first)))
        if edge.given
        else edge
        for edge in edges
    )
