"""Where bounded pairs rest when they cannot all have their tau nearest 0."""

from collections.abc import Sequence

import numpy as np

from tailvine.joint.statements import Statement
from tailvine.vines.edge import Pair

_ITERATIONS = 600


def nearest_zero_together(statements: Sequence[Statement], margin: float) -> dict[Pair, float]:
    """The taus of the bounded pairs with the least sum of squared correlations, among Gaussian
    copulas that meet the statements and have no eigenvalue below `margin`.

    Settling them one by one would push each to a conditional tie, and the outcome would depend on
    their order. This is the alternating direction method of multipliers.
    """
    row = {v: i for i, v in enumerate(sorted({v for s in statements for v in s.pair}))}
    low, high, pull = -np.ones((len(row),) * 2), np.ones((len(row),) * 2), np.zeros((len(row),) * 2)
    np.fill_diagonal(low, 1.0)
    for statement in statements:
        if not statement.given:
            cells = [row[v] for v in statement.pair], [row[v] for v in statement.pair[::-1]]
            low[cells], high[cells] = np.sin(np.pi / 2 * np.array(statement.span))
            pull[cells] = 0.1
    valid, dual = np.eye(len(row)), np.zeros_like(low)
    for _ in range(_ITERATIONS):
        stated = np.clip((valid - dual) / (1 + pull), low, high)
        values, vectors = np.linalg.eigh(stated + dual)
        valid = (vectors * np.maximum(values, margin)) @ vectors.T
        dual += stated - valid
    taus = np.arcsin(stated) / (np.pi / 2)
    return {
        s.pair: s.span.nearest(round(float(taus[row[s.first], row[s.second]]), 6))
        for s in statements
        if s.copula is None
    }
