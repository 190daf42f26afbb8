"""The key to the canvas's lines and enclosures, and to the matrix's cells."""

from collections.abc import Iterator

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from tailvine_gui import theme
from tailvine_gui.canvas.items import hatching, hatching_pen, link_pen
from tailvine_gui.canvas.matrix_view import cell_style

_LINKS = {
    "known": "known",
    "ordered": "≤ ordered",
    "fitted": "fitted",
    "independent": "independent",
    "idle": "independent",
    "unknown": "unknown pair",
    "bounded": "bounded",
    "found": "found",
    "holding": "keeps a statement",
    "refused": "reaches across groups",
}
_NOTES = {
    "apart": "separate enclosures are independent",
    "assumed": "(tau) if only the stated pairs act",
    "searched": "(tau) of the law found",
}
_SAMPLE, _GAP = 26, 12


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        # How each sample is drawn (as a link, a cell or not at all), its kind, and its label.
        self.entries: list[tuple[str, str, str]] = []
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setToolTip(
            "A number is Kendall's tau; blue is positive and orange negative. A link's width shows its strength."
        )

    def show_key(self, links: set[str], cells: list[str], notes: list[str]) -> None:
        self.entries = [
            *(("cell", status, status) for status in cells),
            *(("link", kind, label) for kind, label in _LINKS.items() if kind in links),
            *(("note", note, _NOTES[note]) for note in notes),
        ]
        self.setAccessibleName("key: " + ", ".join(label for _, _, label in self.entries))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(120, self._line_height())

    def heightForWidth(self, width: int) -> int:
        return self._line_height() + max((y for _, y in self._corners(width)), default=0)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, height = QPainter(self), self._line_height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(0, (self.height() - self.heightForWidth(self.width())) // 2)
        for (shape, kind, label), (x, y) in zip(
            self.entries, self._corners(self.width()), strict=True
        ):
            box = QRectF(x, y + 2, _SAMPLE, height - 4)
            if shape == "link":
                _draw_link(painter, kind, box)
            elif shape == "cell":
                _draw_cell(painter, kind, box)
            painter.setPen(theme.muted())
            start = x + (_SAMPLE + 5) * (shape != "note")
            painter.drawText(start, y, self.width(), height, Qt.AlignmentFlag.AlignVCenter, label)
        painter.end()

    def _line_height(self) -> int:
        return self.fontMetrics().height() + 4

    def _corners(self, room: int) -> Iterator[tuple[int, int]]:
        x, y = 4, 0
        for shape, _, label in self.entries:
            width = self.fontMetrics().horizontalAdvance(label) + (_SAMPLE + 5) * (shape != "note")
            if x > 4 and x + width > room:
                x, y = 4, y + self._line_height()
            yield x, y
            x += width + _GAP


def _draw_link(painter: QPainter, kind: str, box: QRectF) -> None:
    has_tau = kind not in ("independent", "idle", "unknown", "refused")
    pen = link_pen(kind, 0.3 * has_tau)
    pen.setColor(theme.foreground() if has_tau else pen.color())
    painter.setPen(pen)
    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))


def _draw_cell(painter: QPainter, status: str, box: QRectF) -> None:
    pen, brush = cell_style(status, 0.4 * (status in ("known", "bounded")))
    painter.fillRect(box, theme.background())
    painter.setPen(pen if status == "bounded" else QPen(theme.colour("frame"), 1))
    painter.setBrush(brush)
    painter.drawRect(box)
    if status == "unknown":
        painter.strokePath(hatching(box), hatching_pen(0.45))
