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
from tailvine.simulators.fmu_variables import grain_of
from tailvine.simulators.launching import find_program
from tailvine.simulators.templates import Token

Kind = Literal["python", "command", "fmu"]

# Settings that follow from the others and from the files.
_DERIVED = ("types", "assumptions")
# Raise it when the same FMU is run in another way. Runs from before the second had a lengthened
# step, wrapped integers, and failures that an earlier run had caused.
_FMU_EDITION = 2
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
        stated = {key: value for key, value in self.settings.items() if key not in _DERIVED}
        return _hashed([self.kind, {**stated, "tokens": tokens}, files])

    def grain(self, name: str, value: float) -> float:
        """The gap between the values of this input that the model can tell apart, near `value`."""
        if self.kind == "fmu" and name in self.inputs:
            return grain_of(self.settings["types"][self.inputs.index(name)], value)
        tokens = (Token(*token) for token in self.settings.get("tokens", ()))
        return max((token.grain(value) for token in tokens if token.input == name), default=0.0)

    def store_key(self) -> str:
        """The digest, and the programs and scripts on this machine that a command names."""
        if self.kind == "fmu":
            return _hashed([self.digest, _FMU_EDITION])
        arguments = [str(a) for a in self.settings.get("arguments", ())]
        words = [
            *arguments,
            *(word for a in arguments for word in re.split(r"""[\s"'=;|&<>]+""", a)),
        ]
        outside = [word for word in dict.fromkeys(words) if Path(word).is_absolute()]
        if arguments and not self.settings["own_program"]:
            outside.append(find_program(arguments[0], self.settings["environment"]))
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
