"""The unconditional Kendall's tau that a vine implies for any pair."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from tailvine.copulas.shape import Shape
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Edge, Pair, linked
from tailvine.vines.program import conditioning_order, sampling_program
from tailvine.vines.sampling import generator, standard_scores

# At this size a sampled tau has a standard error of about 0.001.
PRECISE_POINTS = 1 << 15


def is_gaussian(edges: Sequence[Edge]) -> bool:
    return all(edge.copula.family == "gaussian" or edge.copula.is_tie for edge in edges)


def as_gaussian(edges: Sequence[Edge]) -> list[Edge]:
    """The same edges with Gaussian copulas of equal tau: a quick stand-in."""
    return [
        edge
        if edge.copula.family == "gaussian"
        else edge._replace(copula=Shape().at(edge.copula.tau))
        for edge in edges
    ]


def implied_taus(
    edges: Sequence[Edge],
    pairs: Sequence[Pair],
    points: int = PRECISE_POINTS,
    pause: Callable[[], None] = lambda: None,
) -> list[float]:
    """Exact for first-tree edges, unlinked pairs and Gaussian vines; otherwise sampled."""
    groups = linked(edges)
    direct = {edge.pair: edge.copula.tau for edge in edges if not edge.given}
    measures: dict[int, Callable[[int, int], float]] = {}
    taus = []
    for pair in pairs:
        if pair in direct or not groups.together(*pair):
            taus.append(direct.get(pair, 0.0))
            continue
        pause()
        root = groups.root(pair[0])
        if root not in measures:
            measures[root] = _measure([e for e in edges if groups.root(e.first) == root], points)
        taus.append(measures[root](*pair))
    return taus


def tau_matrix(
    edges: Sequence[Edge], dimension: int, pause: Callable[[], None] = lambda: None
) -> Floats:
    """Good to two decimals; many linked variables take a smaller sample."""
    rows, columns = np.triu_indices(dimension, 1)
    points = PRECISE_POINTS if len(edges) < 12 else PRECISE_POINTS // 4
    pairs = list(zip(rows.tolist(), columns.tolist(), strict=True))
    matrix = np.eye(dimension)
    matrix[rows, columns] = matrix[columns, rows] = implied_taus(edges, pairs, points, pause)
    return matrix


def _measure(edges: Sequence[Edge], points: int) -> Callable[[int, int], float]:
    row = {v: i for i, v in enumerate(sorted({v for edge in edges for v in edge.pair}))}
    local = [
        Edge(row[e.first], row[e.second], e.copula, tuple(row[k] for k in e.given if k in row))
        for e in edges
    ]
    program = sampling_program(local, conditioning_order(local, range(len(row))))
    if is_gaussian(edges):
        # The transform is linear, so its image of the unit vectors gives the correlations.
        loadings = np.array(program.run(list(np.eye(len(row)))))
        taus = np.arcsin(np.clip(loadings @ loadings.T, -1, 1)) / (np.pi / 2)
        return lambda first, second: float(taus[row[first], row[second]])

    from scipy.stats import kendalltau

    scores = program.run(list(_fixed_scores(len(row), points)))
    return lambda first, second: float(
        kendalltau(scores[row[first]], scores[row[second]]).statistic
    )


@lru_cache(maxsize=8)
def _fixed_scores(dimension: int, points: int) -> Floats:
    return standard_scores(dimension, points, "sobol", generator(0))
