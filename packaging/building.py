"""What the build scripts share: their folders, the pinned environment and the checksums."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
# Large and disposable, so outside the checkout.
WORK = Path(os.environ.get("TAILVINE_BUILD") or Path(tempfile.gettempdir(), "tailvine-build"))
DIST = ROOT / "dist"
PINS = HERE / "requirements.txt"
VERSION = re.findall(
    r'__version__ = "(.+)"', (ROOT / "engine/tailvine/version.py").read_text("utf-8")
)[0]


def call(*command: object, **keywords: Any) -> None:
    print("+", *command, file=sys.stderr, flush=True)
    if subprocess.call([str(word) for word in command], **keywords):
        sys.exit(f"{command[0]} failed; its message is above.")


def need(program: str, package: str) -> None:
    if not shutil.which(program):
        sys.exit(f"This needs {program}. Install the package {package}, and run it again.")


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def pinned_python() -> Path:
    """An environment with exactly the pinned libraries."""
    folder = WORK / f"environment-{hashlib.sha256(PINS.read_bytes()).hexdigest()[:12]}"
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not (folder / "ready").exists():
        call(sys.executable, "-m", "venv", emptied(folder))
        call(python, "-m", "pip", "install", "--quiet", "--require-hashes", "--no-deps", "-r", PINS)
        (folder / "ready").touch()
    return python


def publish(bundle: Path, platform: str, *installers: Path) -> None:
    """Beside the installers go their pins, bill of materials and licences, and the sums of them all."""
    stem, files = f"tailvine-{VERSION}-{platform}", list(installers)
    for name in ("sbom.cdx.json", "THIRD-PARTY-LICENCES.txt", "requirements.txt"):
        files.append(Path(shutil.copy(bundle / name, DIST / f"{stem}.{name}")))
    lines = (f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in files)
    (DIST / f"{stem}.SHA256SUMS").write_text("".join(lines), "utf-8", newline="\n")
    for file in installers:
        print(f"{file}: {file.stat().st_size / 1e6:.1f} MB")
