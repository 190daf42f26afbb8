"""Turns a `[[correlations]]` entry into statements about its pairs."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from tailvine.errors import InputError
from tailvine.joint.correlations import copula_correlation, stated_correlation
from tailvine.joint.matrices import is_valid, matrix_statements, refuse_matrix
from tailvine.joint.statements import Statement
from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats
from tailvine.study.entries import positions
from tailvine.study.mistakes import validated
from tailvine.study.schema import CorrelationTable


def correlation_statements(
    entry: Any, names: Sequence[str], marginals: Mapping[int, Marginal]
) -> list[Statement]:
    table = validated(CorrelationTable, entry)
    variables, nu = positions(table.inputs, names, "inputs"), table.degrees_of_freedom
    if (table.family == "student") != (nu is not None):
        raise InputError(
            "A Student copula needs degrees_of_freedom, and a Gaussian one has none.",
            "degrees_of_freedom",
        )
    stated = _checked_matrix(table)
    if not all(variable in marginals for variable in variables):
        raise InputError("Its inputs need their distributions first.", "inputs")

    def converted(matrix: Floats, convert: Callable[..., float]) -> Floats:
        result = np.eye(len(variables))
        for i, j in combinations(range(len(variables)), 2):
            pair = marginals[variables[i]], marginals[variables[j]]
            try:
                result[i, j] = result[j, i] = convert(float(matrix[i, j]), table.kind, *pair, nu)
            except InputError as error:
                raise InputError(
                    f"For ({table.inputs[i]}, {table.inputs[j]}), {error}", "matrix"
                ) from None
        return result

    matrix = converted(stated, copula_correlation)
    if not is_valid(matrix):
        raise refuse_matrix(
            matrix, table.inputs, lambda valid: converted(valid, stated_correlation)
        )
    return matrix_statements(variables, matrix, nu)


def _checked_matrix(table: CorrelationTable) -> Floats:
    size = len(table.inputs)
    if len(table.matrix) != size or any(len(row) != size for row in table.matrix):
        raise InputError(
            f"matrix needs {size} rows of {size} numbers, one for each of its inputs.", "matrix"
        )
    matrix = np.array(table.matrix)
    for wrong, rule in (
        (np.abs(matrix) > 1, "lie between -1 and 1"),
        (np.diag(np.diag(matrix) != 1), "be 1"),
        (np.abs(matrix - matrix.T) > 1e-9, "equal its mirror image across the diagonal"),
    ):
        for i, j in np.argwhere(wrong).tolist():
            raise InputError(
                f"The entry for ({table.inputs[i]}, {table.inputs[j]}) is {matrix[i, j]:g}, but must {rule}.",
                "matrix",
            )
    return matrix
