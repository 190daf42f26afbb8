"""What is known of every pair, and its Kendall's tau, as a matrix."""

from itertools import groupby

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QFont, QHelpEvent, QMouseEvent, QPen
from PySide6.QtWidgets import QToolTip

from tailvine.numerics import Floats
from tailvine.vines import Pair, sorted_pair
from tailvine_gui import theme
from tailvine_gui.canvas.cells import Cell, cell_of
from tailvine_gui.canvas.fitted_view import FittedView
from tailvine_gui.canvas.items import hatching, hatching_pen, shortened
from tailvine_gui.canvas.picture import Picture
from tailvine_gui.widgets.labels import tooltip

_WIDTH, _HEIGHT = 63, 36
_LONGEST_NAME = 18
# A larger matrix leaves out the words in its unknown and independent cells, to draw quickly.
_MOST_IN_WORDS = 16


def cell_style(status: str, tau: float) -> tuple[QPen, QBrush]:
    """The outline and the fill. An independent pair is bare paper, and an unknown one is hatched."""
    ink, none = theme.of_sign(round(tau, 2)), QPen(Qt.PenStyle.NoPen)
    if status in ("bounded", "ordered"):
        return QPen(ink, 1.5, Qt.PenStyle.DashLine), QBrush(theme.tint(ink, 0.08))
    if status in ("known", "counted"):
        return none, QBrush(theme.tint(ink, 0.22 + 0.4 * abs(tau)))
    return none, QBrush(theme.tint(ink, 0.04 + 0.3 * abs(tau))) if status == "unknown" else QBrush()


def _is_plain(cell: Cell) -> bool:
    return cell.status in ("unknown", "independent") and not round(cell.tau, 2)


class MatrixView(FittedView):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__("tau matrix")
        self.taus: Floats = np.zeros((0, 0))
        self.cells: dict[Pair, Cell] = {}
        # The input of each row. Those of a group stand together.
        self._order: list[int] = []

    def show_message(self, text: str) -> None:
        self.taus, self.cells, self._order = np.zeros((0, 0)), {}, []
        self.scene().clear()
        self.scene().addSimpleText(text, self.font()).setBrush(theme.muted())
        self.refit()

    def show_matrix(self, picture: Picture, taus: Floats, selected: Pair | None) -> None:
        self.taus = taus
        self._order = [v for group in picture.knowledge.groups for v in group.members]
        scene, size = self.scene(), len(self._order)
        self.cells = {
            (a, b): cell_of(picture, (a, b), float(taus[a, b]))
            for b in range(size)
            for a in range(b)
        }
        scene.clear()
        grid = QPen(theme.tint(theme.foreground(), 0.1), 1)
        for index in range(size + 1):
            scene.addLine(index * _WIDTH, 0, index * _WIDTH, size * _HEIGHT, grid)
            scene.addLine(0, index * _HEIGHT, size * _WIDTH, index * _HEIGHT, grid)
        scene.addLine(0, 0, size * _WIDTH, size * _HEIGHT, grid)
        for pair, cell in self.cells.items():
            for box in self._boxes(pair) if size <= _MOST_IN_WORDS or not _is_plain(cell) else ():
                self._draw_cell(cell, box)
        self._hatch_unknown()
        self._headings([picture.names[variable] for variable in self._order])
        self._outline_groups(picture)
        for box in self._boxes(selected) if selected in self.cells else ():
            scene.addRect(box, QPen(theme.colour("worst"), 2.5))
        self.refit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if pair := self._pair_at(event.position().toPoint()):
            self.picked.emit(pair)
        super().mousePressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            pair = self._pair_at(event.pos())
            text = tooltip(self.cells[pair].description) if pair else ""
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().viewportEvent(event)

    def _pair_at(self, point: QPoint) -> Pair | None:
        at = self.mapToScene(point)
        row, column = int(at.y() // _HEIGHT), int(at.x() // _WIDTH)
        if row != column and min(row, column) >= 0 and max(row, column) < len(self._order):
            return sorted_pair(self._order[row], self._order[column])
        return None

    def _boxes(self, pair: Pair) -> list[QRectF]:
        a, b = (self._order.index(variable) for variable in pair)
        corners = (a * _WIDTH, b * _HEIGHT), (b * _WIDTH, a * _HEIGHT)
        return [QRectF(x + 2, y + 2, _WIDTH - 4, _HEIGHT - 4) for x, y in corners]

    def _draw_cell(self, cell: Cell, box: QRectF) -> None:
        self.scene().addRect(box, *cell_style(cell.status, cell.tau))
        font = QFont(self.font())
        font.setBold(cell.label == "?")
        font.setPointSizeF(font.pointSizeF() * (0.85 if "\n" in cell.label else 1))
        text = self.scene().addSimpleText(cell.label, font)
        text.setBrush(theme.muted() if cell.status == "independent" else theme.foreground())
        text.setPos(box.center() - text.boundingRect().center())
        text.setZValue(1)

    @property
    def _enlargement(self) -> float:
        """A large matrix is shown small, so its hatching and its names are drawn larger."""
        return max(len(self._order) / 12, 1)

    def _hatch_unknown(self) -> None:
        pen = hatching_pen(0.35, self._enlargement)
        for row, one in enumerate(self._order):
            cells = (self.cells.get(sorted_pair(one, other)) for other in self._order)
            start = 0
            # Neighbouring cells share one hatching, which is far quicker to paint.
            for unknown, run in groupby(bool(own and own.status == "unknown") for own in cells):
                width = len(list(run)) * _WIDTH
                if unknown:
                    box = QRectF(start + 2, row * _HEIGHT + 2, width - 4, _HEIGHT - 4)
                    self.scene().addPath(hatching(box, self._enlargement), pen)
                start += width

    def _outline_groups(self, picture: Picture) -> None:
        groups, start = picture.knowledge.groups, 0
        for index, group in enumerate(groups if len(groups) > 1 else ()):
            if size := len(group.members):
                box = QRectF(start * _WIDTH, start * _HEIGHT, size * _WIDTH, size * _HEIGHT)
                self.scene().addRect(
                    box, QPen(theme.tint(theme.foreground(), 0.6), 1.5 * self._enlargement)
                )
                font = QFont(self.font())
                font.setPointSizeF(font.pointSizeF() * min(self._enlargement, 2 * size))
                name = self.scene().addSimpleText(shortened(picture.group_name(index)), font)
                name.setBrush(theme.muted())
                middle = box.center().y() - name.boundingRect().height() / 2
                name.setPos(len(self._order) * _WIDTH + 10, middle)
                start += size

    def _headings(self, names: list[str]) -> None:
        bold = QFont(self.font())
        bold.setBold(True)
        bold.setPointSizeF(bold.pointSizeF() * min(self._enlargement, 2.4))
        shown = [shortened(name, _LONGEST_NAME) for name in names]
        sides, tops = ([self.scene().addSimpleText(name, bold) for name in shown] for _ in range(2))
        slanted = any(top.boundingRect().width() > _WIDTH - 4 for top in tops)
        for index, (side, top) in enumerate(zip(sides, tops, strict=True)):
            box = side.boundingRect()
            side.setPos(-box.width() - 8, (index + 0.5) * _HEIGHT - box.height() / 2)
            left = box.height() * 0.6 if slanted else box.width() / 2
            top.setPos((index + 0.5) * _WIDTH - left, -box.height() - 2)
            top.setRotation(-35 if slanted else 0)
            for item in (side, top):
                item.setBrush(theme.foreground())
                item.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
