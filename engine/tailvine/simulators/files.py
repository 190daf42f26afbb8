"""The files of a model, as a study holds them: text, or {"base64": text} for anything else."""

import base64
import hashlib
import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import PurePosixPath
from typing import Any

from tailvine.errors import InputError, quoted

Files = Mapping[str, Any]

MOST_FILES, MOST_BYTES = 1000, 200_000_000


def entry_of(raw: bytes) -> Any:
    try:
        if b"\0" not in raw:
            return raw.decode()
    except UnicodeDecodeError:
        pass
    return {"base64": base64.b64encode(raw).decode()}


def bytes_of(entry: Any) -> bytes:
    if isinstance(entry, str):
        return entry.encode(errors="replace")
    return base64.b64decode(entry["base64"], validate=True)


def checksum(entry: Any) -> str:
    return _checksum(entry, False) if isinstance(entry, str) else _checksum(entry["base64"], True)


@lru_cache(maxsize=32)
def _checksum(text: str, encoded: bool) -> str:
    return hashlib.sha256(bytes_of({"base64": text} if encoded else text)).hexdigest()


def place_of(name: str, flat: bool = False) -> str:
    """Its path within a run's folder. With `flat`, a file from outside the study's folder has its bare name."""
    parts = PurePosixPath(re.sub(r"^[A-Za-z]:", "/", name).replace("\\", "/")).parts
    inside = [part for part in parts if part.strip("/.")]
    if not inside or re.search(r"[\x00-\x1f:]", "".join(inside)):
        raise InputError(
            f"{quoted(name)} cannot name a file. Write a name such as deck.inp.", "files"
        )
    return inside[-1] if flat and len(inside) < len(parts) else "/".join(inside)


def checked_files(files: Any) -> Files:
    if not isinstance(files, Mapping) or len(files) > MOST_FILES:
        raise InputError(
            f"[files] must be a table of at most {MOST_FILES:,} names with their text.", "files"
        )
    size = 0.0
    for name, entry in files.items():
        try:
            checksum(entry)
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(
                f'The file {quoted(name)} must be text in quotes, or {{ base64 = "..." }}.', "files"
            ) from None
        size += len(entry) if isinstance(entry, str) else 0.75 * len(entry["base64"])
    if size > MOST_BYTES:
        raise too_large()
    return files


def too_large() -> InputError:
    return InputError(
        f"A model may have {MOST_FILES:,} files of {MOST_BYTES // 10**6} MB in all. Leave large ones "
        "where they are, and let the model read them by their full path.",
        "files",
    )


def file_named(files: Files, name: str, key: str) -> bytes:
    if name not in files:
        raise InputError(
            f"The file {quoted(name)} was not found. Put it beside the study, or add it to the model's files.",
            key,
        )
    return bytes_of(files[name])
