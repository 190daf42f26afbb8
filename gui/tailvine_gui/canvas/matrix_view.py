"""The implied Kendall's tau of every pair, as a coloured matrix."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QBrush, QFont, QMouseEvent, QPen

from tailvine.numerics import Floats
from tailvine.vines import Pair, sorted_pair
from tailvine_gui import theme
from tailvine_gui.canvas.fitted_view import FittedView
from tailvine_gui.canvas.picture import signed
from tailvine_gui.widgets.labels import tooltip

_WIDTH, _HEIGHT = 54, 34
_LONGEST_NAME = 18


class MatrixView(FittedView):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__("tau matrix")
        self.names: Sequence[str] = ()
        self.taus: Floats = np.zeros((0, 0))

    def show_message(self, text: str) -> None:
        self.names, self.taus = (), np.zeros((0, 0))
        self.scene().clear()
        self.scene().addSimpleText(text, self.font()).setBrush(theme.muted())
        self.refit()

    def show_matrix(self, names: Sequence[str], taus: Floats, selected: Pair | None) -> None:
        self.names, self.taus = names, taus
        scene, size = self.scene(), len(names)
        scene.clear()
        gap, faint = QPen(theme.background(), 2), theme.tint(theme.foreground(), 0.05)
        scene.addRect(0, 0, size * _WIDTH, size * _HEIGHT, gap, QBrush(faint))
        for index in range(1, size):
            scene.addLine(index * _WIDTH, 0, index * _WIDTH, size * _HEIGHT, gap)
            scene.addLine(0, index * _HEIGHT, size * _WIDTH, index * _HEIGHT, gap)
        # A large matrix is mostly zeros, which stay blank so that it draws quickly.
        for row, column in np.argwhere((np.abs(taus) >= 0.005) | (size <= 12)).tolist():
            if row != column:
                self._cell(row, column, gap)
        self._headings()
        for row, column in (selected, selected[::-1]) if selected else ():
            scene.addRect(
                column * _WIDTH, row * _HEIGHT, _WIDTH, _HEIGHT, QPen(theme.colour("worst"), 2.5)
            )
        self.refit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = self.mapToScene(event.position().toPoint())
        row, column = int(at.y() // _HEIGHT), int(at.x() // _WIDTH)
        if row != column and min(row, column) >= 0 and max(row, column) < len(self.names):
            self.picked.emit(sorted_pair(row, column))
        super().mousePressEvent(event)

    def _cell(self, row: int, column: int, gap: QPen) -> None:
        tau = float(self.taus[row, column])
        fill = QBrush(theme.tint(theme.of_sign(round(tau, 2)), 0.06 + 0.5 * abs(tau)))
        cell = self.scene().addRect(column * _WIDTH, row * _HEIGHT, _WIDTH, _HEIGHT, gap, fill)
        cell.setToolTip(tooltip(f"{self.names[row]}, {self.names[column]}: tau {signed(tau)}"))
        text = self.scene().addSimpleText(signed(tau), self.font())
        text.setBrush(theme.foreground() if round(tau, 2) else theme.muted())
        text.setPos(cell.rect().center() - text.boundingRect().center())

    def _headings(self) -> None:
        bold = QFont(self.font())
        bold.setBold(True)
        shown = [n if len(n) <= _LONGEST_NAME else n[: _LONGEST_NAME - 1] + "…" for n in self.names]
        sides, tops = ([self.scene().addSimpleText(name, bold) for name in shown] for _ in range(2))
        slanted = any(top.boundingRect().width() > _WIDTH - 4 for top in tops)
        for index, (side, top) in enumerate(zip(sides, tops, strict=True)):
            box = side.boundingRect()
            side.setPos(-box.width() - 8, (index + 0.5) * _HEIGHT - box.height() / 2)
            top.setPos(
                (index + 0.5) * _WIDTH - (10 if slanted else box.width() / 2), -box.height() - 2
            )
            top.setRotation(-35 if slanted else 0)
            for item in (side, top):
                item.setBrush(theme.foreground())
                item.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
