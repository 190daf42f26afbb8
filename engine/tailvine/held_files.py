"""Files that another program holds open, as virus scanners and solvers do on Windows."""

import atexit
import errno
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from time import monotonic, sleep
from typing import Any, BinaryIO, TypeVar

WINDOWS = sys.platform == "win32"
_WAIT_SECONDS, _LEFT_SECONDS = 5.0, 2.0
_LEFT: set[Path] = set()

T = TypeVar("T")


def is_held(error: OSError) -> bool:
    """Windows reports a file in use as it does a forbidden one."""
    if WINDOWS and error.errno == errno.EACCES:
        # Path.is_dir would raise the same error again.
        return not os.path.isdir(error.filename or "")  # noqa: PTH112
    return error.errno in (errno.EBUSY, errno.ETXTBSY)


def patiently(action: Callable[..., T], *arguments: Any) -> T:
    """Calls it again for some seconds while its file is held."""
    for _ in _attempts(_WAIT_SECONDS):
        try:
            return action(*arguments)
        except OSError as error:
            if not is_held(error):
                raise
    return action(*arguments)


def open_patiently(path: Path) -> BinaryIO:
    return patiently(lambda: path.open("rb"))


def copy_folder(source: Path, target: Path) -> None:
    copy = partial(patiently, shutil.copy2)
    shutil.copytree(source, target, copy_function=copy, dirs_exist_ok=True)


def remove_folder(folder: Path) -> None:
    """It neither waits nor raises. What is held is left to `remove_leftovers`, so never use the name again."""
    shutil.rmtree(folder, onerror=_unprotect)
    if os.path.lexists(folder):
        _LEFT.add(folder)
    else:
        _LEFT.discard(folder)


@atexit.register
def remove_leftovers() -> None:
    for _ in _attempts(_LEFT_SECONDS):
        for folder in _LEFT.copy():
            remove_folder(folder)
        if not _LEFT:
            return


@contextmanager
def temporary_folder() -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(prefix="tailvine-"))
    try:
        yield folder
    finally:
        remove_folder(folder)


def _attempts(seconds: float) -> Iterator[None]:
    deadline, pause = monotonic() + seconds, 0.01
    while monotonic() < deadline:
        yield
        sleep(pause)
        pause = min(2 * pause, 0.1)


def _unprotect(function: object, name: str, error: object) -> None:
    """Windows does not delete a file that is marked read-only."""
    with suppress(OSError):
        mode = (path := Path(name)).lstat().st_mode
        if stat.S_ISREG(mode) and not mode & stat.S_IWRITE:
            path.chmod(mode | stat.S_IWRITE)
            path.unlink()
