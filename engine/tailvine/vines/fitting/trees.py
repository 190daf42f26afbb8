"""Chooses each tree of a vine from the strength of the links that it may have."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

import numpy as np

from tailvine.numerics.groups import Groups
from tailvine.vines.building import Wish, place
from tailvine.vines.edge import Pair, sorted_pair
from tailvine.vines.fitting.paths import best_path

Structure = Literal["r_vine", "c_vine", "d_vine"]
Variables = frozenset[int]


class Plan(NamedTuple):
    """What the user fixed: a C-vine's first roots or a D-vine's path, or pairs of an R-vine."""

    structure: Structure = "r_vine"
    order: tuple[int, ...] = ()
    wishes: tuple[Wish, ...] = ()


def choose_tree(
    plan: Plan,
    nodes: Sequence[Variables],
    allowed: Sequence[Pair],
    strength: Callable[[Pair], float],
) -> list[Pair]:
    """Links between positions in `nodes`, out of those that the proximity condition allows."""
    level = len(nodes[0]) - 1
    if len(allowed) == len(nodes) - 1:
        return list(allowed)
    if plan.structure == "r_vine":
        return _spanning_tree(plan.wishes, nodes, allowed, strength)
    shared = frozenset.intersection(*nodes)
    own = [min(node - shared) for node in nodes]
    if plan.structure == "d_vine":
        path = [own.index(v) for v in plan.order] or best_path(_weights(len(nodes), strength))
        return [sorted_pair(*link) for link in pairwise(path)]
    if level < len(plan.order):
        root = own.index(plan.order[level])
    else:
        root = int(_weights(len(nodes), strength).sum(axis=0).argmax())
    return [link for link in allowed if root in link]


def _weights(size: int, strength: Callable[[Pair], float]) -> np.ndarray:
    weights = np.zeros((size, size))
    for link in combinations(range(size), 2):
        weights[link] = weights[link[::-1]] = strength(link)
    return weights


def _spanning_tree(
    wishes: tuple[Wish, ...],
    nodes: Sequence[Variables],
    allowed: Sequence[Pair],
    strength: Callable[[Pair], float],
) -> list[Pair]:
    """Dissmann's tree of greatest strength, among those that keep the wished pairs possible.

    As in `building`, links inside the most sets that those pairs need go first.
    """
    needed = {
        frozenset((*given, *ends))
        for (first, second, _), given in zip(wishes, place(wishes) if wishes else (), strict=True)
        for ends in ((first,), (second,), (first, second))
    }

    def priority(link: Pair) -> tuple[int, float]:
        joined = nodes[link[0]] | nodes[link[1]]
        return -sum(joined <= variables for variables in needed), -strength(link)

    groups = Groups()
    return [link for link in sorted(allowed, key=priority) if groups.join(*link)]
