"""One tree of the vine: nodes to drag, links to draw and to select."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPen
from PySide6.QtWidgets import QGraphicsLineItem

from tailvine.vines import Pair
from tailvine_gui import theme
from tailvine_gui.canvas.arrangement import MOST_ON_A_RING, label_spots, lattice, ring, walk_order
from tailvine_gui.canvas.fitted_view import FittedView
from tailvine_gui.canvas.items import LinkItem, NodeItem
from tailvine_gui.canvas.picture import Tree

# Past this many, labels would be a blur; tooltips and the matrix still give every tau.
_MOST_LABELS = 120
_LABEL_PRIORITY = ("ordered", "found", "known", "fitted", "holding", "bounded", "independent")


class TreeView(FittedView):
    # The link, or None.
    picked = Signal(object)
    drawn = Signal(object)
    removal_asked = Signal(object)
    moved = Signal(object)

    def __init__(self, editable: bool) -> None:
        super().__init__("vine canvas")
        self._editable = editable
        self.nodes: list[NodeItem] = []
        self.links: list[LinkItem] = []
        self._tree, self._first = Tree([], []), True
        self._selected: Pair | None = None
        self._held: tuple[int, QPointF] | None = None
        self._positions_at_press: dict[str, list[float]] = {}
        self._rubber: QGraphicsLineItem | None = None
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
        self.nodes = [NodeItem(node, self.font(), self._editable and first) for node in tree.nodes]
        self.links = [LinkItem((one, other), link, small) for one, other, link in tree.links]
        count, ends = len(self.nodes), [item.ends for item in self.links]
        sizes, order = [item.size for item in self.nodes], walk_order(count, ends)
        if count > MOST_ON_A_RING:
            centres = lattice(sizes, order)
        else:
            labelled = sum(bool(item.link.label) for item in self.links)
            centres = ring(sizes, range(count) if first else order, labelled)
        for item, node, centre in zip(self.nodes, tree.nodes, centres.tolist(), strict=True):
            item.setPos(*(positions.get(node.label, centre) if first else centre))
            self.scene().addItem(item)
        for link in self.links:
            self.scene().addItem(link)
            self.scene().addItem(link.plate)
        self._follow_nodes()
        self.select(self._selected)
        self.refit()

    def select(self, pair: Pair | None) -> None:
        self._selected = pair
        for item in self.links:
            item.highlight(item.link.pair == pair)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        node = self._node_at(at)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if node is None:
            under = self.items(at)
            hits = (k for item in under for k in self.links if item is k.plate or item is k.halo)
            if (link := next(hits, None)) is not None:
                self.picked.emit(link.link)
            else:
                super().mousePressEvent(event)
            return
        item = self.nodes[node]
        self._held = (node, item.pos() - self.mapToScene(at))
        self._positions_at_press = self.positions()
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if item.handle is not None and (shifted or item.handle in self.items(at)):
            pen = QPen(theme.colour("worst"), 2, Qt.PenStyle.DashLine)
            self._rubber = self.scene().addLine(QLineF(item.pos(), item.pos()), pen)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self.mapToScene(event.position().toPoint())
        if self._held is None:
            super().mouseMoveEvent(event)
        elif self._rubber is not None:
            self._rubber.setLine(QLineF(self._rubber.line().p1(), at))
        else:
            self.nodes[self._held[0]].setPos(at + self._held[1])
            self._follow_nodes()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is None:
            super().mouseReleaseEvent(event)
            return
        (start, _), rubber, deferred = self._held, self._rubber, self._deferred
        end, positions = self._node_at(event.position().toPoint()), self.positions()
        self._held = self._rubber = self._deferred = None
        if rubber is not None:
            self.scene().removeItem(rubber)
        if deferred is not None:
            self.show_tree(*deferred)
        if rubber is not None and end is not None and end != start:
            self.drawn.emit((start, end))
        elif rubber is None and self._first and positions != self._positions_at_press:
            self.moved.emit(positions)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        pairs = [item.link.pair for item in self.links]
        stride = {Qt.Key.Key_Right.value: 1, Qt.Key.Key_Left.value: -1}.get(event.key())
        if stride and pairs:
            here = pairs.index(self._selected) if self._selected in pairs else -1
            self.picked.emit(self.links[(here + stride) % len(pairs)].link)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self._selected in pairs:
            self.removal_asked.emit(self._selected)
        else:
            super().keyPressEvent(event)

    def positions(self) -> dict[str, list[float]]:
        placed = zip(self._tree.nodes, self.nodes, strict=True)
        return {node.label: [round(item.x(), 1), round(item.y(), 1)] for node, item in placed}

    def _node_at(self, at: QPoint) -> int | None:
        under = self.items(at)
        return next(
            (i for i, item in enumerate(self.nodes) if item in under or item.handle in under), None
        )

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
