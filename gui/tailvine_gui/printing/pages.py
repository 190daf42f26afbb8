"""Lays a report out on A4 pages, and writes them as PDF."""

from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

# In CSS pixels.
_RESOLUTION, _MARGIN, _FOOTER, _LEAST_BELOW_A_HEADING = 96, 68, 30, 90
_MOST_ROWS_KEPT_WHOLE = 13


def write_pdf(html: str, title: str, footer: str, path: Path) -> None:
    writer = QPdfWriter(str(path))
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(_RESOLUTION)
    writer.setTitle(title)
    writer.setCreator("Tailvine")
    size = QSizeF(writer.width() - 2 * _MARGIN, writer.height() - 2 * _MARGIN)
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDocumentMargin(0)
    # A checksum that is copied from the PDF must not have "ff" as one character.
    document.setDefaultFont(font := _without_ligatures(document.defaultFont()))
    document.setHtml(html)
    document.setPageSize(size)
    _keep_headings_with_their_text(document, size.height())
    with QPainter(writer) as painter:
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for page in range(count := document.pageCount()):
            if page:
                writer.newPage()
            painter.save()
            painter.translate(_MARGIN, _MARGIN - page * size.height())
            document.drawContents(
                painter, QRectF(0, page * size.height(), size.width() + 1, size.height())
            )
            painter.restore()
            _draw_footer(
                painter,
                QRectF(_MARGIN, _MARGIN + size.height(), size.width(), _FOOTER),
                footer,
                f"Page {page + 1} of {count}",
            )


def _without_ligatures(font: QFont) -> QFont:
    font.setFeature(QFont.Tag("liga"), 0)
    return font


def _draw_footer(painter: QPainter, area: QRectF, left: str, right: str) -> None:
    font = painter.font()
    font.setPointSizeF(7.5)
    painter.setFont(font)
    painter.setPen(QColor("#555555"))
    bottom = Qt.AlignmentFlag.AlignBottom
    painter.drawText(
        area,
        bottom,
        painter.fontMetrics().elidedText(
            left, Qt.TextElideMode.ElideMiddle, int(0.8 * area.width())
        ),
    )
    painter.drawText(area, bottom | Qt.AlignmentFlag.AlignRight, right)


def _keep_headings_with_their_text(document: QTextDocument, height: float) -> None:
    """And a picture or a short table whole, with its caption."""
    layout, block, first = document.documentLayout(), document.begin(), None
    while block.isValid():
        # Headings that follow each other move together.
        first = (first or block) if _is_heading(block) else None
        if first is not None and (after := block.next()).isValid() and not _is_heading(after):
            document.pageCount()  # Qt lays out lazily, and this makes it finish.
            top, table = layout.blockBoundingRect(first).top(), QTextCursor(after).currentTable()
            bottom = (
                layout.frameBoundingRect(table) if table else layout.blockBoundingRect(after)
            ).bottom() - 8
            if table and table.rows() > _MOST_ROWS_KEPT_WHOLE:
                bottom = top
            if max(bottom, top + _LEAST_BELOW_A_HEADING) // height > top // height:
                look = first.blockFormat()
                look.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(first).setBlockFormat(look)
                # After a change, Qt would leave the text between later tables without a place.
                document.setPageSize(document.pageSize())
        block = block.next()


def _is_heading(block: QTextBlock) -> bool:
    """Or a caption, which the style sheet gives no margin below."""
    look = block.blockFormat()
    return bool(look.headingLevel() or (look.topMargin() > 8 and not look.bottomMargin()))
