"""What all plots share: labelled axes, a legend below, the theme, and export."""

import html
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QFrame, QWidget

from tailvine import wording
from tailvine.numerics import Floats, floats
from tailvine.report import Dash, Ink, Ticks
from tailvine_gui import theme
from tailvine_gui.plots.export import ExportButton
from tailvine_gui.widgets.labels import tooltip
from tailvine_gui.widgets.layouts import column, row
from tailvine_gui.widgets.slices import Slices

_STYLES = {"solid": Qt.PenStyle.SolidLine, "dash": Qt.PenStyle.DashLine, "dot": Qt.PenStyle.DotLine}
_DOTS_AT_ONCE = 1200


def stroke(ink: Ink | QColor, width: float, dash: Dash = "solid") -> QPen:
    """pyqtgraph counts widths in the screen's own pixels, which at 200 % would halve them."""
    ratio = QGuiApplication.primaryScreen().devicePixelRatio()
    return pg.mkPen(theme.colour(ink), width=width * ratio, style=_STYLES[dash])


class _View(pg.GraphicsLayoutWidget):
    painting = True

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.painting:
            super().paintEvent(event)

    def sizeHint(self) -> QSize:
        # pyqtgraph asks for its whole scene, which would make every page scroll.
        return self.minimumSize()

    def wheelEvent(self, event: QWheelEvent) -> None:
        # The plain wheel scrolls the page that the plot is on.
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()


class _Axis(pg.AxisItem):
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        """Very small and large numbers are written as in the sentences and the tables."""
        texts = super().tickStrings(values, scale, spacing)
        if self.logMode or not any("e" in text or text.startswith("0.000") for text in texts):
            return texts
        # A tick at zero carries the rounding of those beside it.
        return [wording.plain(0 if abs(value) < spacing / 1000 else value, 12) for value in values]


class _Label(pg.TextItem):
    """Centred on its point, unless the edge of the plot would cut it."""

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        if isinstance(box := self.getViewBox(), pg.ViewBox):
            at, width = box.mapFromView(self.pos()).x(), self.textItem.boundingRect().width()
            is_in_view = 0 <= at <= box.width()
            share = min(max(0.5, 1 - (box.width() - at) / width), at / width) if is_in_view else 0.5
            self.setAnchor((share, self.anchor.y()))


class PlotFrame(QWidget):
    """The engine's `Axes`, on pyqtgraph. It takes Qt's colours too."""

    def __init__(self, name: str, *controls: QWidget) -> None:
        super().__init__()
        self.setObjectName(name)
        self.header: Sequence[str] = ()
        self.data: Any = ()
        self.view = _View()
        self.view.setAccessibleName(name)
        self.view.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.view.viewport().setAutoFillBackground(False)
        self.view.setFrameShape(QFrame.Shape.StyledPanel)
        self.view.setMinimumSize(240, 150)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.ci.setContentsMargins(6, 10, 14, 2)
        self.view.ci.setSpacing(0)
        axes = {side: _Axis(side) for side in ("bottom", "left")}
        self.plot = self.view.addPlot(row=0, col=0, enableMenu=False, axisItems=axes)
        for side in ("bottom", "left"):
            # Only before the axis has a label: later, this very call scales its ticks by 1,000.
            self.plot.getAxis(side).enableAutoSIPrefix(False)
        self._legend = self.view.addLabel("", row=1, col=0)
        self._keys: list[str] = []
        self._axis_looks: dict[str, object] = {}
        self.slices = Slices(self)
        self.slices.finished.connect(self._reveal)
        self.export = ExportButton(name, self.view, lambda: (self.header, self.data))
        self.export.menu().aboutToShow.connect(self.slices.finish)
        layout = column((self.view, 1), row(*controls, None, self.export))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.view.setBackground(theme.background())

    def begin(self, x_label: str, y_label: str, log_x: bool = False, log_y: bool = False) -> None:
        """On a log axis, callers pass log10 of their values."""
        self._keys, self.header, self.data = [], (), ()
        self.slices.drop()
        # The old picture stays on the screen until the new one is whole.
        self.view.painting = False
        for item in self.plot.items:
            self.slices.add(partial(self.plot.removeItem, item))
        self.slices.add(self._show_keys)
        self.plot.enableAutoRange()
        for side, label, log in (("bottom", x_label, log_x), ("left", y_label, log_y)):
            axis, look = self.plot.getAxis(side), (label, log, theme.background().name())
            axis.setTicks(_decades() if log else None)
            if look != self._axis_looks.get(side):
                self._axis_looks[side] = look
                self.view.setBackground(theme.background())
                axis.setLogMode(log)
                axis.setStyle(maxTickLevel=1)
                axis.setPen(stroke(theme.tint(theme.foreground(), 0.45), 1))
                axis.setTextPen(theme.foreground())
                axis.setLabel(html.escape(label), color=theme.foreground().name())

    def ticks(self, ticks: Ticks, vertical: bool = False) -> None:
        """pyqtgraph leaves out a label that is larger than its axis, so the axis is made to fit."""
        listed, metrics = [(float(at), text) for at, text in ticks], self.fontMetrics()
        axis = self.plot.getAxis("left" if vertical else "bottom")
        lines = "\n".join(t for _, t in listed).splitlines()
        axis.setTicks([listed])
        if vertical:
            widest = max(map(metrics.horizontalAdvance, lines), default=0)
            axis.setWidth(widest + 16 + metrics.height() * bool(axis.labelText))
        else:
            axis.setHeight(56 if len(lines) > len(listed) else None)

    def show_range(
        self, low: float, high: float, vertical: bool = False, padding: float | None = None
    ) -> None:
        (self.plot.setYRange if vertical else self.plot.setXRange)(low, high, padding=padding)

    def add(self, make: Callable[[], Any]) -> None:
        """pyqtgraph's items are slow to make, so each is made in a later turn of the event loop."""
        self.slices.add(lambda: self.plot.addItem(make()))

    def line(
        self, x: ArrayLike, y: ArrayLike, ink: Ink | QColor, key: str = "", dash: Dash = "solid"
    ) -> None:
        pen = stroke(ink, 1 if ink == "frame" else 2, dash)
        self.add(
            partial(
                pg.PlotCurveItem, floats(x), floats(y), pen=pen, antialias=True, connect="finite"
            )
        )
        self.key("━━" if dash == "solid" else "╸╸╸", ink, key)

    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        ink: Ink | QColor,
        size: int,
        key: str = "",
        tips: Sequence[str] = (),
        alpha: int | None = None,
    ) -> None:
        xs, ys = floats(x), floats(y)
        for start in range(0, len(xs), _DOTS_AT_ONCE):
            part = slice(start, start + _DOTS_AT_ONCE)
            hover = (
                {"data": tips[part], "hoverable": True, "tip": lambda x, y, data: tooltip(data)}
                if tips
                else {}
            )
            self.add(
                partial(
                    pg.ScatterPlotItem,
                    x=xs[part],
                    y=ys[part],
                    size=size,
                    pen=None,
                    brush=theme.colour(ink, alpha),
                    **hover,
                )
            )
        self.key("●" if size > 6 else "•", ink, key)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, ink: Ink | QColor, key: str = ""
    ) -> None:
        xs, lows, highs = floats(x), floats(low), floats(high)
        known = np.isfinite(lows) & np.isfinite(highs)
        if known.any():
            faint = theme.colour(ink, 45)
            outline = np.r_[xs[known], xs[known][::-1]], np.r_[lows[known], highs[known][::-1]]
            self.add(
                partial(pg.PlotCurveItem, *outline, pen=None, brush=faint, fillLevel="enclosed")
            )
            self.key("■", theme.tint(theme.colour(ink), 0.3), key)

    def rule(
        self, at: float, vertical: bool, ink: Ink | QColor, key: str, dash: Dash = "dash"
    ) -> None:
        pen = stroke(ink, 1.5, dash)
        self.add(partial(pg.InfiniteLine, at, angle=90 if vertical else 0, pen=pen))
        self.key("╍", ink, key)

    def error_bars(
        self, x: Floats, y: Floats, ends: tuple[Floats, Floats], vertical: bool, ink: Ink
    ) -> None:
        centres, sides = (y, ("bottom", "top")) if vertical else (x, ("left", "right"))
        lengths = dict(
            zip(sides, np.nan_to_num([centres - ends[0], ends[1] - centres]), strict=True)
        )
        self.add(partial(pg.ErrorBarItem, x=x, y=y, beam=0.15, pen=stroke(ink, 1.5), **lengths))

    def bars(self, y: Floats, lengths: ArrayLike, height: float, ink: Ink, key: str) -> None:
        own = theme.colour(ink)
        self.add(
            partial(pg.BarGraphItem, x0=0, y=y, height=height, width=lengths, brush=own, pen=own)
        )
        self.key("■", ink, key)

    def shade(
        self, cells: NDArray[np.bool_], low: Floats, high: Floats, ink: Ink, key: str
    ) -> None:
        pixels = cells[..., None] * np.array(theme.colour(ink, 70).getRgb(), np.uint8)
        area = QRectF(*low, *(high - low))
        self.add(partial(pg.ImageItem, pixels, axisOrder="col-major", levels=(0, 255), rect=area))
        self.key("■", theme.tint(theme.colour(ink), 0.3), key)

    def text_above(self, x: float, y: float, text: str, small: bool = False) -> None:
        def make() -> pg.TextItem:
            fill, font = None if small else theme.background(), self.font()
            item = _Label(text, theme.foreground(), anchor=(0.5, 0.8 if small else 1.35), fill=fill)
            font.setPointSizeF(font.pointSizeF() * (0.85 if small else 1))
            item.setFont(font)
            item.setZValue(1)
            item.setPos(np.nan_to_num(x), y)
            return item

        self.add(make)

    def key(self, mark: str, ink: Ink | QColor, text: str) -> None:
        if text:
            shown = html.escape(text).replace(" ", "&nbsp;")
            self._keys.append(
                f'<span style="color:{theme.colour(ink).name()}"><b>{mark}</b></span>&nbsp;{shown}'
            )

    def _show_keys(self) -> None:
        per_line = 4 if len(self._keys) <= 4 else 3
        lines = (
            "&nbsp; &nbsp;".join(self._keys[at : at + per_line])
            for at in range(0, len(self._keys), per_line)
        )
        self._legend.setText("<br>".join(lines), color=theme.foreground().name(), size="9pt")
        self._legend.setVisible(bool(self._keys))
        self._legend.setMaximumHeight(1000 if self._keys else 8)

    def _reveal(self) -> None:
        self.view.painting = True
        self.view.viewport().update()


def _decades() -> list[list[tuple[float, str]]]:
    def label(power: int) -> str:
        return f"{10.0**power:g}" if -2 <= power <= 2 else f"1e{power}"

    powers = range(-40, 12)
    return [
        [(p, label(p)) for p in powers],
        [(p + np.log10(k), "") for p in powers for k in range(2, 10)],
    ]
