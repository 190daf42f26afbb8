"""Worker processes on this machine."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.session import Batch, Session
from tailvine.simulators.simulator import Simulator


class Pool(Protocol):
    def slots(self) -> int:
        """How many batches can run at once."""

    def submit(self, points: Floats) -> Future[Batch]: ...

    def close(self) -> None:
        """Ends every run that is under way."""


class Sessions:
    """Lends a worker process to any thread, and starts one only when none is idle."""

    def __init__(self, simulator: Simulator) -> None:
        self._simulator, self._closed, self._lock = simulator, threading.Event(), threading.Lock()
        self._idle: list[Session] = []

    def run(self, points: Floats) -> Batch:
        with self._lock:
            session = self._idle.pop() if self._idle else Session(self._simulator, self._closed)
        try:
            batch = session.run(points)
        except BaseException:
            session.close()
            raise
        with self._lock:
            self._idle.append(session)
        if self._closed.is_set():
            self.close()
        return batch

    def close(self) -> None:
        self._closed.set()
        with self._lock:
            idle, self._idle = self._idle, []
        for session in idle:
            session.close()


class LocalPool:
    def __init__(self, simulator: Simulator, workers: int) -> None:
        self._sessions, self._workers = Sessions(simulator), workers
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="tailvine")

    def slots(self) -> int:
        return self._workers

    def submit(self, points: Floats) -> Future[Batch]:
        return self._threads.submit(self._sessions.run, points)

    def close(self) -> None:
        self._sessions.close()
        self._threads.shutdown(cancel_futures=True)
