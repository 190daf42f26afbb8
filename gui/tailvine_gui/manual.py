"""The manual, offline, in a window of its own."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
    QTextTableFormat,
)
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from tailvine_gui import theme
from tailvine_gui.widgets.fields import Field
from tailvine_gui.widgets.layouts import button, column, row
from tailvine_resources.catalogue import manual_folder

PAGES = (
    "tutorial", "window", "ladder", "search", "reliability", "monte-carlo", "polynomial-chaos", "dependence",
    "orders-and-counts", "tables", "fitting", "simulators", "fmus", "clusters", "evidence", "study-file",
    "command-line", "library", "project-file", "installing", "performance", "architecture",
)  # fmt: skip
_PICTURE_WIDTH = 680


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Tailvine manual")
        self._texts = {
            f"{name}.md": (manual_folder() / f"{name}.md").read_text("utf-8") for name in PAGES
        }
        self._history: list[str] = []
        self.pages, self.view = QListWidget(), QTextBrowser(openLinks=False)
        self.pages.setAccessibleName("pages of the manual")
        self.pages.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.pages.setFixedWidth(self.pages.sizeHintForColumn(0) + 30)
        self.search, self.back = (
            Field("search", str, "Find, then Enter"),
            button("Back", self._go_back),
        )
        self.back.setAutoDefault(False)
        self.setLayout(
            row(column(self.pages), (column(row(self.back, (self.search, 1)), self.view), 1))
        )
        self.resize(1020, min(800, self.screen().availableGeometry().height() - 130))
        self.pages.currentRowChanged.connect(lambda index: self.show_place(f"{PAGES[index]}.md"))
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
        self.pages.setCurrentRow(list(self._texts).index(page))
        self.pages.blockSignals(False)
        self.show()
        self._lay_out(self._texts[page])
        document, block = self.view.document(), self.view.document().begin()
        while block.isValid() and not (
            block.blockFormat().headingLevel() and _anchor(block.text()) == anchor
        ):
            block = block.next()
        top = document.documentLayout().blockBoundingRect(block).top() if block.isValid() else 0
        document.size()  # This finishes the layout, and so the range of the scroll bar.
        self.view.verticalScrollBar().setValue(int(top))
        self.raise_()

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
            after = self.pages.currentRow() + 1
            having = (
                page
                for page in pages[after:] + pages[:after]
                if wanted.lower() in self._texts[page].lower()
            )
            if page := next(having, None):
                self.show_place(page)
                self.view.moveCursor(QTextCursor.MoveOperation.Start)
                self.view.find(wanted)
            self.search.show_value(self.search.text(), wrong=page is None)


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
