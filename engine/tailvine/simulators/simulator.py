"""A model that runs code, as plain data that can travel to a worker."""

import hashlib
import json
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from tailvine.simulators.files import Files, bytes_of, checksum

Kind = Literal["python", "command", "fmu"]

_LARGEST_HASHED = 64_000_000
_SOURCES = (
    ".awk",
    ".py",
    ".sh",
    ".bat",
    ".cmd",
    ".ps1",
    ".m",
    ".r",
    ".jl",
    ".pl",
    ".tcl",
    ".js",
    ".jar",
)


@dataclass(frozen=True, eq=False)
class Simulator:
    """`inputs` are those that it is given. `settings` is JSON, and `files` is keyed by their place."""

    kind: Kind
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    settings: Mapping[str, Any]
    files: Files
    timeout: float | None = None

    @property
    def vectorized(self) -> bool:
        return bool(self.settings.get("vectorized"))

    @property
    def digest(self) -> str:
        """Of everything in the study that decides what runs, and what it returns."""
        files = {place: checksum(entry) for place, entry in self.files.items()}
        if self.kind == "python":
            return _hashed([self.kind, self.inputs, self.outputs, self.settings, files])
        # A solver never sees the names of the inputs and outputs, so renaming them costs no run.
        tokens = [
            (self.inputs.index(name), *rest) for name, *rest in self.settings.get("tokens", ())
        ]
        return _hashed([self.kind, {**self.settings, "tokens": tokens}, files])

    def store_key(self) -> str:
        """The digest, and the programs and scripts on this machine that a command names."""
        arguments = [str(a) for a in self.settings.get("arguments", ())]
        words = [
            *arguments,
            *(word for a in arguments for word in re.split(r"""[\s"'=;|&<>]+""", a)),
        ]
        outside = [word for word in dict.fromkeys(words) if Path(word).is_absolute()]
        if arguments and not self.settings["own_program"]:
            outside.append(
                shutil.which(arguments[0], path=self.settings["environment"].get("PATH")) or ""
            )
        return _hashed([self.digest, *map(_identity, outside)])

    def write_files(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for place, entry in self.files.items():
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            (folder / place).write_bytes(bytes_of(entry))


def _hashed(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _identity(name: str) -> str:
    path = Path(name)
    try:
        # A log that the solver appends to must not make every run new.
        is_program = shutil.which(name) or path.suffix.lower() in _SOURCES
        if not (is_program and path.is_file()):
            return ""
        if (status := path.stat()).st_size > _LARGEST_HASHED:
            return f"{status.st_size} {status.st_mtime_ns}"
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except (OSError, ValueError):
        return ""
