"""Runs an external solver in a fresh folder, and reads its outputs."""

import os
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from tailvine.errors import InputError, quoted
from tailvine.held_files import copy_folder, is_held, open_patiently, patiently
from tailvine.numerics.arrays import Floats
from tailvine.simulators.calls.call import RunFailed, Setup, Unusable
from tailvine.simulators.launching import command_line, environment_with, find_program, not_found
from tailvine.simulators.processes import NO_WINDOW, ending
from tailvine.simulators.readings import decoded, read_value
from tailvine.simulators.templates import Filler, Token

PRINTED, COMPLAINED = "stdout.txt", "stderr.txt"
_MOST_BYTES, _LOG_BYTES = 500_000_000, 8000


class CommandCall:
    def __init__(self, setup: Setup, settings: Mapping[str, Any]) -> None:
        self._setup, self._settings = setup, settings
        self._filler = Filler([Token(*token) for token in settings["tokens"]])
        self._templates = {
            name: patiently((setup.home / name).read_bytes) for name in settings["templates"]
        }
        self._environment = environment_with(settings["environment"])
        self._program = settings["arguments"][0]
        if settings["own_program"]:
            (setup.home / self._program).chmod(0o755)
        elif found := find_program(self._program, settings["environment"]):
            self._program = found
        else:
            raise Unusable(not_found(self._program))

    def __call__(self, points: Floats, values: Floats, folder: Path) -> None:
        point = dict(zip(self._setup.inputs, points[0].tolist(), strict=True))
        copy_folder(self._setup.home, folder)
        try:
            for name, template in self._templates.items():
                patiently((folder / name).write_bytes, self._filler.filled(template, point))
            arguments = [
                self._filler.filled(a.encode(), point).decode()
                for a in self._settings["arguments"][1:]
            ]
        except InputError as error:
            raise RunFailed(str(error)) from None
        if (status := self._run(arguments, folder)) not in self._settings["exit_codes"]:
            complaint = log_tail(folder / COMPLAINED).rpartition("\n")[2]
            raise RunFailed(
                f"The solver {ending(status)}{f': {quoted(complaint, 200)}' if complaint else ''}."
            )
        misses = []
        for column, (name, rule) in enumerate(
            zip(self._setup.outputs, self._settings["readings"], strict=True)
        ):
            file = rule.get("file", PRINTED)
            try:
                values[0, column] = read_value(_text(folder / file), rule)
            except InputError as error:
                misses.append(f"{name or 'The output'} was not read from {file}: {error}.")
        if misses:
            raise RunFailed(" ".join(misses))

    def _run(self, arguments: list[str], folder: Path) -> int:
        try:
            line, environment = command_line(
                [str(folder / self._program), *arguments], self._environment | {"PWD": str(folder)}
            )
        except InputError as error:
            raise Unusable(str(error)) from None
        with (
            (folder / PRINTED).open("wb") as printed,
            (folder / COMPLAINED).open("wb") as complained,
        ):
            start = partial(
                subprocess.call,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=printed,
                stderr=complained,
                creationflags=NO_WINDOW,
            )
            try:
                status = patiently(start, line)
            except OSError as error:
                raise Unusable(
                    f"{quoted(self._settings['arguments'][0], 200)} could not be started: {error.strerror}. "
                    "For a script, put its interpreter first."
                ) from None
        if sys.platform == "linux":
            # Orphans that this process adopted would otherwise stay in the process table.
            with suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass
        return status


def _text(path: Path) -> str:
    if not path.is_file():
        raise InputError("the solver did not write that file")
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"it is larger than {_MOST_BYTES // 10**6} MB")
    try:
        return decoded(patiently(path.read_bytes))
    except OSError as error:
        if not is_held(error):
            raise
        # Not a failed run: the store would keep that, although the solver did its work.
        raise Unusable(
            f"{path.name} could not be read, since another program holds it open. Let the command wait "
            "for all that it starts, or exempt the folder for temporary files from the virus scanner."
        ) from None


def log_tail(path: Path) -> str:
    try:
        with open_patiently(path) as stream:
            stream.seek(max(stream.seek(0, os.SEEK_END) - _LOG_BYTES, 0))
            return decoded(stream.read(_LOG_BYTES)).replace("\0", "").strip()
    except OSError:
        return ""
