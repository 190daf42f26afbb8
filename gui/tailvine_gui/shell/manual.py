"""The manual, offline, in a window of its own."""

import re

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import (
    QFontMetrics,
    QImage,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
    QTextTableFormat,
)
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from tailvine_gui import theme
from tailvine_gui.widgets.fields import Field
from tailvine_gui.widgets.layouts import button, column, row
from tailvine_resources.catalogue import manual_folder

_INDEX = "index.md"
_LANGUAGE = QTextFormat.Property.BlockCodeLanguage
_PICTURE_WIDTH = 680


def contents() -> dict[str, list[str]]:
    """The pages of each part, as the index lists them: one at the start of each row of its tables."""
    _, *parts = _text_of(_INDEX).split("\n## ")
    return {
        part.partition("\n")[0]: re.findall(r"^\| \[[^]]+]\(([^)]+)\)", part, re.MULTILINE)
        for part in parts
    }


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Tailvine manual")
        self._texts: dict[str, str] = {}
        self._entries: dict[str, QListWidgetItem] = {}
        self._history: list[str] = []
        self.pages, self.view = QListWidget(), QTextBrowser(openLinks=False)
        self.pages.setAccessibleName("pages of the manual")
        self._list_page(_INDEX)
        for part, pages in contents().items():
            self._list_part(part)
            for page in pages:
                self._list_page(page)
        self.pages.setFixedWidth(self.pages.sizeHintForColumn(0) + 30)
        self.search = Field("search", str, "Find, then Enter")
        self.back = button("Back", self._go_back)
        self.back.setAutoDefault(False)
        self.setLayout(
            row(column(self.pages), (column(row(self.back, (self.search, 1)), self.view), 1))
        )
        self.resize(1020, min(800, self.screen().availableGeometry().height() - 130))
        self.pages.currentItemChanged.connect(
            lambda entry: self.show_place(entry.data(Qt.ItemDataRole.UserRole))
        )
        self.view.anchorClicked.connect(lambda url: self.show_place(url.toString()))
        self.search.returnPressed.connect(self._find)

    @property
    def place(self) -> str:
        return self._history[-1] if self._history else ""

    def show_place(self, place: str) -> None:
        """As in a link: a page, perhaps with the anchor of a heading."""
        page, _, anchor = place.partition("#")
        if (page := page or self.place.partition("#")[0]) not in self._texts:
            return
        self._history.append(f"{page}#{anchor}".rstrip("#"))
        self.back.setEnabled(len(self._history) > 1)
        self.pages.blockSignals(True)
        self.pages.setCurrentItem(self._entries[page])
        self.pages.blockSignals(False)
        self.show()
        self._lay_out(self._texts[page])
        document, block = self.view.document(), self.view.document().begin()
        while block.isValid() and not (
            block.blockFormat().headingLevel() and _anchor(block.text()) == anchor
        ):
            block = block.next()
        top = document.documentLayout().blockBoundingRect(block).top() if block.isValid() else 0
        self.view.setTextCursor(QTextCursor(block if block.isValid() else document.begin()))
        document.size()  # This finishes the layout, and so the range of the scroll bar.
        self.view.verticalScrollBar().setValue(int(top))
        self.raise_()

    def _list_part(self, title: str) -> None:
        heading, font = QListWidgetItem(title, self.pages), self.pages.font()
        font.setBold(True)
        heading.setFont(font)
        heading.setForeground(theme.foreground())
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        heading.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        metrics = QFontMetrics(font)
        heading.setSizeHint(QSize(metrics.horizontalAdvance(title), 2 * metrics.height()))

    def _list_page(self, page: str) -> None:
        self._texts[page] = _text_of(page)
        title = self._texts[page].partition("\n")[0].lstrip("# ")
        self._entries[page] = QListWidgetItem(title, self.pages)
        self._entries[page].setData(Qt.ItemDataRole.UserRole, page)

    def _lay_out(self, text: str) -> None:
        document, ratio = self.view.document(), self.devicePixelRatioF()
        document.clear()
        document.setMarkdown(
            text,
            QTextDocument.MarkdownFeature.MarkdownDialectGitHub
            | QTextDocument.MarkdownFeature.MarkdownNoHTML,
        )
        for name in re.findall(r"!\[[^]]*]\(([^)]+)\)", text):
            image = QImage(manual_folder() / name).scaledToWidth(
                int(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            image.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        document.setDocumentMargin(14)
        for table in (
            own for own in document.rootFrame().childFrames() if isinstance(own, QTextTable)
        ):
            look = table.format()
            look.setCellPadding(4)
            look.setTopMargin(6)
            look.setBottomMargin(6)
            look.setBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
            look.setBorderBrush(theme.tint(theme.foreground(), 0.3))
            table.setFormat(look)
        block = document.begin()
        while block.isValid():
            spacing = block.blockFormat()
            spacing.setNonBreakableLines(False)
            if spacing.headingLevel():
                spacing.setTopMargin(16)
                spacing.setBottomMargin(6)
            if spacing.hasProperty(_LANGUAGE):
                spacing.setBackground(theme.tint(theme.foreground(), 0.06))
                if spacing.property(_LANGUAGE) != block.previous().blockFormat().property(
                    _LANGUAGE
                ):
                    spacing.setTopMargin(8)
            QTextCursor(block).setBlockFormat(spacing)
            _colour_links(block)
            block = block.next()

    def _go_back(self) -> None:
        self._history.pop()
        self.show_place(self._history.pop())

    def _find(self) -> None:
        """On this page, and then on the next that has it."""
        wanted, pages = self.search.text().strip(), list(self._texts)
        if wanted and not self.view.find(wanted):
            after = pages.index(self.place.partition("#")[0]) + 1 if self.place else 0
            having = (
                page
                for page in pages[after:] + pages[:after]
                if wanted.lower() in self._texts[page].lower()
            )
            if page := next(having, None):
                self.show_place(page)
                self.view.find(wanted)
            self.search.show_value(self.search.text(), wrong=page is None)


def _text_of(page: str) -> str:
    return (manual_folder() / page).read_text("utf-8")


def _colour_links(block: QTextBlock) -> None:
    """Many dark palettes leave links a dark blue."""
    for part in block.textFormats():
        if (look := part.format).isAnchor():
            look.setForeground(theme.colour("positive"))
            cursor = QTextCursor(block)
            cursor.setPosition(block.position() + part.start)
            cursor.setPosition(cursor.position() + part.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.setCharFormat(look)


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
