"""Colours that follow the system's light or dark palette, and that colour-blind readers can tell apart."""

from PySide6.QtGui import QColor, QGuiApplication, QPalette

# Each has a value for a light and for a dark background.
_COLOURS = {
    "positive": ("#0b66b3", "#5ab0f5"),
    "negative": ("#c24e00", "#ff9a4d"),
    "stated": ("#5c6670", "#aab4be"),
    "worst": ("#7a3db8", "#c49bf2"),
    "error": ("#b3261e", "#ff8a80"),
    "warning": ("#8a5a00", "#f2c14e"),
    "good": ("#1b7a43", "#6fd39a"),
    "teal": ("#00796b", "#4dd0c0"),
    "pink": ("#b8337a", "#f28cc2"),
}
SERIES = ("positive", "negative", "good", "worst", "warning", "teal", "pink")


def background() -> QColor:
    return QGuiApplication.palette().color(QPalette.ColorRole.Base)


def foreground() -> QColor:
    return QGuiApplication.palette().color(QPalette.ColorRole.Text)


def colour(ink: str | int | QColor, alpha: int | None = None) -> QColor:
    """By its name, or by the number of its series."""
    if isinstance(ink, int):
        ink = SERIES[ink % len(SERIES)]
    if ink in ("frame", "faint"):
        ink = tint(foreground(), 0.25)
    chosen = QColor(_COLOURS[ink][background().lightness() < 128] if isinstance(ink, str) else ink)
    chosen.setAlpha(chosen.alpha() if alpha is None else alpha)
    return chosen


def of_sign(tau: float) -> QColor:
    return colour("positive" if tau > 0 else "negative" if tau < 0 else "stated")


def tint(ink: QColor, share: float) -> QColor:
    """`ink` thinned with the background."""
    paper = background()
    channels = zip(ink.getRgb()[:3], paper.getRgb()[:3], strict=True)  # type: ignore[index]
    red, green, blue = (round(share * own + (1 - share) * under) for own, under in channels)
    return QColor(red, green, blue)


def muted() -> QColor:
    return tint(foreground(), 0.68)
