"""Our copulas and vines, rebuilt in pyvinecopulib."""

import numpy as np
import pyvinecopulib as pv

ONE_PARAMETER = ("gaussian", "clayton", "gumbel", "frank", "joe")
PEER_FAMILIES = (*ONE_PARAMETER, "student", "bb1", "bb6", "bb7", "bb8", "tawn1", "tawn2", "tawn")
_SWAPPED = {90: 270, 270: 90}


def peer_copula(copula, swapped=False):
    if copula.is_independent:
        return pv.Bicop()
    rotation = _SWAPPED.get(copula.rotation, copula.rotation) if swapped else copula.rotation
    family, values = copula.family, list(copula.parameters)
    if family.startswith("tawn"):
        theta, *psis = values
        psis = {"tawn1": [1, *psis], "tawn2": [*psis, 1], "tawn": psis}[family]
        # The peer turns the density by 90 and 270 degrees, which also exchanges the variables.
        exchanged = swapped != (rotation in _SWAPPED)
        family, values = "tawn", [*(psis[::-1] if exchanged else psis), theta]
    parameters = np.array(values, dtype=float).reshape(-1, 1)
    return pv.Bicop(getattr(pv.BicopFamily, family), rotation, parameters)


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
