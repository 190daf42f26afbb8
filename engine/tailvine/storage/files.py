"""Reading a file within a limit, and replacing one so that no failure leaves half of it."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tailvine.errors import InputError
from tailvine.held_files import is_held, open_patiently, patiently

StrPath = str | os.PathLike[str]

_MENDS = {
    errno.ENOENT: "Check the name and the folder.",
    errno.EACCES: "Check its permissions, or choose another place.",
    errno.EISDIR: "Name a file, not a folder.",
    errno.ENOSPC: "Free some space, or choose another disk.",
}
_HELD = "Close the program that has it open, check its permissions, or choose another place."


def file_error(verb: str, path: StrPath, error: OSError) -> InputError:
    mend = _HELD if is_held(error) else _MENDS.get(error.errno or 0, "")
    return InputError(
        f"Cannot {verb} {os.fspath(path)}: {error.strerror or error}. {mend}".rstrip()
    )


def read_start(path: StrPath, count: int) -> bytes:
    try:
        with open_patiently(Path(path)) as stream:
            return stream.read(count)
    except OSError as error:
        raise file_error("read", path, error) from None


def check_writable(path: StrPath) -> None:
    """Finds the usual obstacles before long work is done for nothing."""
    target = Path(os.path.realpath(path))
    existing = target if target.exists() else target.parent
    for code, found in (
        (errno.EISDIR, target.is_dir()),
        (errno.ENOENT, not target.parent.is_dir()),
        (errno.EACCES, not os.access(existing, os.W_OK)),
    ):
        if found:
            raise file_error("write", path, OSError(code, os.strerror(code)))
    if target.exists() and not target.is_file():
        raise InputError(
            f"Cannot write {os.fspath(path)}: it is not an ordinary file. Name another."
        )


@contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """Writes beside the file, and swaps the two only once the new one is whole on the disk."""
    target = Path(os.path.realpath(path))
    mark, held = secrets.token_hex(4), None
    scratch = target.parent / f".{target.name[:40]}.{mark}.part"
    try:
        check_writable(path)
        with scratch.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, scratch)
        try:
            patiently(scratch.replace, target)
        except OSError as error:
            if not is_held(error):
                raise
            held = error
        _flush_folder(target.parent)
    except OSError as error:
        raise file_error("write", path, error) from None
    finally:
        with suppress(OSError):
            if not held:
                patiently(scratch.unlink)
    if held:
        # It may be the result of hours of runs, so it stays.
        with suppress(OSError):
            scratch = scratch.rename(target.with_name(f"{target.stem}.{mark}{target.suffix}"))
        raise InputError(f"{file_error('write', path, held)} What was to be saved is in {scratch}.")


def _flush_folder(folder: Path) -> None:
    # Makes the swap itself survive a power cut. Windows and some network disks cannot do this.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
