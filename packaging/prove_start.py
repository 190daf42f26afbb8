"""Times the Linux bundle's start against an empty frozen program with Qt and pyqtgraph. Build the bundle first.

python3 packaging/prove_start.py
"""

import statistics
import subprocess
import time
from pathlib import Path

from building import WORK, call, emptied, pinned_python
from check_bundle import wait_for
from proving import on_screen, screen

_EMPTY = """\
from PySide6.QtWidgets import QApplication
import pyqtgraph
application = QApplication([])
window = pyqtgraph.PlotWidget()
window.setWindowTitle("Tailvine")
window.show()
application.exec()
"""


def _seconds(program: Path, data: Path) -> tuple[float, float]:
    """Until its window is on the screen, and until Tailvine has built the rest."""
    environment, began = on_screen() | {"TAILVINE_DATA": str(emptied(data))}, time.monotonic()
    with subprocess.Popen([program], env=environment) as process:
        while subprocess.run(
            ["xdotool", "search", "--onlyvisible", "--name", "Tailvine"],
            env=environment,
            capture_output=True,
        ).returncode:
            time.sleep(0.02)
        shown = time.monotonic() - began
        if program.name != "empty":
            wait_for(data / "tailvine.log", "ready")
        ready = time.monotonic() - began
        process.kill()
    time.sleep(0.5)
    return shown, ready


def main() -> None:
    folder = WORK / "empty"
    if not (empty := folder / "dist/empty/empty").exists():
        (emptied(folder) / "empty.py").write_text(_EMPTY)
        call(pinned_python(), "-m", "PyInstaller", "--log-level=ERROR", "empty.py", cwd=folder)
    with screen():
        times = [
            (
                *_seconds(empty, folder / "data"),
                *_seconds(WORK / "linux/tailvine/tailvine-gui", folder / "data"),
            )
            for _ in range(7)
        ]
    bare, _, shown, ready = map(statistics.median, zip(*times, strict=True))
    print(
        f"Empty: {bare:.2f} s. Tailvine: {shown:.2f} s ({shown / bare:.2f} times); all pages built at {ready:.2f} s."
    )


if __name__ == "__main__":
    main()
