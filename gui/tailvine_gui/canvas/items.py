"""The shapes on the canvas. Qt paints them all, so a repaint never waits for Python."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainterPath, QPen
from PySide6.QtWidgets import (
    QGraphicsEllipseItem,
    QGraphicsLineItem,
    QGraphicsPathItem,
    QGraphicsSimpleTextItem,
)

from tailvine_gui import theme
from tailvine_gui.canvas.picture import Enclosure, Link, Node
from tailvine_gui.widgets.labels import tooltip

# Dash and gap in pixels, so that a style looks the same at every width.
DASHES: dict[str, tuple[float, ...]] = {
    "known": (),
    "ordered": (),
    "fitted": (),
    "independent": (),
    "bounded": (10, 6),
    "found": (3, 4),
    "holding": (12, 4, 3, 4),
    "idle": (),
    "unknown": (2, 5),
    "refused": (),
}
_LONGEST_LABEL = 26
_HATCH_STEP = 9
_ENCLOSURE_MARGIN = 12


def shortened(text: str, most: int = _LONGEST_LABEL) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def hatching(box: QRectF, coarseness: float = 1) -> QPainterPath:
    """The mark of what is unknown. It is made of lines, which stay sharp at any zoom."""
    path, width, height = QPainterPath(), box.width(), box.height()
    step = round(_HATCH_STEP * coarseness)
    for reach in range(step, int(width + height), step):
        path.moveTo(box.topLeft() + QPointF(max(reach - height, 0), min(reach, height)))
        path.lineTo(box.topLeft() + QPointF(min(reach, width), max(reach - width, 0)))
    return path


def hatching_pen(strength: float, coarseness: float = 1) -> QPen:
    return QPen(theme.tint(theme.foreground(), strength), coarseness)


def link_ink(kind: str, tau: float) -> QColor:
    return theme.colour("error") if kind == "refused" else theme.of_sign(tau)


def link_pen(kind: str, tau: float) -> QPen:
    width = 1.0 if kind == "idle" else 1.5 + 4.5 * abs(tau)
    pen = QPen(
        theme.tint(theme.foreground(), 0.25) if kind == "idle" else link_ink(kind, tau), width
    )
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if DASHES[kind]:
        pen.setDashPattern([length / width for length in DASHES[kind]])
    return pen


class Plate(QGraphicsPathItem):
    """Text on a rounded plate, centred on the item's position."""

    def __init__(self, text: str, font: QFont, ink: QColor, padding: tuple[float, float]) -> None:
        super().__init__()
        self.text = QGraphicsSimpleTextItem(shortened(text), self)
        self.text.setFont(font)
        self.text.setBrush(ink)
        box = self.text.boundingRect()
        self.text.setPos(-box.center())
        height = box.height() + 2 * padding[1]
        self.size = (max(box.width() + 2 * padding[0], height), height)
        outline = QPainterPath()
        outline.addRoundedRect(
            QRectF(-self.size[0] / 2, -height / 2, *self.size), height / 2, height / 2
        )
        self.setPath(outline)


class NodeItem(Plate):
    def __init__(self, node: Node, font: QFont, with_handle: bool) -> None:
        super().__init__(node.label, font, theme.foreground(), (12, 7))
        self.highlight(False, False)
        self.setZValue(3)
        self.setToolTip(tooltip(node.description))
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.handle = None
        if with_handle:
            self.handle = QGraphicsEllipseItem(-6, -6, 12, 12, self)
            self.handle.setPos(self.size[0] / 2, 0)
            self.handle.setBrush(theme.colour("worst"))
            self.handle.setPen(QPen(theme.background(), 1.5))
            self.handle.setCursor(Qt.CursorShape.CrossCursor)
            self.handle.setToolTip("Drag to another input to state their pair")

    def highlight(self, selected: bool, current: bool) -> None:
        """The `current` node is the one that the keyboard is at."""
        ink = theme.colour("worst") if selected or current else theme.tint(theme.foreground(), 0.55)
        self.setBrush(theme.tint(ink, 0.3) if selected else theme.tint(theme.foreground(), 0.07))
        style = Qt.PenStyle.DotLine if current else Qt.PenStyle.SolidLine
        self.setPen(QPen(ink, 2.4 if selected or current else 1.2, style))


class EnclosureItem(QGraphicsPathItem):
    """A frame round the nodes of one group, hatched while their dependence is unknown."""

    def __init__(self, enclosure: Enclosure, nodes: Sequence[NodeItem], font: QFont) -> None:
        super().__init__()
        self.enclosure, self.nodes, self.box = enclosure, nodes, QRectF()
        self._hatching = QGraphicsPathItem(self)
        self._hatching.setPen(hatching_pen(0.18))
        bold = QFont(font)
        bold.setBold(True)
        self.name = QGraphicsSimpleTextItem(shortened(enclosure.name), self)
        self.caption = QGraphicsSimpleTextItem(enclosure.caption, self)
        self.name.setFont(bold)
        self.name.setBrush(theme.foreground())
        self.caption.setFont(font)
        self.caption.setBrush(theme.muted())
        self.setBrush(theme.tint(theme.foreground(), 0.025))
        self.setZValue(-1)
        self.setToolTip(tooltip(enclosure.description))
        self.highlight(False)

    @property
    def heading(self) -> QRectF:
        lines = 2 if self.enclosure.caption else 1
        height = lines * self.name.boundingRect().height() + 10
        return QRectF(self.box.left(), self.box.top(), self.box.width(), height)

    def follow_nodes(self) -> None:
        inside = QRectF()
        for node in self.nodes:
            inside = inside.united(node.mapRectToScene(node.path().boundingRect()))
        text = max(own.boundingRect().width() for own in (self.name, self.caption))
        side = _ENCLOSURE_MARGIN + max(text - inside.width(), 0) / 2
        self.box = inside.adjusted(-side, -self.heading.height() - 6, side, _ENCLOSURE_MARGIN)
        outline = QPainterPath()
        outline.addRoundedRect(self.box, 9, 9)
        self.setPath(outline)
        self.name.setPos(self.box.topLeft() + QPointF(_ENCLOSURE_MARGIN, 6))
        self.caption.setPos(self.name.pos() + QPointF(0, self.name.boundingRect().height()))
        if self.enclosure.unknown:
            self._hatching.setPath(hatching(self.box.adjusted(3, self.heading.height(), -3, -3)))

    def shift(self, step: QPointF) -> None:
        for node in self.nodes:
            node.setPos(node.pos() + step)
        self.follow_nodes()

    def highlight(self, selected: bool) -> None:
        ink = theme.colour("worst") if selected else theme.tint(theme.foreground(), 0.45)
        self.setPen(QPen(ink, 2.4 if selected else 1.2))


class LinkItem(QGraphicsLineItem):
    def __init__(self, ends: tuple[int, int], link: Link, font: QFont) -> None:
        super().__init__()
        self.ends, self.link = ends, link
        self.setPen(link_pen(link.kind, link.tau))
        self.setZValue(1 if link.kind in ("found", "known", "fitted") else 0)
        # A wide line underneath is the target for the mouse, and glows when the link is selected.
        self.halo = QGraphicsLineItem(self)
        self.halo.setFlag(QGraphicsLineItem.GraphicsItemFlag.ItemStacksBehindParent)
        self.plate = Plate(link.label, font, link_ink(link.kind, link.tau), (4, 1))
        self.plate.setBrush(theme.background())
        self.plate.setPen(QPen(theme.tint(link_ink(link.kind, link.tau), 0.35), 1))
        self.plate.setZValue(2)
        for item in (self, self.halo, self.plate):
            item.setToolTip(tooltip(link.description))
        self.highlight(False)

    def span(self, start: QPointF, end: QPointF) -> None:
        self.setLine(QLineF(start, end))
        self.halo.setLine(self.line())
        if self.link.lower is not None:
            # The sign turns with its link, so that it always opens towards the larger input.
            towards = QLineF(start, end) if self.link.lower == self.ends[0] else QLineF(end, start)
            leftwards = towards.dx() < 0
            self.plate.text.setText("≥" if leftwards else "≤")
            self.plate.setRotation(180 * leftwards - towards.angle())

    def highlight(self, selected: bool) -> None:
        self.halo.setPen(QPen(theme.colour("worst", 70 if selected else 0), 13))
