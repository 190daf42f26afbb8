"""Every finished run of one model, in SQLite, so that none is paid for twice."""

import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tailvine.errors import InputError
from tailvine.held_files import copy_folder
from tailvine.log import LOG
from tailvine.numerics.arrays import Floats
from tailvine.places import data_folder
from tailvine.simulators.running.session import Batch, remove
from tailvine.simulators.simulator import Simulator

FORMAT = 1
MOST_FOLDERS = 200
NO_VALUE = "The model returned no finite number."
_SCHEMA = """
CREATE TABLE IF NOT EXISTS runs (
    number INTEGER PRIMARY KEY AUTOINCREMENT, point BLOB NOT NULL UNIQUE, outputs BLOB NOT NULL,
    seconds REAL, reason TEXT, log TEXT, timeout REAL
)
"""
_WHICH = {"all": "1", "failed": "reason IS NOT NULL", "imported": "seconds IS NULL"}


class StoredRuns(NamedTuple):
    """A row for each run, oldest first. An imported run has NaN seconds, and a sound one no reason."""

    numbers: list[int]
    points: Floats
    values: Floats
    seconds: Floats
    reasons: list[str]
    timeouts: list[float | None]


class Store:
    def __init__(self, simulator: Simulator, folder: Path | None = None) -> None:
        self.simulator = simulator
        self.folder = folder or data_folder() / "runs" / simulator.store_key()[:32]
        self._path, self._held = self.folder / "runs.sqlite", list[sqlite3.Connection]()

    @contextmanager
    def held_open(self) -> Iterator[None]:
        """For many writes in a row, from one thread."""
        with self._guarded(), closing(self._connect()) as connection:
            self._held.append(connection)
            try:
                yield
            finally:
                self._held.clear()

    def edition(self) -> int:
        """While it is held open, this changes whenever another program writes to it."""
        with self._writing() as connection:
            return connection.execute("PRAGMA data_version").fetchone()[0]

    def runs(self, after: int = 0) -> StoredRuns:
        rows = self._query(
            "SELECT number, point, outputs, seconds, reason, timeout FROM runs "
            "WHERE number > ? ORDER BY number",
            after,
        )
        numbers, points, values, seconds, reasons, timeouts = (
            zip(*rows, strict=True) if rows else ((),) * 6
        )
        return StoredRuns(
            list(numbers),
            np.frombuffer(b"".join(points), "<f8").reshape(len(rows), len(self.simulator.inputs)),
            np.frombuffer(b"".join(values), "<f8").reshape(len(rows), len(self.simulator.outputs)),
            np.array(seconds, float),
            [reason or "" for reason in reasons],
            list(timeouts),
        )

    def mean_seconds(self) -> float | None:
        rows = self._query(
            "SELECT AVG(seconds) FROM (SELECT seconds FROM runs WHERE seconds NOT NULL "
            "AND reason IS NULL ORDER BY number DESC LIMIT 500)"
        )
        return rows[0][0] if rows else None

    def log(self, number: int) -> str:
        return "".join(
            row[0] or "" for row in self._query("SELECT log FROM runs WHERE number = ?", number)
        )

    def kept_folder(self, number: int) -> Path | None:
        folder = self.folder / "failed" / str(number)
        return folder if folder.is_dir() else None

    def add(self, points: Floats, batch: Batch) -> None:
        """It is on the disk when this returns."""
        lost = np.atleast_1d(~np.isfinite(batch.values).all(axis=1))
        seconds = batch.seconds / len(points)
        timeout = self.simulator.timeout if batch.timed_out else None
        rows = [
            (
                point,
                values,
                seconds,
                *(
                    (batch.reasons.get(row, NO_VALUE), batch.log, timeout)
                    if lost[row]
                    else [None] * 3
                ),
            )
            for row, (point, values) in enumerate(
                zip(row_bytes(points), row_bytes(batch.values), strict=True)
            )
        ]
        with self._writing() as connection:
            connection.executemany(
                "INSERT OR REPLACE INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?)", rows
            )
            (number,) = connection.execute("SELECT last_insert_rowid()").fetchone()
        # Only now, so that trouble with the folder cannot cost the run.
        if batch.folder is not None:
            try:
                self._keep(batch.folder, number)
            except OSError as error:
                LOG.warning("The folder of the failed run %d was not kept whole: %s", number, error)
            remove(batch.folder)

    def add_imported(self, points: Floats, values: Floats) -> int:
        """The number that were new. A run that is stored stays as it is."""
        reasons = [None if sound else NO_VALUE for sound in map(all, np.isfinite(values))]
        rows = zip(row_bytes(points), row_bytes(values), reasons, strict=True)
        with self._writing() as connection:
            statement = "INSERT OR IGNORE INTO runs (point, outputs, reason) VALUES (?, ?, ?)"
            return connection.executemany(statement, rows).rowcount

    def forget(self, which: str) -> int:
        with self._writing() as connection:
            count = connection.execute(f"DELETE FROM runs WHERE {_WHICH[which]}").rowcount
        for folder in self._kept_folders() if which != "imported" else ():
            remove(folder)
        return count

    def _keep(self, folder: Path, number: int) -> None:
        (target := self.folder / "failed" / str(number)).parent.mkdir(exist_ok=True)
        for old in (*self._kept_folders()[: 1 - MOST_FOLDERS], target):
            remove(old)
        try:
            folder.rename(target)
        except OSError:  # It is on another disk, or a file in it is open.
            copy_folder(folder, target)

    def _kept_folders(self) -> list[Path]:
        """Oldest first."""
        numbered = (own for own in self.folder.glob("failed/*") if own.name.isdecimal())
        return sorted(numbered, key=lambda own: int(own.name))

    def _query(self, statement: str, *values: object) -> list[sqlite3.Row]:
        if not self._path.exists():
            return []
        with self._writing() as connection:
            return connection.execute(statement, values).fetchall()

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        if self._held:
            with self._guarded(), self._held[0]:
                yield self._held[0]
        else:
            with self.held_open(), self._held[0]:
                yield self._held[0]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise self._unusable(error) from None

    def _unusable(self, error: Exception) -> InputError:
        return InputError(
            f"The store of runs at {self._path} cannot be used: {error}. Free some space, move a damaged "
            "file away, or set TAILVINE_DATA to another folder."
        )

    def _connect(self) -> sqlite3.Connection:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self._unusable(error) from None
        self._leave_wal()
        connection = sqlite3.connect(self._path, timeout=60)
        try:
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise InputError(f"{self._path} was written by a newer Tailvine. Use that version.")
            connection.execute("PRAGMA synchronous = FULL")
            if connection.execute("PRAGMA journal_mode").fetchone() != ("wal",):
                # The journal stays between runs, so a virus scanner has no new file to seize.
                connection.execute("PRAGMA journal_mode = TRUNCATE")
            if not version:
                connection.executescript(f"{_SCHEMA}; PRAGMA user_version = {FORMAT}")
        except BaseException:
            connection.close()
            raise
        return connection

    def _leave_wal(self) -> None:
        """Release 0.2 kept a write-ahead log, whose shared memory is unsafe on a network drive.

        Under an exclusive lock SQLite reads that log without it. A store that is in use is changed another time.
        """
        with (
            suppress(sqlite3.OperationalError),
            closing(sqlite3.connect(self._path, timeout=0)) as connection,
        ):
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            if connection.execute("PRAGMA user_version").fetchone()[0] <= FORMAT:
                connection.execute("PRAGMA journal_mode = DELETE")


def row_bytes(table: Floats) -> list[bytes]:
    raw, width = np.ascontiguousarray(table + 0.0, "<f8").tobytes(), 8 * table.shape[1]
    return [raw[row * width : (row + 1) * width] for row in range(len(table))]


def is_final(timeout_then: float | None, timeout_now: float | None) -> bool:
    """A run that timed out is made again once it is allowed longer."""
    return timeout_then is None or (timeout_now or math.inf) <= timeout_then
