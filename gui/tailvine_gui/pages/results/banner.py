"""The head of a result: its conclusion if it has one, its sentence, and what that rests on."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame

from tailvine.report import Banner
from tailvine_gui import theme
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import column, row

INKS = {"good": "good", "bad": "error", "doubtful": "warning"}


class ConclusionBanner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.title, self.requirement = Text(scale=1.7, bold=True), Text(scale=1.1)
        self.headline, self.note, self.explanation = (
            Text(scale=1.25, bold=True),
            Text(),
            Text(tone="muted"),
        )
        for label in (self.headline, self.note, self.explanation):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for label in (self.title, self.requirement):
            label.setWordWrap(False)
        self._ink, self._style = "", ""
        self._lines = column(
            row(self.title, None, self.requirement), self.headline, self.note, self.explanation
        )
        self._lines.setSpacing(4)
        self.setLayout(self._lines)

    def show_conclusion(self, banner: Banner | None, is_current: bool) -> None:
        """One that is out of date loses its colour, so that an old pass does not look like one."""
        self._ink = "" if banner is None else INKS[banner.tone] if is_current else "stated"
        texts = (banner.title, banner.requirement, *banner.notes) if banner else ("",) * 4
        for label, text in zip(
            (self.title, self.requirement, self.note, self.explanation), texts, strict=True
        ):
            label.setText(text)
            label.setVisible(bool(text))
        self.title.set_tone(self._ink)
        self._lines.setContentsMargins(*((14, 8, 12, 10) if banner else (0,) * 4))
        self._restyle()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._restyle()

    def _restyle(self) -> None:
        style = ""
        if self._ink:
            ink = theme.colour(self._ink)
            style = f"#banner {{ background: {theme.tint(ink, 0.1).name()}; border-left: 5px solid {ink.name()}; }}"
        if style != self._style:
            self._style = style
            self.setStyleSheet(style)
