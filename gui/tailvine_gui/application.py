"""The entry point of the window."""

import argparse
import gc
import importlib
import sys
from collections.abc import Sequence
from importlib import resources
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from tailvine import __version__
from tailvine.log import LOG, start_log
from tailvine_gui.jobs.workers import Background
from tailvine_gui.shell.main_window import MainWindow
from tailvine_gui.shell.unexpected_errors import UnexpectedErrors

_FIRST_PAINT_MILLISECONDS = 30


class _Application(QApplication):
    # macOS sends the file that was double-clicked as an event.
    file_asked = Signal(object)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_asked.emit(Path(event.file()))
        return super().event(event)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="tailvine-gui", description="Opens the Tailvine window.")
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a project, a study or a table"
    )
    parser.add_argument("--version", action="version", version=f"tailvine {__version__}")
    arguments = parser.parse_args(argv)
    # Qt's default style on Windows 10 has no dark palette.
    style = ["-style", "fusion"] if sys.platform == "win32" else []
    application = _Application([*sys.argv[:1], *style])
    application.setApplicationName("Tailvine")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(_icon())
    application.setDesktopFileName("tailvine")
    start_log("tailvine-gui")
    window = MainWindow()
    UnexpectedErrors(window, window.keep_work).install()
    application.file_asked.connect(window.start.file_chosen)
    window.show()
    QTimer.singleShot(_FIRST_PAINT_MILLISECONDS, lambda: _load(window, arguments.file))
    return application.exec()


def _load(window: MainWindow, file: Path | None) -> None:
    """The engine loads behind the start page, which meanwhile answers."""
    loader = Background(window)
    for signal in (loader.done, loader.failed):
        signal.connect(lambda _: _begin(window, file))
    loader.submit(lambda: importlib.import_module("tailvine.running"))


def _begin(window: MainWindow, file: Path | None) -> None:
    files = window.workspace.files
    LOG.info("The window is ready")
    preload(window)
    if not files.offer_recovery() and file is not None:
        files.open_path(file)


def preload(window: MainWindow) -> Background:
    """Loads the slow parts of SciPy too, so that the first Run need not."""
    loader = Background(window)
    # Modules live for good; once frozen, they no longer lengthen every garbage collection.
    loader.done.connect(lambda: gc.freeze())
    loader.submit(lambda: importlib.import_module("scipy.stats"))
    return loader


def _icon() -> QIcon:
    pixmap = QPixmap()
    pixmap.loadFromData(
        (resources.files("tailvine_resources") / "icons" / "tailvine.svg").read_bytes()
    )
    return QIcon(pixmap)
