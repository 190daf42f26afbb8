"""The first page: examples, recent projects, and a new project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QBoxLayout, QCommandLinkButton, QGridLayout, QSizePolicy, QWidget

from tailvine_gui.widgets.labels import Text, menu_text, tooltip
from tailvine_gui.widgets.layouts import column, panel, row, scrolling
from tailvine_resources.catalogue import EXAMPLES, example_heading

_MOST_RECENT_SHOWN = 4
_CARD = """
QCommandLinkButton { background: palette(base); border: 1px solid palette(mid); border-radius: 6px; }
QCommandLinkButton:hover, QCommandLinkButton:focus { border: 2px solid palette(highlight); }
"""


class StartPage(QWidget):
    new_asked = Signal()
    open_asked = Signal()
    table_asked = Signal()
    example_chosen = Signal(str)
    file_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.new_button = _link("New project", "Type a model of your own.")
        self.open_button = _link("Open…", "A project, or a study in TOML.")
        self.table_button = _link("Fit measurements…", "From a CSV or xlsx table.")
        self.table_button.clicked.connect(self.table_asked)
        self.new_button.clicked.connect(self.new_asked)
        self.open_button.clicked.connect(self.open_asked)
        self.example_buttons, examples = {}, QGridLayout()
        for index, name in enumerate(EXAMPLES):
            link = self.example_buttons[name] = _link(*example_heading(name))
            link.clicked.connect(lambda _=False, name=name: self.example_chosen.emit(name))
            examples.addWidget(link, *divmod(index, 2))
        self.recent_buttons: list[QCommandLinkButton] = []
        self._recent_paths: list[Path] | None = None
        self._recent: QBoxLayout = column()
        self._no_recent = Text("Projects that you save or open appear here.", "muted")
        own = column(
            _heading("Start"),
            self.new_button,
            self.open_button,
            self.table_button,
            _heading("Recent"),
            self._no_recent,
            self._recent,
            None,
        )
        sides = row((own, 1), (column(_heading("Examples"), examples, None), 3))
        sides.setSpacing(24)
        introduction = Text(
            "How bad can the dependence between your inputs make the output, which pairs cause it, "
            "and does the design still pass?",
            "muted",
            scale=1.15,
        )
        body = panel(column(Text("Tailvine", scale=2.4, bold=True), introduction, (sides, 1)))
        body.setMaximumWidth(1240)
        layout = column(scrolling(row((body, 1)), 28))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def restyle(self) -> None:
        """A style sheet keeps the colours that the palette had when it was set."""
        for link in self.findChildren(QCommandLinkButton):
            link.setStyleSheet(_CARD)

    def show_recent(self, paths: Sequence[Path]) -> None:
        # A button made anew would lose a click that has begun on the old one.
        if paths == self._recent_paths:
            return
        self._recent_paths = list(paths)
        for old in self.recent_buttons:
            old.hide()
            old.deleteLater()
        self.recent_buttons = []
        for path in paths[:_MOST_RECENT_SHOWN]:
            link = _link(path.name, path.parent.name or str(path.parent))
            link.setToolTip(tooltip(str(path)))
            link.clicked.connect(lambda _=False, path=path: self.file_chosen.emit(path))
            self._recent.addWidget(link)
            self.recent_buttons.append(link)
        self._no_recent.setVisible(not paths)


def _heading(text: str) -> Text:
    heading = Text(text, scale=1.2, bold=True)
    heading.setContentsMargins(0, 14, 0, 2)
    return heading


def _link(title: str, description: str) -> QCommandLinkButton:
    link = QCommandLinkButton(menu_text(title), menu_text(description))
    link.setIcon(QIcon())
    link.setCursor(Qt.CursorShape.PointingHandCursor)
    link.setStyleSheet(_CARD)
    policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    policy.setHeightForWidth(True)
    link.setSizePolicy(policy)
    return link
