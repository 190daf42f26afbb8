"""A plain text editor with line numbers, for code, templates and logs."""

import keyword
import re

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import (
    QFontDatabase,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QSyntaxHighlighter,
)
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from tailvine_gui import theme
from tailvine_gui.widgets.fields import is_undo_key

MOST_CHARACTERS = 2_000_000
_TOKENS = re.compile(r"(?P<positive>\{\{\w+\}\})")
_PYTHON = re.compile(
    rf"""(?P<stated>#.*)|(?P<teal>"[^"]*"|'[^']*')|(?P<worst>\b(?:{"|".join(keyword.kwlist)})\b)"""
)


class _Highlighter(QSyntaxHighlighter):
    pattern = _TOKENS

    def highlightBlock(self, text: str) -> None:
        for found in self.pattern.finditer(text):
            self.setFormat(found.start(), len(found[0]), theme.colour(found.lastgroup or "stated"))


class _Gutter(QWidget):
    def __init__(self, editor: "CodeEditor") -> None:
        super().__init__(editor)
        self._editor = editor

    def paintEvent(self, event: QPaintEvent) -> None:
        editor, block = self._editor, self._editor.firstVisibleBlock()
        with QPainter(self) as painter:
            painter.setPen(theme.muted())
            while block.isValid():
                top = int(
                    editor.blockBoundingGeometry(block).translated(editor.contentOffset()).top()
                )
                if top > self.height():
                    break
                area = QRect(0, top, self.width() - 6, self.fontMetrics().height())
                painter.drawText(area, Qt.AlignmentFlag.AlignRight, str(block.blockNumber() + 1))
                block = block.next()


class CodeEditor(QPlainTextEdit):
    edited = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setAccessibleName(name)
        self.setUndoRedoEnabled(False)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setTabChangesFocus(True)
        self._text, self._shown = "", ""
        self._gutter, self._highlighter = _Gutter(self), _Highlighter(self.document())
        self.setViewportMargins(self.fontMetrics().horizontalAdvance("000000"), 0, 0, 0)
        self.updateRequest.connect(self._gutter.update)
        self.textChanged.connect(self._emit)

    def show_text(self, text: str, python: bool = False) -> None:
        self._highlighter.pattern = _PYTHON if python else _TOKENS
        if text != self._text:
            position, scrolled = self.textCursor().position(), self.verticalScrollBar().value()
            self.blockSignals(True)
            self.setPlainText(
                text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]}\n… and more"
            )
            self.blockSignals(False)
            self._text, self._shown, cursor = text, self._typed(), self.textCursor()
            cursor.setPosition(min(position, self.document().characterCount() - 1))
            self.setTextCursor(cursor)
            self.verticalScrollBar().setValue(scrolled)

    def event(self, event: QEvent) -> bool:
        return False if is_undo_key(event) else super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (
            event.key() == Qt.Key.Key_Return
            and not self.isReadOnly()
            and self._highlighter.pattern is _PYTHON
        ):
            line = self.textCursor().block().text()[: self.textCursor().positionInBlock()]
            self.insertPlainText(
                "\n" + line[: len(line) - len(line.lstrip())] + "    " * line.endswith(":")
            )
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        area = self.contentsRect()
        self._gutter.setGeometry(
            area.left(), area.top(), self.viewportMargins().left(), area.height()
        )

    def _typed(self) -> str:
        # Qt's plain text would turn a no-break space into a space.
        return self.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")

    def _emit(self) -> None:
        if (text := self._typed()) != self._shown:
            self._shown = text
            self._text = text.replace("\n", "\r\n") if "\r\n" in self._text else text
            self.edited.emit(self._text)
