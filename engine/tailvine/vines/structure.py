"""The complete sequence of trees of a regular vine."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tailvine.errors import InputError
from tailvine.vines.building import Position, Wish, conflicting, grow_trees
from tailvine.vines.edge import sorted_pair

MOST_VARIABLES = 500


@dataclass(frozen=True)
class VineStructure:
    """Where every pair of variables stands. Build one with a class method; variables count from 0."""

    trees: tuple[tuple[Position, ...], ...]

    @property
    def dimension(self) -> int:
        return len(self.trees) + 1

    @classmethod
    def from_ranked_pairs(cls, dimension: int, pairs: Iterable[Sequence[int]]) -> Self:
        """A vine that puts each pair in the earliest tree that those before it leave open."""
        return cls._around(dimension, [Wish(first, second) for first, second in pairs])

    @classmethod
    def containing(
        cls, dimension: int, positions: Iterable[tuple[int, int, Sequence[int]]]
    ) -> Self:
        """A vine that has each (first, second, given)."""
        return cls._around(dimension, [Wish(a, b, tuple(given)) for a, b, given in positions])

    @classmethod
    def c_vine(cls, order: Sequence[int]) -> Self:
        """Every tree is a star; `order` lists the centres."""
        indices = combinations(range(len(order)), 2)
        return cls.containing(len(order), ((order[i], order[j], order[:i]) for i, j in indices))

    @classmethod
    def d_vine(cls, order: Sequence[int]) -> Self:
        """Every tree is a path; the first runs through `order`."""
        indices = combinations(range(len(order)), 2)
        return cls.containing(
            len(order), ((order[i], order[j], order[i + 1 : j]) for i, j in indices)
        )

    @classmethod
    def from_array(cls, array: ArrayLike) -> Self:
        """The inverse of `to_array`. An array that is no regular vine is refused."""
        matrix = np.asarray(array)
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or np.any(matrix % 1):
            raise InputError("An R-vine array must be a square array of whole numbers.")
        size = len(matrix)
        columns = (matrix.astype(int) - 1).T.tolist()
        return cls.containing(
            size,
            (
                (column[size - 1 - j], column[tree], column[:tree])
                for j, column in enumerate(columns)
                for tree in range(size - 1 - j)
            ),
        )

    def to_array(self) -> NDArray[np.int64]:
        """The R-vine array M, with variables counted from 1 and zeros below the antidiagonal.

        Column j holds in tree t the pair (M[d-1-j, j], M[t, j]) given M[0:t, j].
        """
        size = self.dimension
        matrix = np.zeros((size, size), dtype=np.int64)
        remaining = [list(tree) for tree in self.trees]
        last = 0
        for column in range(size - 1):
            last, leaving = remaining[size - 2 - column][0][:2]
            matrix[size - 1 - column, column] = leaving + 1
            for level, tree in enumerate(remaining[: size - 1 - column]):
                position = next(p for p in tree if leaving in p[:2])
                tree.remove(position)
                matrix[level, column] = position.first + position.second - leaving + 1
        matrix[0, size - 1] = last + 1
        return matrix

    @classmethod
    def _around(cls, dimension: int, wishes: Sequence[Wish]) -> Self:
        check_wishes(dimension, wishes)
        return cls(tuple(tuple(sorted(tree)) for tree in grow_trees(range(dimension), wishes)))


def check_wishes(dimension: int, wishes: Sequence[Wish]) -> None:
    if not 1 <= dimension <= MOST_VARIABLES:
        raise InputError(f"A vine has 1 to {MOST_VARIABLES} variables, not {dimension}.")
    seen = set()
    for wish in wishes:
        variables = (wish.first, wish.second, *(wish.given or ()))
        if len(set(variables)) < len(variables) or not all(0 <= v < dimension for v in variables):
            raise InputError(
                f"The edge {_label(wish)} must name different variables from 0 to {dimension - 1}."
            )
        if (pair := sorted_pair(wish.first, wish.second)) in seen:
            raise InputError(f"The pair {pair} appears twice; a vine has each pair once.")
        seen.add(pair)
    if culprits := conflicting(wishes):
        listed = ", ".join(_label(wishes[index]) for index in culprits)
        raise InputError(f"No regular vine has the edges {listed} together. Change one's given.")


def _label(wish: Wish) -> str:
    given = " | " + ", ".join(map(str, wish.given)) if wish.given else ""
    return f"({wish.first}, {wish.second}{given})"
