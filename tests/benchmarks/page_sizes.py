"""The least size of the window on each page. It depends on the system's fonts, so it is no test."""

import os
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

from tailvine_gui.shell.main_window import MainWindow
from tailvine_gui.shell.steps import STEPS

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TAILVINE_DATA"] = folder
        application, window = QApplication([]), MainWindow()
        window.show()
        window.workspace.files.open_path(Path(__file__).parents[1] / "data" / "format-3.tailvine")
        for step, name in enumerate(STEPS):
            window.workspace.navigator.go_to(step)
            application.processEvents()
            print(f"{name:12} {window.minimumSizeHint().toTuple()}")
        window.close()
