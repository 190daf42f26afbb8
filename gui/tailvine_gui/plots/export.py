"""Saves a plot or a canvas as PNG or SVG, and its numbers as CSV."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView, QMenu, QToolButton

from tailvine.errors import InputError
from tailvine.storage.files import replacing
from tailvine.storage.table_export import inert, write_csv
from tailvine_gui import theme
from tailvine_gui.widgets.dialogs import choose_file, show_error

Numbers = Callable[[], tuple[Sequence[str], Sequence[Sequence[object]]]]

_FORMATS = {".png": "Image (PNG)", ".svg": "Drawing (SVG)", ".csv": "Data (CSV)"}
_PNG_SCALE = 2


class ExportButton(QToolButton):
    def __init__(self, name: str, view: QGraphicsView, numbers: Numbers) -> None:
        super().__init__()
        self._name, self.view, self._numbers = name, view, numbers
        self.setText("Export")
        self.setAccessibleName(f"Export {name}")
        self.setAutoRaise(True)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self)
        for suffix, label in _FORMATS.items():
            menu.addAction(f"{label}…", partial(self._ask, suffix))
        self.setMenu(menu)

    def save(self, path: Path, suffix: str) -> None:
        if suffix == ".csv":
            header, rows = self._numbers()
            write_csv(path, header, ([inert(cell) for cell in row] for row in rows))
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
            self._paint(QPainter(drawing))
        else:
            image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(_PNG_SCALE)
            self._paint(QPainter(image))
            image.save(buffer, "PNG")  # type: ignore[call-overload]
        with replacing(path) as stream:
            stream.write(buffer.data().data())

    def _paint(self, painter: QPainter) -> None:
        area = self.view.viewport().rect()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(area, theme.background())
        QGraphicsView.render(self.view, painter, QRectF(area), area)
        painter.end()

    def _ask(self, suffix: str) -> None:
        start = Path.cwd() / f"{self._name}{suffix}"
        if path := choose_file(
            self, "Export", start, f"{_FORMATS[suffix].split()[0]} (*{suffix})", saving=True
        ):
            try:
                self.save(path, suffix)
            except InputError as error:
                show_error(self, "The plot was not exported.", str(error))
