"""The key to the canvas's line styles and colours."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from tailvine_gui import theme
from tailvine_gui.canvas.items import link_pen

_LABELS = {
    "known": "known",
    "ordered": "≤ ordered",
    "fitted": "fitted",
    "independent": "independent",
    "bounded": "bounded",
    "found": "found",
    "holding": "keeps a statement",
}
_SAMPLE, _GAP = 26, 12


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._kinds: list[str] = []
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setToolTip(
            "A link's label is its Kendall's tau. Width shows strength; blue is positive and orange negative."
        )

    def show_kinds(self, kinds: set[str]) -> None:
        self._kinds = [kind for kind in _LABELS if kind in kinds]
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(120, self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, x = QPainter(self), 4
        for kind in self._kinds:
            pen = link_pen(kind, 0.0 if kind == "independent" else 0.3)
            pen.setColor(pen.color() if kind == "independent" else theme.foreground())
            painter.setPen(pen)
            painter.drawLine(x, self.height() // 2, x + _SAMPLE, self.height() // 2)
            width = self.fontMetrics().horizontalAdvance(_LABELS[kind])
            painter.setPen(theme.muted())
            painter.drawText(
                x + _SAMPLE + 5,
                0,
                width + 2,
                self.height(),
                Qt.AlignmentFlag.AlignVCenter,
                _LABELS[kind],
            )
            x += _SAMPLE + 5 + width + _GAP
        painter.end()
