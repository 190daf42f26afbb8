"""Data from random vines, and the same ranks fitted by us and by pyvinecopulib."""

import numpy as np
import pyvinecopulib as pv
from scipy import special

from support.peer import PEER_FAMILIES
from tailvine import Edge, Measurements, PairCopula, Vine, VineStructure
from tailvine.copulas.families import FAMILIES
from tailvine.vines.fitting.sequential import Rules, SequentialFit
from tailvine.vines.fitting.trees import Plan

# The peer's Tawn has all three parameters.
PARAMETRIC = tuple(name for name in PEER_FAMILIES if name not in ("tawn1", "tawn2"))


def mixed_vine(size, seed):
    """Three trees of random families, each weaker than the one before."""
    rng = np.random.default_rng(seed)
    structure = VineStructure.from_array(pv.RVineStructure.sample(size, seeds=[seed]).matrix)
    edges = []
    for level, tree in enumerate(structure.trees[:3]):
        for first, second, given in tree:
            family = FAMILIES[rng.choice(PEER_FAMILIES)]
            values = family.values_for_tau(rng.uniform(0.1, 0.7) * 0.6**level)
            rotation = 0 if family.radially_symmetric else 90 * int(rng.integers(4))
            copula = PairCopula(family.name, parameters=values, rotation=rotation)
            edges.append(Edge(first, second, copula, given))
    return Vine(size, edges)


def ranks_of(points):
    return np.asfortranarray(pv.to_pseudo_obs(points))


def table_of(points):
    return Measurements({f"x{i + 1}": column for i, column in enumerate(np.transpose(points))})


def our_aic(ranks, families):
    fitting = SequentialFit(Rules(tuple(families), "aic", None, 99), Plan(), {}, (), lambda: None)
    edges = fitting.edges(dict(enumerate(np.array(special.ndtri(ranks).T))))
    return sum(edge.chosen.score("aic", len(ranks)) for edge in edges)


def peer_fit(ranks, families, threads=1, preselect=True):
    listed = [getattr(pv.BicopFamily, name) for name in ("indep", *families)]
    controls = pv.FitControlsVinecop(
        family_set=listed,
        selection_criterion="aic",
        num_threads=threads,
        preselect_families=preselect,
    )
    return pv.Vinecop.from_data(ranks, controls=controls)
