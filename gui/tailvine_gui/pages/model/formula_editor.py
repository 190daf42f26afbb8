"""A text editor that colours a formula and underlines its mistake."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFontDatabase, QSyntaxHighlighter, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from tailvine.models import CONSTANTS, FUNCTIONS, FormulaError, scan
from tailvine_gui import theme
from tailvine_gui.widgets.fields import is_undo_key


def _qt_length(text: str) -> int:
    """Qt counts UTF-16 units, of which a letter such as 𝜎 has two."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class _Highlighter(QSyntaxHighlighter):
    inputs: frozenset[str] = frozenset()

    def highlightBlock(self, text: str) -> None:
        narrow = _qt_length(text) == len(text)
        for token in scan(text):
            if token.text in self.inputs:
                ink = theme.colour("positive")
            elif token.text in FUNCTIONS:
                ink = theme.colour("worst")
            elif token.kind == "number" or token.text in CONSTANTS:
                ink = theme.colour("teal")
            elif token.kind == "comment":
                ink = theme.muted()
            else:
                continue
            start = token.start if narrow else _qt_length(text[: token.start])
            self.setFormat(start, _qt_length(token.text), ink)


class FormulaEditor(QPlainTextEdit):
    edited = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF() * 1.15)
        self.setFont(font)
        self.setAccessibleName("formula")
        self.setTabChangesFocus(True)
        self.setUndoRedoEnabled(False)
        self.setPlaceholderText(
            "# Name the parts, then end with the output:\nstress = load/area\nstrength - stress"
        )
        self._highlighter = _Highlighter(self.document())
        self._text, self._look = "", (frozenset[str](), "")
        self.textChanged.connect(self._emit)

    def show_formula(self, text: str, inputs: Sequence[str], error: FormulaError | None) -> None:
        if text != self._text:
            position = self.textCursor().position()
            self.blockSignals(True)
            self.setPlainText(text)
            self.blockSignals(False)
            self._text = self.toPlainText()
            self.setTextCursor(self._cursor(position, position))
        if (look := (frozenset(inputs), theme.background().name())) != self._look:
            self._look, self._highlighter.inputs = look, look[0]
            self._highlighter.rehighlight()
        self.setExtraSelections([self._underline(text, error)] if error and text.strip() else [])

    def event(self, event: QEvent) -> bool:
        return False if is_undo_key(event) else super().event(event)

    def _underline(self, text: str, error: FormulaError) -> QTextEdit.ExtraSelection:
        start = max(min(error.start, len(text.rstrip()) - 1), 0)
        marked = QTextCharFormat()
        marked.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        marked.setUnderlineColor(theme.colour("error"))
        marked.setBackground(theme.colour("error", 45))
        selection = QTextEdit.ExtraSelection()
        selection.cursor = self._cursor(
            _qt_length(text[:start]), _qt_length(text[: start + error.length])
        )
        selection.format = marked
        return selection

    def _cursor(self, start: int, end: int) -> QTextCursor:
        cursor, last = QTextCursor(self.document()), self.document().characterCount() - 1
        cursor.setPosition(min(start, last))
        cursor.setPosition(min(end, last), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _emit(self) -> None:
        # Highlighting also counts as a change of the text.
        if (text := self.toPlainText()) != self._text:
            self._text = text
            self.edited.emit(text)
