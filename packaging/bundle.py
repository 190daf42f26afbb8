"""Freezes Tailvine with the libraries of the Python that runs this.

python packaging/bundle.py FOLDER
"""

import json
import os
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
from building import HERE, PINS, ROOT, call
from notices import write_notices

_ICONS = {"win32": "ico", "darwin": "icns"}


def _draw_icon(path: Path) -> None:
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(ROOT / "resources/tailvine_resources/icons/tailvine.svg"))
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(str(path)):
        sys.exit(f"Qt could not write {path}.")


def bundle(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    environment = dict(os.environ)
    if suffix := _ICONS.get(sys.platform):
        _draw_icon(icon := folder / f"tailvine.{suffix}")
        environment["TAILVINE_ICON"] = str(icon)
    places = "--distpath", folder, "--workpath", folder / "work"
    call(
        sys.executable,
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--log-level=WARN",
        *places,
        HERE / "tailvine.spec",
        env=environment,
    )
    made = folder / "tailvine"
    if sys.platform == "linux":
        (made / "tailvine-gui").symlink_to("tailvine")
        # PyInstaller only warns of a library that it cannot find, and the window would then not open.
        for library in ("cursor.so.0", "icccm.so.4", "keysyms.so.1", "shape.so.0"):
            if not (made / "_internal" / f"libxcb-{library}").exists():
                sys.exit(
                    f"libxcb-{library} is missing here. Run python3 run.py test once, which installs it."
                )
    write_notices(json.loads((folder / "sources.json").read_text()), made)
    shutil.copy(PINS, made)
    return made


if __name__ == "__main__":
    print(bundle(Path(sys.argv[1]).absolute()))
