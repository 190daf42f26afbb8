"""The bare window: its menu titles and its start page, which need only Qt."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from tailvine_gui.project.preferences import Preferences
from tailvine_gui.shell.start_page import StartPage
from tailvine_gui.widgets.labels import Text

MENU_TITLES = ("&File", "&Edit", "&Go", "&Run", "&Help")


class Frame(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences, self.start, self.screens = Preferences(), StartPage(), QStackedWidget()
        self.menus = [self.menuBar().addMenu(title) for title in MENU_TITLES]
        self.screens.addWidget(self.start)
        self.setCentralWidget(self.screens)
        self.setWindowTitle("Tailvine[*]")
        self.setAcceptDrops(True)
        self.start.show_recent(self.preferences.recent_files)
        if (geometry := self.preferences.geometry) is None or not self.restoreGeometry(geometry):
            room = self.screen().availableGeometry()
            self.resize(min(1440, room.width() - 20), min(900, room.height() - 40))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            for label in self.findChildren(Text):
                label.restyle()
            self.start.restyle()
