"""The entry point of the window."""

import argparse
import gc
import importlib
import sys
from collections.abc import Sequence
from importlib import resources
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from tailvine import __version__
from tailvine_gui.main_window import MainWindow
from tailvine_gui.workers import Background


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="tailvine-gui", description="Opens the Tailvine window.")
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a project, a study or a table"
    )
    parser.add_argument("--version", action="version", version=f"tailvine {__version__}")
    arguments = parser.parse_args(argv)
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Tailvine")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(_icon())
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, lambda: _begin(window, arguments.file))
    return application.exec()


def _begin(window: MainWindow, file: Path | None) -> None:
    preload(window)
    if not window.files.offer_recovery() and file is not None:
        window.files.open_path(file)


def preload(window: MainWindow) -> Background:
    """Loads the slow parts of SciPy behind the first page, so that the first Run need not."""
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
