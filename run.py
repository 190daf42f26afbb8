#!/usr/bin/env python3
"""Starts Tailvine from a checkout, installing what is missing into .venv.

python3 run.py [FILE]        open the window
python3 run.py cli ARGS      run the command line
python3 run.py test [ARGS]   run the tests; ARGS go to pytest
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)

# Each shared library that Qt needs, with its package for apt, dnf and pacman.
MANAGERS = {"apt-get": "install -y", "dnf": "install -y", "pacman": "-S --noconfirm --needed"}
LIBRARIES = {
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}
FONT_PACKAGES = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Tailvine needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    mode = arguments[0] if arguments[:1] in (["cli"], ["test"]) else "window"
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    prepare_environment(with_test_tools=mode == "test")
    if mode != "cli" and sys.platform == "linux":
        prepare_system(LIBRARIES, needs_font=mode == "test")
    if mode == "test":
        if not shutil.which("ccx"):
            install_packages("CalculiX, for a test", [("calculix-ccx", "calculix-ccx", "calculix")])
        if sys.platform == "linux" and not shutil.which("gcc"):
            install_packages("a C compiler, for the FMUs of the tests", [("gcc", "gcc", "gcc")])
        os.chdir(ROOT)
        return hand_over(["pytest", *(arguments[1:] or ["-n", "auto", "--maxprocesses", "4"])])
    return hand_over(
        ["tailvine", *arguments[1:]] if mode == "cli" else ["tailvine_gui", *arguments]
    )


def hand_over(module_and_arguments: list[str]) -> int:
    command = [str(PYTHON), "-m", *module_and_arguments]
    if os.name == "nt":
        return subprocess.call(command)
    # Becoming the program lets Ctrl+C and kill reach it directly.
    os.execv(command[0], command)


def prepare_environment(with_test_tools: bool) -> None:
    """Installs once for each version of pyproject.toml, so later starts need no network."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "tailvine-installed"
    wanted = f"{digest} with test tools" if with_test_tools else digest
    if PYTHON.exists() and stamp.exists() and stamp.read_text().startswith(wanted):
        return
    say("Installing Tailvine and its libraries into .venv; this takes a minute or two.")
    create = [sys.executable, "-m", "venv", str(VENV)]
    if not (PYTHON.exists() and shutil.which("pip", path=SCRIPTS)) and not succeeds(create):
        # Debian and Ubuntu ship this part of Python as a package of its own.
        install_packages("Python's venv module", [("python3-venv", "python3", "python")])
        if not succeeds(create):
            sys.exit("Could not create .venv. Check that this folder can be written to.")
    target = f"{ROOT}[dev]" if with_test_tools else str(ROOT)
    # Python compiles what is used, which is little of what is installed, unless it is told not to.
    options = ["--quiet", "--compile" if sys.dont_write_bytecode else "--no-compile"]
    if not succeeds([str(PYTHON), "-m", "pip", "install", *options, "--editable", target]):
        sys.exit("The installation failed; pip's message is above. It needs a package index once.")
    stamp.write_text(wanted)


def prepare_system(libraries: dict[str, tuple[str, str, str]], needs_font: bool = False) -> None:
    """A desktop may keep its fonts anywhere, so their absence alone stops only the tests."""
    missing = [name for name in libraries if not loads(name)]
    packages = [libraries[name] for name in missing]
    if not any(Path("/usr/share/fonts").glob("**/*.[ot]t[fc]")) and (missing or needs_font):
        missing, packages = [*missing, "a font"], [*packages, FONT_PACKAGES]
    if packages:
        install_packages("Qt's system libraries ({})".format(", ".join(missing)), packages)


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_packages(what: str, packages: list[tuple[str, str, str]]) -> None:
    """As root, installs them. Otherwise prints the one line that does, and ends."""
    manager = next((name for name in MANAGERS if shutil.which(name)), None)
    if manager is None:
        sys.exit(f"Install {what} with your system's package manager, then run this again.")
    names = dict.fromkeys(choices[list(MANAGERS).index(manager)] for choices in packages)
    install = [manager, *MANAGERS[manager].split(), *names]
    steps = [[manager, "update"], install] if manager == "apt-get" else [install]
    if os.geteuid() == 0:
        say(f"Installing {what}.")
        os.environ.setdefault("DEBIAN_FRONTEND", "noninteractive")
        # An update may fail on an unrelated source while the packages are still to be had.
        if [succeeds(step) for step in steps][-1]:
            return
    line = " && ".join("sudo " + " ".join(step) for step in steps)
    sys.exit(f"Tailvine needs {what}. Run this line, then start it again:\n\n    {line}")


def succeeds(command: list[str]) -> bool:
    # Standard output belongs to the program: `run.py cli run --json` must print only JSON.
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr) == 0


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
