"""Sets a tree's nodes on the canvas: those of a group together, and enclosures apart."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QPointF

from tailvine.numerics import Floats
from tailvine_gui.canvas import arrangement
from tailvine_gui.canvas.items import EnclosureItem, NodeItem
from tailvine_gui.canvas.picture import Tree

# Up to this many nodes, groups have room to spread.
_FEW_NODES = 12


def place_nodes(
    tree: Tree,
    nodes: Sequence[NodeItem],
    enclosures: Sequence[EnclosureItem],
    chosen: Mapping[int, Sequence[float]],
    in_order: bool,
) -> None:
    """`chosen` has the places that the user gave. `in_order` keeps a ring in the nodes' order."""
    parts = [own.nodes for own in tree.enclosures] or [list(range(len(nodes)))]
    least_radius = 120 if len(parts) == 1 else 65 if len(nodes) <= _FEW_NODES else 0
    for members in parts:
        centres = _centres(tree, nodes, members, in_order, least_radius)
        for member, centre in zip(members, centres.tolist(), strict=True):
            nodes[member].setPos(*(chosen.get(member, centre) if len(parts) == 1 else centre))
    for item in enclosures:
        item.follow_nodes()
    if len(parts) == 1:
        return
    _move(enclosures, arrangement.shelved(_sizes(enclosures)))
    for item in enclosures:
        if all(member in chosen for member in item.enclosure.nodes):
            for member in item.enclosure.nodes:
                nodes[member].setPos(*chosen[member])
            item.follow_nodes()
    centres = np.array([item.box.center().toTuple() for item in enclosures])
    _move(enclosures, arrangement.pushed_apart(centres, _sizes(enclosures)))


def _centres(
    tree: Tree, nodes: Sequence[NodeItem], members: list[int], in_order: bool, least_radius: float
) -> Floats:
    place = {member: index for index, member in enumerate(members)}
    links = [(place[a], place[b], k) for a, b, k in tree.links if a in place and b in place]
    sizes = [nodes[member].size for member in members]
    order = arrangement.walk_order(len(members), [link[:2] for link in links])
    if len(members) > arrangement.MOST_ON_A_RING:
        return arrangement.lattice(sizes, order)
    labelled = sum(bool(link.label) for _, _, link in links)
    return arrangement.ring(
        sizes, range(len(members)) if in_order else order, labelled, least_radius
    )


def _sizes(enclosures: Sequence[EnclosureItem]) -> list[arrangement.Size]:
    return [(item.box.width(), item.box.height()) for item in enclosures]


def _move(enclosures: Sequence[EnclosureItem], centres: Floats) -> None:
    for item, centre in zip(enclosures, centres.tolist(), strict=True):
        item.shift(QPointF(*centre) - item.box.center())
