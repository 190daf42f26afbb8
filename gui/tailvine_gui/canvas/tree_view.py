"""One tree of the vine: nodes to drag, in the enclosures of their groups, and links to select."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from tailvine.vines import Pair
from tailvine_gui.canvas.arrangement import label_spots
from tailvine_gui.canvas.fitted_view import FittedView
from tailvine_gui.canvas.items import EnclosureItem, LinkItem, NodeItem
from tailvine_gui.canvas.picture import Tree
from tailvine_gui.canvas.placing import place_nodes

# Past this many, labels would be a blur; tooltips and the matrix still give every tau.
_MOST_LABELS = 120
_LABEL_PRIORITY = (
    *("refused", "ordered", "found", "known", "fitted"),
    *("holding", "bounded", "independent", "unknown"),
)


class TreeView(FittedView):
    # The link, or None.
    picked = Signal(object)
    # Whether the nodes of the first tree have a dot from which to draw a link.
    with_handles = False

    def __init__(self) -> None:
        super().__init__("vine canvas")
        self.nodes: list[NodeItem] = []
        self.links: list[LinkItem] = []
        self.enclosures: list[EnclosureItem] = []
        self._tree, self._first = Tree([], []), True
        self._selected: Pair | None = None
        # While the mouse is down: the nodes that move with it, and where it last was.
        self._held: tuple[list[int], QPointF] | None = None
        self._deferred: tuple[Tree, bool, Mapping[str, Sequence[float]]] | None = None

    def show_tree(self, tree: Tree, first: bool, positions: Mapping[str, Sequence[float]]) -> None:
        """Nodes of the first tree are inputs, and stand at `positions` where they have one."""
        if self._held is not None:
            # A search's progress must not snatch a node from under the mouse.
            self._deferred = (tree, first, positions)
            return
        self.scene().clear()
        self._tree, self._first = tree, first
        small = self.font()
        small.setPointSizeF(small.pointSizeF() * 0.9)
        self.nodes = [NodeItem(n, self.font(), self.with_handles and first) for n in tree.nodes]
        self.links = [LinkItem((one, other), link, small) for one, other, link in tree.links]
        self.enclosures = [
            EnclosureItem(own, [self.nodes[i] for i in own.nodes], self.font())
            for own in tree.enclosures
        ]
        for item in (*self.enclosures, *self.nodes, *self.links, *(k.plate for k in self.links)):
            self.scene().addItem(item)
        chosen = {i: positions[n.label] for i, n in enumerate(tree.nodes) if n.label in positions}
        place_nodes(tree, self.nodes, self.enclosures, chosen if first else {}, in_order=first)
        self._follow_nodes()
        self.select(self._selected)
        self.refit()

    def select(self, pair: Pair | None) -> None:
        self._selected = pair
        for item in self.links:
            item.highlight(item.link.pair == pair)

    def positions(self) -> dict[str, list[float]]:
        placed = zip(self._tree.nodes, self.nodes, strict=True)
        return {node.label: [round(item.x(), 1), round(item.y(), 1)] for node, item in placed}

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if (node := self._node_at(at)) is not None:
            self._held = [node], self.mapToScene(at)
        elif (link := self._link_at(at)) is not None:
            self.picked.emit(link.link)
        elif (enclosure := self._heading_at(at)) is not None:
            self._held = enclosure.enclosure.nodes, self.mapToScene(at)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            super().mouseMoveEvent(event)
            return
        (held, last), at = self._held, self.mapToScene(event.position().toPoint())
        self._held = held, at
        for node in held:
            self.nodes[node].setPos(self.nodes[node].pos() + at - last)
        for item in self.enclosures:
            item.follow_nodes()
        self._follow_nodes()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            super().mouseReleaseEvent(event)
            return
        deferred, self._held, self._deferred = self._deferred, None, None
        if deferred is not None:
            self.show_tree(*deferred)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        pairs = [item.link.pair for item in self.links]
        stride = {Qt.Key.Key_Right.value: 1, Qt.Key.Key_Left.value: -1}.get(event.key())
        if stride and pairs:
            here = pairs.index(self._selected) if self._selected in pairs else -1
            self.picked.emit(self.links[(here + stride) % len(pairs)].link)
        else:
            super().keyPressEvent(event)

    def _node_at(self, at: QPoint) -> int | None:
        under = self.items(at)
        return next(
            (i for i, item in enumerate(self.nodes) if item in under or item.handle in under), None
        )

    def _link_at(self, at: QPoint) -> LinkItem | None:
        under = self.items(at)
        return next((k for item in under for k in self.links if item in (k.plate, k.halo)), None)

    def _heading_at(self, at: QPoint) -> EnclosureItem | None:
        point = self.mapToScene(at)
        return next((item for item in self.enclosures if item.heading.contains(point)), None)

    def _follow_nodes(self) -> None:
        for item in self.links:
            item.span(*(self.nodes[end].pos() for end in item.ends))
            item.plate.hide()
        labelled = [item for item in self.links if item.link.label]
        labelled.sort(
            key=lambda item: (_LABEL_PRIORITY.index(item.link.kind), item.line().length())
        )
        del labelled[_MOST_LABELS:]
        centres = np.array([(item.x(), item.y()) for item in self.nodes])
        wanted = [(*item.ends, item.plate.size) for item in labelled]
        for item, spot in zip(
            labelled, label_spots(centres, [n.size for n in self.nodes], wanted), strict=True
        ):
            if spot is not None:
                item.plate.setPos(*spot.tolist())
                item.plate.show()
