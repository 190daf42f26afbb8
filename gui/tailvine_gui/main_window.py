"""The window. It shows its start page at once, and builds the rest behind it."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from tailvine_gui.pages.start import StartPage
from tailvine_gui.preferences import Preferences
from tailvine_gui.widgets.labels import Text
from tailvine_gui.workers import Background, Worker

if TYPE_CHECKING:
    from tailvine_gui.workspace import Workspace

MENU_TITLES = ("&File", "&Edit", "&Go", "&Run", "&Help")


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences, self.start, self.screens = Preferences(), StartPage(), QStackedWidget()
        self.menus = [self.menuBar().addMenu(title) for title in MENU_TITLES]
        self.screens.addWidget(self.start)
        self.setCentralWidget(self.screens)
        self.setWindowTitle("Tailvine[*]")
        self.setAcceptDrops(True)
        self.start.show_recent(self.preferences.recent_files)
        self.start.new_asked.connect(lambda: self.workspace.files.new())
        self.start.open_asked.connect(lambda: self.workspace.files.open())
        self.start.table_asked.connect(lambda: self.workspace.data.choose_table())
        self.start.example_chosen.connect(lambda name: self.workspace.files.open_example(name))
        self.start.file_chosen.connect(lambda path: self.workspace.files.open_path(path))
        if (geometry := self.preferences.geometry) is None or not self.restoreGeometry(geometry):
            room = self.screen().availableGeometry()
            self.resize(min(1440, room.width() - 20), min(900, room.height() - 40))

    @cached_property
    def workspace(self) -> "Workspace":
        from tailvine_gui.workspace import Workspace

        return Workspace(self)

    def keep_work(self) -> None:
        if "workspace" in vars(self):
            self.workspace.files.autosave.write_now()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            for label in self.findChildren(Text):
                label.restyle()
            self.start.restyle()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        self.workspace.files.open_path(Path(event.mimeData().urls()[0].toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if "workspace" in vars(self):
            if not self.workspace.files.may_leave():
                event.ignore()
                return
            self.workspace.files.autosave.discard()
        for worker in self.findChildren(Worker):
            worker.abandon()
        for background in self.findChildren(Background):
            background.abandon()
        self.preferences.remember_geometry(self.saveGeometry())
        event.accept()
