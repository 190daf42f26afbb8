"""One worker process, seen from outside. It is started again after a crash or a time-out."""

import math
import os
import queue
import re
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple, Protocol

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.held_files import patiently, remove_folder, remove_leftovers
from tailvine.numerics.arrays import Floats
from tailvine.programs import part_command
from tailvine.simulators.calls.command_call import COMPLAINED, PRINTED, log_tail
from tailvine.simulators.messages import Message, receive, send
from tailvine.simulators.processes import NO_WINDOW, ending, kill_tree
from tailvine.simulators.simulator import Simulator

_POLL_SECONDS, _START_SECONDS = 0.05, 60
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class Batch(NamedTuple):
    """The runs of some points. `reasons` is by row. If it is `whole`, the first concerns all rows."""

    values: Floats
    seconds: float
    reasons: dict[int, str]
    whole: bool = False
    timed_out: bool = False
    log: str = ""
    # Of a solver's failed run. Whoever receives it moves or removes it.
    folder: Path | None = None


class Signal(Protocol):
    def is_set(self) -> bool: ...


class _Lost(Exception):
    pass


class Session:
    def __init__(self, simulator: Simulator, closed: Signal) -> None:
        """Once `closed` is set, a run under way is ended."""
        self._simulator, self._closed = simulator, closed
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch, self._answers = Path(), queue.SimpleQueue[Message | None]()

    def run(self, points: Floats, keep: bool = False) -> Batch:
        """With `keep`, a run that succeeds has its log and its folder too."""
        simulator, timed_out = self._simulator, False
        if self._process is None or self._process.poll() is not None:
            self._start()
        patiently(os.truncate, self._scratch / "log", 0)
        folder = (
            Path(tempfile.mkdtemp(prefix="tailvine-run-")) if simulator.kind == "command" else None
        )
        began, whole = time.monotonic(), simulator.vectorized
        try:
            header, values = self._ask(
                {"folder": folder and str(folder)}, points, simulator.timeout
            )
            reasons = {int(row): text for row, text in header["reasons"].items()}
            seconds = header["seconds"]
            log = self._log(folder) if reasons or keep else ""
        except _Lost as lost:
            timed_out, whole, seconds = lost.args[0] is None, True, time.monotonic() - began
            what = (
                f"took longer than the time-out of {simulator.timeout:g} s"
                if timed_out
                else ending(lost.args[0])
            )
            log, values = self._log(folder), np.full((len(points), len(simulator.outputs)), np.nan)
            reasons = {0: f"The run {what}{self._line_in(log)}."}
            self.close()
        except BaseException:
            self.close()
            remove(folder)
            raise
        if not (reasons or keep):
            remove(folder)
            folder = None
        return Batch(values, seconds, reasons, whole and bool(reasons), timed_out, log, folder)

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            kill_tree(process)
            with suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()
            remove(self._scratch)
            remove_leftovers()

    def _start(self) -> None:
        self.close()
        simulator = self._simulator
        self._scratch = Path(tempfile.mkdtemp(prefix="tailvine-")).resolve()
        simulator.write_files(self._scratch / "model")
        # Runs are parallel already. A solver, though, sees the user's environment as it is.
        single = dict.fromkeys(_THREAD_COUNTS if simulator.kind == "python" else (), "1")
        with (self._scratch / "log").open("ab") as log:
            self._process = subprocess.Popen(
                part_command("--model-worker"),
                env=single | dict(os.environ),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
                creationflags=NO_WINDOW,
            )
        self._answers = queue.SimpleQueue()
        threading.Thread(
            target=_relay, args=(self._process.stdout, self._answers), daemon=True
        ).start()
        model = {
            key: getattr(simulator, key)
            for key in ("kind", "inputs", "outputs", "settings", "timeout")
        }
        try:
            limit = simulator.timeout and simulator.timeout + _START_SECONDS
            self._ask(model | {"home": str(self._scratch / "model")}, None, limit)
        except _Lost as lost:
            what = "did not finish" if lost.args[0] is None else ending(lost.args[0])
            raise AnalysisError(
                f"Loading the model {what}. {self._log(None)[-600:]}".strip()
            ) from None

    def _ask(
        self, header: dict[str, object], points: Floats | None, timeout: float | None
    ) -> Message:
        """Raises `_Lost` with the worker's exit status, or with None after a time-out."""
        process, deadline = self._process, time.monotonic() + (timeout or math.inf)
        assert process is not None and process.stdin is not None
        with suppress(OSError):
            send(process.stdin, header, points)
        while time.monotonic() < deadline:
            if self._closed.is_set():
                raise AnalysisError("The run was stopped.")
            gone = process.poll() is not None
            with suppress(queue.Empty):
                answer = self._answers.get(timeout=_POLL_SECONDS)
                if answer and "unusable" in answer[0]:
                    raise AnalysisError(answer[0]["unusable"])
                if answer:
                    return answer
            if gone:
                raise _Lost(process.returncode)
        raise _Lost(None)

    def _log(self, folder: Path | None) -> str:
        paths = [
            *(folder / name for name in (PRINTED, COMPLAINED) if folder),
            self._scratch / "log",
        ]
        text = "\n".join(filter(None, map(log_tail, paths)))
        return text.replace(f"{self._scratch / 'model'}{os.sep}", "")

    def _line_in(self, log: str) -> str:
        """Python's dump of a crash or a hang has the innermost call first."""
        places = re.findall(r'File "(.+)", line (\d+) in ', log)
        return next(
            (f", at {name}, line {line}" for name, line in places if name in self._simulator.files),
            "",
        )


def remove(folder: Path | None) -> None:
    if folder is not None:
        remove_folder(folder)


def _relay(stream: IO[bytes], answers: "queue.SimpleQueue[Message | None]") -> None:
    with stream:
        while (message := receive(stream)) is not None:
            answers.put(message)
    answers.put(None)
