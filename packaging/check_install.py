"""Proves that a wheel, and the repository's git URL, install and run outside the checkout.

    python packaging/check_install.py

They go in turn into a new environment in a temporary folder. The git URL installs the last commit.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_OPEN_A_WINDOW = """
from PySide6.QtWidgets import QApplication
from tailvine_gui.shell.main_window import MainWindow
application = QApplication([])
window = MainWindow()
window.workspace.files.open_example("flood")
window.workspace.menus.manual.trigger()
assert window.workspace.run_bar.run.isEnabled() and window.workspace.manual.isVisible() and window.close()
"""


def _run(folder: Path, *command: str | Path) -> str:
    environment = {
        **os.environ,
        "QT_QPA_PLATFORM": "offscreen",
        "TAILVINE_DATA": str(folder / "data"),
    }
    for name in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE"):
        environment.pop(name, None)
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def _check(folder: Path, source: str, requirement: str) -> None:
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    _run(folder, scripts / "python", "-m", "pip", "uninstall", "--yes", "tailvine")
    _run(folder, scripts / "python", "-m", "pip", "install", "--no-compile", requirement)
    _run(folder, scripts / "tailvine", "examples", "additive", "-o", "additive.toml")
    printed = _run(folder, scripts / "tailvine", "run", "additive.toml", "--json")
    estimate = json.loads(printed)["results"]["greedy"]["estimate"]
    if abs(estimate + 56) > 0.01:
        sys.exit(f"The additive example gave {estimate}, not -56.")
    _run(folder, scripts / "tailvine", "sample", "additive.toml", "-n", "20", "-o", "t.xlsx")
    _run(folder, scripts / "tailvine", "fit", "t.xlsx", "--truncation", "1")
    _run(folder, scripts / "tailvine-gui", "--version")
    _run(folder, scripts / "python", "-c", _OPEN_A_WINDOW)
    print(f"Installed from the {source}: the example runs and the window opens.")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        _run(scratch, sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT)
        _run(scratch, sys.executable, "-m", "venv", "venv")
        _check(scratch, "wheel", str(next(scratch.glob("tailvine-*.whl"))))
        _check(scratch, "git URL", f"git+{ROOT.as_uri()}")


if __name__ == "__main__":
    main()
