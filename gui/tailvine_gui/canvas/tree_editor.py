"""The tree on which the user states things: draws links, selects inputs, and moves them."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import QLineF, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QPen
from PySide6.QtWidgets import QApplication, QGraphicsLineItem, QGraphicsRectItem

from tailvine_gui import theme
from tailvine_gui.canvas.items import EnclosureItem
from tailvine_gui.canvas.picture import Tree
from tailvine_gui.canvas.tree_view import TreeView

Modifier = Qt.KeyboardModifier


class TreeEditor(TreeView):
    drawn = Signal(object)
    removal_asked = Signal(object)
    moved = Signal(object)
    # The user changed which inputs are selected.
    inputs_chosen = Signal()
    # The names of inputs, and the group in whose enclosure they were dropped.
    dropped = Signal(object, object)
    menu_asked = Signal(QPoint)
    with_handles = True

    def __init__(self) -> None:
        super().__init__()
        self.viewport().setCursor(Qt.CursorShape.ArrowCursor)
        self._chosen: set[str] = set()
        # The node that the keyboard is at.
        self._current: int | None = None
        self._pressed_at, self._is_drag = QPoint(), False
        self._clicked: list[int] = []
        # The link that is being drawn, or the band that selects.
        self._rubber: QGraphicsLineItem | QGraphicsRectItem | None = None

    @property
    def chosen(self) -> list[str]:
        """The selected inputs. A later tree has none, since its nodes are pairs."""
        return [n.label for n in self._tree.nodes if self._first and n.label in self._chosen]

    def choose(self, names: Iterable[str]) -> None:
        self._chosen = set(names)
        self._highlight()

    def show_tree(self, tree: Tree, first: bool, positions: Mapping[str, Sequence[float]]) -> None:
        if tree.nodes != self._tree.nodes:
            self._current = None
        super().show_tree(tree, first, positions)
        self._highlight()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at, shifted = event.position().toPoint(), event.modifiers() & Modifier.ShiftModifier
        node, point = self._node_at(at), self.mapToScene(at)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._pressed_at, self._is_drag, self._current = at, False, None
        pen = QPen(theme.colour("worst"), 2, Qt.PenStyle.DashLine)
        on_background = node is None and not (self._link_at(at) or self._heading_at(at))
        if self._first and on_background and not shifted:
            self._held, self._clicked = ([], point), []
            self._rubber = self.scene().addRect(
                QRectF(point, point), pen, theme.colour("worst", 30)
            )
            return
        super().mousePressEvent(event)
        self._clicked = self._held[0] if self._held else []
        if self._first and node is not None:
            item = self.nodes[node]
            if shifted or item.handle in self.items(at):
                self._rubber = self.scene().addLine(QLineF(item.pos(), item.pos()), pen)
            elif self._tree.nodes[node].label in self._chosen:
                self._held = (
                    [i for i, n in enumerate(self._tree.nodes) if n.label in self._chosen],
                    point,
                )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        self._is_drag |= (
            at - self._pressed_at
        ).manhattanLength() >= QApplication.startDragDistance()
        if self._held is not None and not self._is_drag:
            return
        if isinstance(self._rubber, QGraphicsLineItem):
            self._rubber.setLine(QLineF(self._rubber.line().p1(), self.mapToScene(at)))
        elif self._rubber is not None:
            corners = self.mapToScene(self._pressed_at), self.mapToScene(at)
            self._rubber.setRect(QRectF(*corners).normalized())
        else:
            super().mouseMoveEvent(event)
            target = self._target_at(at)
            for item in self.enclosures if self._held else ():
                item.highlight(item is target)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is None or not self._first:
            super().mouseReleaseEvent(event)
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor)
            return
        at, held, rubber = event.position().toPoint(), self._held[0], self._rubber
        adding = bool(event.modifiers() & Modifier.ControlModifier)
        # Read before the release, which may draw the scene anew.
        end, positions, target = self._node_at(at), self.positions(), self._target_at(at)
        enclosure, names = target and target.enclosure, self._names(held)
        if is_band := isinstance(rubber, QGraphicsRectItem):
            names = self._names(i for i, n in enumerate(self.nodes) if n.collidesWithItem(rubber))
        if rubber is not None:
            self.scene().removeItem(rubber)
        self._rubber, clicked = None, set(self._names(self._clicked))
        super().mouseReleaseEvent(event)
        if is_band:
            self._announce(self._chosen | set(names) if adding else names)
        elif not self._is_drag:
            self._announce(self._toggled(clicked) if adding else clicked)
        elif rubber is not None:
            if end is not None and end != held[0]:
                self.drawn.emit((held[0], end))
        elif enclosure:
            self.dropped.emit(names, enclosure.group)
        else:
            self.moved.emit(positions)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not self._first:
            return
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            node, heading = self._node_at(event.pos()), self._heading_at(event.pos())
            under = [node] if node is not None else heading.enclosure.nodes if heading else []
            if not self._chosen.issuperset(names := self._names(under)):
                self._announce(names)
        self.menu_asked.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        stride = {Qt.Key.Key_Down.value: 1, Qt.Key.Key_Up.value: -1}.get(key)
        if key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if any(item.link.pair == self._selected for item in self.links):
                self.removal_asked.emit(self._selected)
        elif not (self._first and self.nodes):
            super().keyPressEvent(event)
        elif stride:
            order = [node for own in self._tree.enclosures for node in own.nodes]
            here = order.index(self._current) if self._current in order else min(-stride, 0)
            self._current = order[(here + stride) % len(order)]
            self.ensureVisible(self.nodes[self._current])
            self._highlight()
        elif key == Qt.Key.Key_Space and self._current is not None:
            self._announce(self._toggled(set(self._names([self._current]))))
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self._announce(node.label for node in self._tree.nodes)
        elif key == Qt.Key.Key_Escape:
            self._announce(())
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._highlight()

    def _names(self, nodes: Iterable[int]) -> list[str]:
        return [self._tree.nodes[node].label for node in nodes]

    def _toggled(self, names: set[str]) -> set[str]:
        return self._chosen - names if names <= self._chosen else self._chosen | names

    def _announce(self, names: Iterable[str]) -> None:
        self.choose(names)
        self.inputs_chosen.emit()

    def _target_at(self, at: QPoint) -> EnclosureItem | None:
        """The enclosure that the held inputs would join. A whole enclosure is only moved."""
        if not (self._held and self._first) or self._heading_was_pressed():
            return None
        held, point = set(self._held[0]), self.mapToScene(at)
        others = (item for item in self.enclosures if held.isdisjoint(item.enclosure.nodes))
        return next((item for item in others if item.box.contains(point)), None)

    def _heading_was_pressed(self) -> bool:
        return any(self._clicked is item.enclosure.nodes for item in self.enclosures)

    def _highlight(self) -> None:
        chosen = set(self.chosen)
        for index, (node, item) in enumerate(zip(self._tree.nodes, self.nodes, strict=True)):
            current = self._first and index == self._current and self.hasFocus()
            item.highlight(node.label in chosen, current)
        for own in self.enclosures:
            own.highlight(chosen == set(self._names(own.enclosure.nodes)))
