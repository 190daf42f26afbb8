"""Saves a plot or a canvas as PNG or SVG, and its numbers as a table."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView

from tailvine.storage import replacing
from tailvine_gui import theme
from tailvine_gui.widgets.text_table import TABLE_FORMATS, Numbers, TableExportButton

_PICTURES = {".png": "Image (PNG)", ".svg": "Drawing (SVG)"}
_PNG_SCALE = 2


class ExportButton(TableExportButton):
    formats = _PICTURES | TABLE_FORMATS

    def __init__(self, name: str, view: QGraphicsView, numbers: Numbers) -> None:
        super().__init__(name, numbers)
        self.view = view

    def save(self, path: Path, suffix: str) -> None:
        if suffix not in _PICTURES:
            super().save(path, suffix)
            return
        buffer, size = QBuffer(), self.view.viewport().size()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        if suffix == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setSize(size)
            drawing.setViewBox(self.view.viewport().rect())
            drawing.setResolution(self.view.logicalDpiX())
            drawing.setTitle(self._name)
            _paint(self.view, QPainter(drawing))
        else:
            picture_of(self.view).save(buffer, "PNG")  # type: ignore[call-overload]
        with replacing(path) as stream:
            stream.write(buffer.data().data())


def picture_of(view: QGraphicsView) -> QImage:
    image = QImage(view.viewport().size() * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    _paint(view, QPainter(image))
    return image


def _paint(view: QGraphicsView, painter: QPainter) -> None:
    area = view.viewport().rect()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(area, theme.background())
    QGraphicsView.render(view, painter, QRectF(area), area)
    painter.end()
