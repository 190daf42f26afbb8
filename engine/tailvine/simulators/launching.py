"""Finds the program of a command, and gives it its arguments as they were written."""

import os
import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from tailvine.errors import InputError, quoted

WINDOWS = sys.platform == "win32"
_STARTABLE = (".com", ".exe", ".bat", ".cmd")
# cmd.exe has no escape for a percent sign on its command line, but does not read again what it expands.
_PERCENT = "TAILVINE_PERCENT"


def environment_with(added: Mapping[str, str]) -> dict[str, str]:
    """On Windows, Path and PATH are one variable."""
    return dict(os.environ) | {k.upper() if WINDOWS else k: value for k, value in added.items()}


def find_program(name: str, added: Mapping[str, str]) -> str:
    """Its full path, or "". `added` are the command's own environment variables."""
    environment = environment_with(added)
    path = environment.get("PATH")
    found = _on_windows(name, environment) if WINDOWS else shutil.which(name, path=path)
    return str(Path(found).absolute()) if found else ""


def _on_windows(name: str, environment: Mapping[str, str]) -> str | None:
    """Not shutil.which: it prefers the current folder, and its suffixes differ by Python's version."""
    preferred = environment.get("PATHEXT", "").lower().split(";")
    suffixes = [own for own in dict.fromkeys([*preferred, *_STARTABLE]) if own in _STARTABLE]
    names = [name] if name.lower().endswith(_STARTABLE) else [name + own for own in suffixes]
    if re.search(r"[\\/]", name):
        candidates = [*names, name]
    else:
        folders = (Path(own.strip('"')) for own in environment.get("PATH", "").split(";"))
        candidates = [str(f / own) for f in folders if f.is_absolute() for own in names]
    # Path.is_file would raise at a folder that the user may not read.
    return next(filter(os.path.isfile, candidates), None)


def not_found(name: str) -> str:
    return f"The program {quoted(name, 200)} was not found. Install it, or give its full path." + (
        " If it lies beside the study, write its whole name, with .exe or .bat." * WINDOWS
    )


def command_line(
    words: Sequence[str], environment: dict[str, str]
) -> tuple[Sequence[str] | str, dict[str, str]]:
    """What to start, and in which environment. Windows gives a batch file to cmd.exe, which is a shell."""
    if not (WINDOWS and words[0].rstrip(". ").lower().endswith((".bat", ".cmd"))):
        return words, environment
    if broken := next((word for word in words if re.search(r"[\r\n]", word)), None):
        raise InputError(
            f"The argument {quoted(broken)} has a line break, which a batch file cannot be given. "
            "Put that text in a template."
        )
    line = " ".join(map(_batch_word, words)).replace("%", f"%{_PERCENT}%")
    shell = rf"{os.environ['SYSTEMROOT']}\System32\cmd.exe"
    return f'"{shell}" /d /v:off /s /c "{line}"', environment | {_PERCENT: "%"}


def _batch_word(word: str) -> str:
    if re.fullmatch(r"[\w.+\-:/\\@#$*?]+", word):
        return word
    # A doubled quote keeps cmd.exe within the quotes. The backslashes are for a program that gets %*.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'
