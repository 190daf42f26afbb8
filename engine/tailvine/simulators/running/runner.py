"""Gets the outputs of points: from the store, or else by sharing them out among the workers."""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from time import sleep

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.memory import Memory
from tailvine.simulators.running.pool import Pool
from tailvine.simulators.running.session import Batch, remove
from tailvine.simulators.running.store import NO_VALUE, Store, is_final, row_bytes

# Past this many runs, those quicker than that are cheaper to repeat than to store.
MOST_QUICK_RUNS, QUICK_SECONDS = 200_000, 1e-3
HOPELESS_AFTER = 50
_BATCH_SECONDS, _POLL_SECONDS, _LARGEST_BATCH = 0.02, 0.05, 1 << 15

# It is told the runs done, those wanted and the workers' slots, and raises to stop.
Watcher = Callable[[int, int, int], None]


class Runner:
    """For one thread. The pool is opened only when a point is not in the store."""

    def __init__(self, store: Store, open_pool: Callable[[], Pool]) -> None:
        self.store, self._simulator, self._open_pool = store, store.simulator, open_pool
        self._pool: Pool | None = None
        self._memory, self._size = Memory(), 1
        self._running: dict[Future[Batch], tuple[np.ndarray, Floats]] = {}
        self.watch: Watcher = lambda done, wanted, slots: None
        self._reasons: dict[bytes, str] = {}
        self._has_worked, self._failures = False, 0
        self._edition: int | None = None
        self._newest = 0
        self.runs_made = 0

    def outputs(self, points: Floats) -> Floats:
        """A row of outputs for each row of inputs."""
        self._catch_up()
        values = np.full((len(points), len(self._simulator.outputs)), np.nan)
        rows = np.flatnonzero(
            ~self._memory.recall(points, values) & np.isfinite(points).all(axis=1)
        )
        if len(rows) and (len(self._memory) < MOST_QUICK_RUNS or len(rows) < 1000):
            firsts: dict[bytes, int] = {}
            sources = [
                firsts.setdefault(key, row)
                for key, row in zip(row_bytes(points[rows]), rows.tolist(), strict=True)
            ]
            self._compute(points, values, np.array(list(firsts.values())))
            values[rows] = values[sources]
        elif len(rows):
            self._compute(points, values, rows)
        return values

    def reason(self, point: Floats) -> str:
        return self._reasons.get(row_bytes(point[None])[0], NO_VALUE)

    def close(self) -> None:
        """Runs that finished while it was stopping are still kept."""
        if self._pool is not None:
            self._pool.close()
        for future, (rows, points) in self._running.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                if future.result().whole and len(rows) > 1:
                    continue
                self.store.add(points, future.result())

    def _catch_up(self) -> bool:
        """Reads the runs stored since it last looked, if another program has made any."""
        if (edition := self.store.edition()) == self._edition:
            return False
        stored = self.store.runs(after=self._newest)
        self._edition, self._newest = edition, max(stored.numbers, default=self._newest)
        # While no run has ever worked, the cause is likely outside the model, so failures are tried again.
        self._has_worked |= bool(np.isfinite(stored.values).any())
        final = (
            np.array([is_final(then, self._simulator.timeout) for then in stored.timeouts], bool)
            & self._has_worked
        )
        self._memory.add(stored.points[final], stored.values[final])
        failed = [row for row, reason in enumerate(stored.reasons) if reason]
        self._reasons.update(
            zip(row_bytes(stored.points[failed]), (stored.reasons[r] for r in failed), strict=True)
        )
        return True

    def _compute(self, points: Floats, values: Floats, rows: np.ndarray) -> None:
        pool = self._pool = self._pool or self._open_pool()
        again, wanted, done = deque[np.ndarray](), len(rows), 0
        while done < wanted:
            self.watch(done, wanted, slots := pool.slots())
            if len(rows) and len(self._running) < slots and self._catch_up():
                found = values[rows]
                known = self._memory.recall(points[rows], found)
                values[rows], rows, done = found, rows[~known], done + int(known.sum())
            while (again or len(rows)) and len(self._running) < slots:
                if again:
                    part = again.popleft()
                else:
                    part, rows = np.split(rows, [self._batch_size(wanted, len(rows), slots)])
                self._running[pool.submit(points[part])] = part, points[part]
            if not self._running:
                sleep(_POLL_SECONDS)
            for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
                (part, own), batch = self._running.pop(future), _result(future)
                if batch.whole and len(part) > 1:
                    # One bad point must not cost the others their values.
                    again.extendleft(
                        reversed(
                            np.array_split(part, 2 if self._simulator.vectorized else len(part))
                        )
                    )
                else:
                    values[part], done = batch.values, done + len(part)
                    self._note(own, batch)

    def _batch_size(self, wanted: int, left: int, slots: int) -> int:
        if self._simulator.vectorized:
            # Not by the number of workers, since array arithmetic may round differently by size.
            return min(max(math.ceil(wanted / 8), 16), _LARGEST_BATCH)
        return min(self._size, math.ceil(left / slots))

    def _note(self, points: Floats, batch: Batch) -> None:
        self.runs_made += len(points)
        each = batch.seconds / len(points)
        if self._simulator.kind == "python" or self._simulator.kind == "fmu":
            self._size = int(
                np.clip(_BATCH_SECONDS / max(each, 1e-9), 1, min(2 * self._size, _LARGEST_BATCH))
            )
        if len(self._memory) < MOST_QUICK_RUNS or each > QUICK_SECONDS:
            self.store.add(points, batch)
            self._memory.add(points, batch.values)
        else:
            remove(batch.folder)
        if len(self._reasons) < MOST_QUICK_RUNS:
            self._reasons.update(
                zip(row_bytes(points[list(batch.reasons)]), batch.reasons.values(), strict=True)
            )
        self._has_worked |= bool(np.isfinite(batch.values).any())
        self._failures += len(batch.reasons)
        if not self._has_worked and self._failures >= HOPELESS_AFTER:
            reason = next(iter(batch.reasons.values()), NO_VALUE)
            raise AnalysisError(
                f"The first runs all failed, so the rest were not made. {reason} "
                "If it misses a file, add that to the model's files."
            )


def _result(future: Future[Batch]) -> Batch:
    try:
        return future.result()
    except OSError as error:
        raise AnalysisError(
            f"A run could not be set up: {error}. Check the space in the folder for temporary files."
        ) from None
