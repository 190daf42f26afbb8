"""A plot, described without Qt. The window and the printed report draw it on the same `Axes`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tailvine.numerics.arrays import Floats
from tailvine.wording import Interval

Dash = Literal["solid", "dash", "dot"]
# A colour of the theme by its name, or the colour of the series with this number.
Ink = str | int
SERIES_COLOURS = 7
Ticks = Iterable[tuple[float, str]]


class Axes(Protocol):
    """A drawing calls `begin` first. It leaves the numbers behind the picture in `header` and `data`.

    A `key` is a line of the legend. On a log axis, callers pass log10 of their values.
    """

    header: Sequence[str]
    data: Any

    def begin(
        self, x_label: str, y_label: str, log_x: bool = False, log_y: bool = False
    ) -> None: ...
    def line(
        self, x: ArrayLike, y: ArrayLike, ink: Ink, key: str = "", dash: Dash = "solid"
    ) -> None: ...
    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        ink: Ink,
        size: int,
        key: str = "",
        tips: Sequence[str] = (),
        alpha: int = 255,
    ) -> None: ...
    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, ink: Ink, key: str = ""
    ) -> None: ...
    def rule(self, at: float, vertical: bool, ink: Ink, key: str, dash: Dash = "dash") -> None: ...
    def error_bars(
        self, x: Floats, y: Floats, ends: tuple[Floats, Floats], vertical: bool, ink: Ink
    ) -> None: ...
    def bars(self, y: Floats, lengths: ArrayLike, height: float, ink: Ink, key: str) -> None: ...
    def shade(
        self, cells: NDArray[np.bool_], low: Floats, high: Floats, ink: Ink, key: str
    ) -> None: ...
    def text_above(self, x: float, y: float, text: str, small: bool = False) -> None: ...
    def ticks(self, ticks: Ticks, vertical: bool = False) -> None: ...
    def show_range(
        self, low: float, high: float, vertical: bool = False, padding: float | None = None
    ) -> None: ...
    def width(self) -> int: ...


class Plot(NamedTuple):
    """`draw` takes the axes and one of the `views`, which map the labels of a menu to their values."""

    title: str
    draw: Callable[[Axes, str], None]
    views: Mapping[str, str] = {}


def ends(intervals: Iterable[Interval | None]) -> tuple[Floats, Floats]:
    """Lower and upper ends, NaN where there is no interval."""
    table = np.array([interval or (np.nan, np.nan) for interval in intervals], float).reshape(-1, 2)
    return table[:, 0], table[:, 1]
