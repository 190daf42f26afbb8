"""A multivariate Gaussian or Student copula, written as the C-vine that it is."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from tailvine.errors import InputError
from tailvine.joint.correlations import elliptical
from tailvine.joint.statements import Statement
from tailvine.numerics.arrays import Floats

_ROUNDING = 1e-10
# The nearest valid matrix keeps this distance from singular, so that it survives rounding.
_SMALLEST_EIGENVALUE = 1e-3


class InvalidMatrix(InputError):
    """`nearest` is a valid matrix of the same kind, where one is known."""

    def __init__(self, message: str, nearest: list[list[float]] | None) -> None:
        super().__init__(message, "matrix")
        self.nearest = nearest


def matrix_statements(
    variables: Sequence[int], matrix: Floats, nu: float | None
) -> list[Statement]:
    """Each pair with its partial correlation; a Student pair gains a degree of freedom per tree."""
    rest, statements = np.array(matrix, dtype=float), []
    given: list[int] = []
    for i, variable in enumerate(variables):
        if rest[i, i] <= _ROUNDING:
            continue
        for j in range(i + 1, len(variables)):
            # An input that the earlier ones already fix is tied to them, and has no more edges.
            if rest[j, j] > _ROUNDING:
                partial = float(np.clip(rest[i, j] / np.sqrt(rest[i, i] * rest[j, j]), -1, 1))
                partial = np.sign(partial) if 1 - partial**2 < _ROUNDING / rest[j, j] else partial
                copula = elliptical(partial, None if nu is None else nu + len(given))
                statements.append(Statement.known(variable, variables[j], copula, given))
        rest = rest - np.outer(rest[i], rest[i]) / rest[i, i]
        given = [*given, variable]
    return statements


def is_valid(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_ROUNDING)


def nearest_valid(matrix: Floats) -> Floats:
    """Higham's alternating projections."""
    current, correction = matrix.copy(), np.zeros_like(matrix)
    for _ in range(500):
        values, vectors = np.linalg.eigh(shifted := current - correction)
        projected = (vectors * np.maximum(values, _SMALLEST_EIGENVALUE)) @ vectors.T
        correction, current = projected - shifted, projected.copy()
        np.fill_diagonal(current, 1.0)
        if np.abs(current - projected).max() < 1e-9:
            break
    scale = np.sqrt(np.diag(projected))
    return (projected + projected.T) / 2 / np.outer(scale, scale)


def refuse_matrix(
    matrix: Floats, names: Sequence[str], as_stated: Callable[[Floats], Floats]
) -> InvalidMatrix:
    culprits = list(range(len(matrix)))
    for variable in reversed(range(len(matrix))):
        rest = [other for other in culprits if other != variable]
        if not is_valid(matrix[np.ix_(rest, rest)]):
            culprits = rest
    pairs = [f"({names[i]}, {names[j]})" for i, j in combinations(culprits, 2)]
    listed = (
        ", ".join(pairs)
        if len(pairs) <= 10
        else "the pairs among " + ", ".join(names[i] for i in culprits)
    )
    nearest = (np.round(as_stated(nearest_valid(matrix)), 5) + 0.0).tolist()
    return InvalidMatrix(
        f"No copula of this family has these correlations: {listed} conflict. Change one of them, or "
        f"take the nearest valid matrix: {nearest}",
        nearest,
    )
