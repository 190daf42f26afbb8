"""Tries an installed Tailvine on what only Windows does. It runs on Windows.

python packaging/windows_cases.py PROGRAM
"""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

_STUDY = """\
format = 1
inputs = [{{ name = "a", distribution = "normal", mean = 0, std = 1 }}]
analyses = [{{ name = "few", method = "monte_carlo", samples = 2 }}]
[model]
timeout = {timeout}
command = {{ arguments = {arguments} }}
outputs = [{{ name = "y" }}]
"""
# The middle process ends at once. The last is then an orphan, which holds a file of the run and a sign of life.
_ORPHAN = """
import os, subprocess, sys, time
if sys.argv[1] == "last":
    held = open("held", "w"), open(f"{__file__}.{os.getpid()}.alive", "w")
    print(flush=True)
    while os.path.exists(__file__):
        time.sleep(0.2)
    sys.exit()
if sys.argv[1] == "middle":
    subprocess.Popen([sys.executable, __file__, "last"], stdout=subprocess.PIPE).stdout.readline()
    sys.exit()
subprocess.call([sys.executable, __file__, "middle"])
print(os.getppid(), file=open(__file__ + ".workers", "a"), flush=True)
"""


class Trial:
    """A folder with its own study, data folder and temporary files."""

    def __init__(self, program: Sequence[str], folder: Path) -> None:
        self._program, self.folder = program, folder
        for name in ("study", "here", "bin", "temporary"):
            (folder / name).mkdir()
        self.temporary, self._study = folder / "temporary", folder / "study/study.toml"
        self._environment = dict(os.environ) | {
            "TAILVINE_DATA": str(folder),
            "TMP": str(self.temporary),
            "TEMP": str(self.temporary),
            "PATH": f"{folder / 'bin'};{os.environ['PATH']}",
        }

    def command(self, *words: object, timeout: float = 600) -> None:
        arguments = json.dumps([*map(str, words), "{{a}}"])
        self._study.write_text(_STUDY.format(arguments=arguments, timeout=timeout), "utf-8")

    def solver(self, source: str, timeout: float = 600) -> None:
        (self.folder / "solver.py").write_text(source, "utf-8")
        self.command(sys.executable, self.folder / "solver.py", timeout=timeout)

    def start(self, *more: object, here: str = "") -> "subprocess.Popen[bytes]":
        words = ("run", self._study, "--trust", "--json", "--workers", 1, *more)
        with (self.folder / "out").open("wb") as out, (self.folder / "err").open("wb") as err:
            return subprocess.Popen(
                [*self._program, *map(str, words)],
                cwd=self.folder / here,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
            )

    def mean(self, here: str = "") -> float:
        assert self.start(here=here).wait() == 0, self.said()
        return json.loads((self.folder / "out").read_bytes())["results"]["few"]["mean"]

    def said(self) -> str:
        return "".join((self.folder / own).read_text("utf-8", "replace") for own in ("out", "err"))

    def store(self) -> Path:
        (only,) = self.folder.glob("runs/*/runs.sqlite")
        return only

    def stored(self, statement: str) -> list[Any]:
        with closing(sqlite3.connect(self.store())) as connection:
            return [row[0] for row in connection.execute(statement)]

    def workers(self) -> list[int]:
        """For each orphan so far, the worker that ran its solver."""
        noted = self.folder / "solver.py.workers"
        return list(map(int, noted.read_text().split())) if noted.exists() else []

    def has_no_orphans(self) -> bool:
        """Windows deletes a sign of life only once its process has ended."""
        for sign in self.folder.glob("*.alive"):
            with suppress(PermissionError):
                sign.unlink()
        return not any(self.folder.glob("*.alive"))


def _eventually(condition: Callable[[], object], seconds: float = 30) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.05)


def the_current_folder_chooses_neither_program_nor_store(trial: Trial) -> None:
    (trial.folder / "bin/solver.bat").write_text("@echo 1\n")
    (trial.folder / "here/solver.bat").write_text("@echo 2\n")
    trial.command("solver")
    assert (means := (trial.mean("here"), trial.mean())) == (1, 1), means
    assert len(trial.stored("SELECT number FROM runs")) == 2


def a_path_without_exe_is_found(trial: Trial) -> None:
    trial.command(Path(sys.executable).with_suffix(""), "-c", "print(7)")
    assert trial.mean() == 7


def a_batch_file_gets_its_arguments_as_text(trial: Trial) -> None:
    words = ["a&b", "x>y|z", "%PATH%", "5%", "^!(", "1,5", "k=v", 'a "b" & c', "C:\\a b\\", "é"]
    trial.solver(
        "import json, sys; json.dump(sys.argv[1:-1], open(__file__ + '.json', 'w')); print(7)"
    )
    (batch := trial.folder / "R&D (x86) 100%.cmd").write_text(
        f'@"{sys.executable}" "%~dp0solver.py" %*\n'
    )
    trial.command(batch, *words)
    assert trial.mean() == 7
    assert (got := json.loads((trial.folder / "solver.py.json").read_text())) == words, got
    batch.write_text("@exit /b 3\n")
    trial.start().wait()
    assert "exit status 3" in trial.said(), trial.said()


def a_killed_tailvine_leaves_no_process_and_no_folder(trial: Trial) -> None:
    trial.solver(_ORPHAN + "time.sleep(60)")
    process = trial.start()
    _eventually(trial.workers, 240)
    assert not trial.has_no_orphans()
    process.kill()
    _eventually(trial.has_no_orphans)
    _eventually(lambda: not any(trial.temporary.iterdir()))


def a_killed_worker_leaves_no_process(trial: Trial) -> None:
    trial.solver(_ORPHAN + "time.sleep(60)")
    process = trial.start()
    _eventually(trial.workers, 240)
    assert not trial.has_no_orphans()
    # The first run's, since Tailvine goes on to the second.
    (sign,) = trial.folder.glob("*.alive")
    os.kill(trial.workers()[0], signal.SIGTERM)
    try:
        _eventually(lambda: trial.has_no_orphans() or not sign.exists())
    finally:
        process.kill()


def a_time_out_ends_orphans_too(trial: Trial) -> None:
    trial.solver(_ORPHAN + "time.sleep(60)", timeout=10)
    trial.start().wait()
    assert len(trial.workers()) == 2, trial.said()
    _eventually(trial.has_no_orphans)


def a_failed_run_whose_folder_is_held_is_stored_and_cleaned_up(trial: Trial) -> None:
    trial.solver(_ORPHAN + "open('r', 'w').close(); os.chmod('r', 0o444); sys.exit(5)")
    trial.start().wait()
    assert len(trial.stored("SELECT reason FROM runs WHERE reason LIKE '%5.'")) == 2, trial.said()
    assert len(list(trial.store().parent.glob("failed/*/held"))) == 2
    assert not (left := list(trial.temporary.iterdir())), left


def a_save_waits_for_a_held_file_and_loses_nothing(trial: Trial) -> None:
    trial.solver("print(7)")
    project = trial.folder / "p.tailvine"
    assert trial.start("--save", project).wait() == 0, trial.said()
    old = project.read_bytes()
    trial.solver("print(8)")
    with project.open():
        assert trial.start("--save", project).wait() != 0
    (spare,) = trial.folder.glob("p.*.tailvine")
    assert spare.name in trial.said() and spare.read_bytes().startswith(b"PK")
    assert project.read_bytes() == old
    with project.open():
        process = trial.start("--save", project)
        _eventually(lambda: any(trial.folder.glob(".*.part")), 240)
        time.sleep(1)
    assert process.wait() == 0 and project.read_bytes() != old, trial.said()


def a_value_is_read_from_utf_16_without_its_mark(trial: Trial) -> None:
    trial.solver(
        "import sys; sys.stdout.buffer.write(b'begin\\r\\n' + 'y = -12.5'.encode('utf-16-le'))"
    )
    assert (mean := trial.mean()) == -12.5, mean


def a_long_utf_16_log_has_no_nuls(trial: Trial) -> None:
    trial.solver(
        "import sys; sys.stderr.buffer.write(('Itération\\r\\n' * 900).encode('utf-16')); sys.exit(1)"
    )
    trial.start().wait()
    log = trial.stored("SELECT log FROM runs")[0]
    assert log.endswith("Itération\nItération") and "\0" not in log, log[-40:]


def a_store_has_no_write_ahead_log_and_loses_an_old_one(trial: Trial) -> None:
    trial.solver("open(__file__ + '.calls', 'a').write('x'); print(7)")
    for _ in range(2):
        assert trial.mean() == 7
        assert trial.stored("PRAGMA journal_mode") == ["delete"]
        assert trial.stored("PRAGMA journal_mode = WAL") == ["wal"]
    assert (trial.folder / "solver.py.calls").read_text() == "xx"


_CASES = (
    the_current_folder_chooses_neither_program_nor_store,
    a_path_without_exe_is_found,
    a_batch_file_gets_its_arguments_as_text,
    a_killed_tailvine_leaves_no_process_and_no_folder,
    a_killed_worker_leaves_no_process,
    a_time_out_ends_orphans_too,
    a_failed_run_whose_folder_is_held_is_stored_and_cleaned_up,
    a_save_waits_for_a_held_file_and_loses_nothing,
    a_value_is_read_from_utf_16_without_its_mark,
    a_long_utf_16_log_has_no_nuls,
    a_store_has_no_write_ahead_log_and_loses_an_old_one,
)


def passes(case: Callable[[Trial], None], program: Sequence[str]) -> bool:
    with tempfile.TemporaryDirectory(prefix="case ", ignore_cleanup_errors=True) as folder:
        trial, what = Trial(program, Path(folder)), case.__name__.replace("_", " ")
        try:
            case(trial)
        except Exception:
            print(f"FAILED: {what}\n{traceback.format_exc()[-1500:]}", flush=True)
            return False
    print(f"ok: {what}", flush=True)
    return True


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(sum(not passes(case, sys.argv[1:]) for case in _CASES))
