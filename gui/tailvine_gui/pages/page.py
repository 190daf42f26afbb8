"""What the pages share: a heading, a place for the inspector, and refreshing only when seen."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QSplitter, QWidget

from tailvine.study import Mistake
from tailvine_gui.project.document import Document
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import column, panel, scrolling

MARGIN = 12
_INSPECTOR_WIDTH = 380


class Page(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._stale = True
        document.study_changed.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def arrange(self, title: str, guidance: str, body: QLayout, inspector: QLayout) -> None:
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        heading = Text(title, scale=1.45, bold=True), Text(guidance, "muted")
        splitter.addWidget(panel(column(*heading, (body, 1)), MARGIN))
        side = scrolling(inspector, MARGIN)
        side.setMinimumWidth(_INSPECTOR_WIDTH - 40)
        splitter.addWidget(side)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([700, _INSPECTOR_WIDTH])
        layout = column(splitter)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self.invalidate()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.invalidate()


def mistake_at(document: Document, section: str, entry: int | None = None) -> Mistake | None:
    return next(
        (m for m in document.review.mistakes if (m.section, m.entry) == (section, entry)), None
    )
