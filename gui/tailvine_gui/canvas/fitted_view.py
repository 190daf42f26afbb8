"""A graphics view that shows its whole scene until the user zooms."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView

_LARGEST_FIT = 1.25


class FittedView(QGraphicsView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setAccessibleName(name)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setMinimumSize(240, 150)
        self._zoomed = False

    def fit(self) -> None:
        self._zoomed = False
        self.refit()

    def refit(self) -> None:
        content: QRectF = self.scene().itemsBoundingRect().adjusted(-14, -14, 14, 14)
        self.setSceneRect(content)
        if not self._zoomed:
            room = self.viewport().rect()
            scale = min(
                room.width() / content.width(), room.height() / content.height(), _LARGEST_FIT
            )
            self.resetTransform()
            self.scale(scale, scale)

    def zoom(self, factor: float) -> None:
        if 0.05 < self.transform().m11() * factor < 5:
            self._zoomed = True
            self.scale(factor, factor)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.refit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.0015 ** event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        factor = {"+": 1.25, "=": 1.25, "-": 0.8}.get(event.text())
        if factor:
            self.zoom(factor)
        elif event.text() == "0":
            self.fit()
        else:
            super().keyPressEvent(event)
