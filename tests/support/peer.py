"""Our copulas and vines, rebuilt in pyvinecopulib."""

import numpy as np
import pyvinecopulib as pv

_SWAPPED = {90: 270, 270: 90}


def peer_copula(copula, swapped=False):
    if copula.is_independent:
        return pv.Bicop()
    rotation = _SWAPPED.get(copula.rotation, copula.rotation) if swapped else copula.rotation
    parameters = np.array(copula.parameters, dtype=float).reshape(-1, 1)
    return pv.Bicop(getattr(pv.BicopFamily, copula.family), rotation, parameters)


def peer_vine(vine):
    matrix = vine.structure.to_array()
    size = vine.dimension
    edges = {edge.pair: edge for edge in vine.edges}

    def at(tree, column):
        first, second = matrix[size - 1 - column, column] - 1, matrix[tree, column] - 1
        edge = edges.get((min(first, second), max(first, second)))
        return peer_copula(edge.copula, swapped=edge.first != first) if edge else pv.Bicop()

    copulas = [[at(tree, column) for column in range(size - 1 - tree)] for tree in range(size - 1)]
    return pv.Vinecop.from_structure(
        matrix=np.asfortranarray(matrix, dtype=np.uint64), pair_copulas=copulas
    )


def peer_order(vine):
    """The order in which the peer conditions the variables."""
    return [int(v) - 1 for v in np.flipud(vine.structure.to_array()).diagonal()[::-1]]
