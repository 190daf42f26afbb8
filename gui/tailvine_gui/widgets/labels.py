"""Labels in which the user's text is never read as markup."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from tailvine_gui import theme


def tooltip(text: str) -> str:
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    """For menus, tabs and buttons, where & marks a shortcut."""
    return text.replace("&", "&&")


class Text(QLabel):
    """`tone` is "", "muted", or the name of a theme colour."""

    def __init__(
        self, text: str = "", tone: str = "", scale: float = 1.0, bold: bool = False
    ) -> None:
        super().__init__()
        self._tone, self._style = tone, ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setText(text)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        self.setFont(font)
        self.restyle()

    def set_tone(self, tone: str) -> None:
        self._tone = tone
        self.restyle()

    def style_text(self) -> str:
        if not self._tone:
            return ""
        return f"color: {(theme.muted() if self._tone == 'muted' else theme.colour(self._tone)).name()};"

    def restyle(self) -> None:
        if (style := self.style_text()) != self._style:
            self._style = style
            self.setStyleSheet(f"QLabel {{ {style} }}" if style else "")


class Notice(Text):
    """A tinted message that takes no room while it has nothing to say."""

    def __init__(self, tone: str = "error") -> None:
        super().__init__(tone=tone)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.hide()

    def say(self, text: str, tone: str | None = None) -> None:
        self.setText(text)
        self.set_tone(tone or self._tone)
        self.setVisible(bool(text))

    def style_text(self) -> str:
        ink = theme.colour(self._tone)
        return (
            f"background: {theme.tint(ink, 0.12).name()}; color: {theme.foreground().name()};"
            f"border-left: 3px solid {ink.name()}; padding: 5px 7px;"
        )
