"""The window. It shows its start page at once, and builds the rest behind it."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from tailvine_gui.jobs.workers import Background, Worker
from tailvine_gui.shell.frame import Frame

if TYPE_CHECKING:
    from tailvine_gui.shell.workspace import Workspace


class MainWindow(Frame):
    def __init__(self) -> None:
        super().__init__()
        self.start.new_asked.connect(lambda: self.workspace.files.new())
        self.start.open_asked.connect(lambda: self.workspace.files.open())
        self.start.table_asked.connect(lambda: self.workspace.data.choose_table())
        self.start.example_chosen.connect(lambda name: self.workspace.files.open_example(name))
        self.start.file_chosen.connect(lambda path: self.workspace.files.open_path(path))

    @cached_property
    def workspace(self) -> "Workspace":
        from tailvine_gui.shell.workspace import Workspace

        return Workspace(self)

    def keep_work(self) -> None:
        if "workspace" in vars(self):
            self.workspace.files.autosave.write_now()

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
