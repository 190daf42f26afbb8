"""The shapes on the canvas. Qt paints them all, so a repaint never waits for Python."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainterPath, QPen
from PySide6.QtWidgets import (
    QGraphicsEllipseItem,
    QGraphicsLineItem,
    QGraphicsPathItem,
    QGraphicsSimpleTextItem,
)

from tailvine_gui import theme
from tailvine_gui.canvas.picture import Link, Node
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
}
_LONGEST_LABEL = 26


def link_pen(kind: str, tau: float) -> QPen:
    width = 1.0 if kind == "idle" else 1.5 + 4.5 * abs(tau)
    pen = QPen(
        theme.tint(theme.foreground(), 0.25) if kind == "idle" else theme.of_sign(tau), width
    )
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if DASHES[kind]:
        pen.setDashPattern([length / width for length in DASHES[kind]])
    return pen


class Plate(QGraphicsPathItem):
    """Text on a rounded plate, centred on the item's position."""

    def __init__(self, text: str, font: QFont, ink: QColor, padding: tuple[float, float]) -> None:
        super().__init__()
        shown = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
        self.text = QGraphicsSimpleTextItem(shown, self)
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
        self.setBrush(theme.tint(theme.foreground(), 0.07))
        self.setPen(QPen(theme.tint(theme.foreground(), 0.55), 1.2))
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


class LinkItem(QGraphicsLineItem):
    def __init__(self, ends: tuple[int, int], link: Link, font: QFont) -> None:
        super().__init__()
        self.ends, self.link = ends, link
        self.setPen(link_pen(link.kind, link.tau))
        self.setZValue(1 if link.kind in ("found", "known", "fitted") else 0)
        # A wide line underneath is the target for the mouse, and glows when the link is selected.
        self.halo = QGraphicsLineItem(self)
        self.halo.setFlag(QGraphicsLineItem.GraphicsItemFlag.ItemStacksBehindParent)
        self.plate = Plate(link.label, font, theme.of_sign(link.tau), (4, 1))
        self.plate.setBrush(theme.background())
        self.plate.setPen(QPen(theme.tint(theme.of_sign(link.tau), 0.35), 1))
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
