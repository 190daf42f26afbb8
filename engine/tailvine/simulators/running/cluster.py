"""Worker processes on a Dask cluster. This is the only module that opens a network connection."""

import io
import math
import secrets
import tempfile
import threading
import time
import zipfile
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from tailvine.errors import AnalysisError, InputError, quoted
from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.pool import Sessions
from tailvine.simulators.running.session import Batch, remove
from tailvine.simulators.simulator import Simulator
from tailvine.version import __version__

_CONNECT_SECONDS, _RECOUNT_SECONDS = 10, 2.0
_MOST_FOLDER_BYTES = 50_000_000


class ClusterPool:
    def __init__(self, simulator: Simulator, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'A cluster needs Dask, which the installers leave out. Install "tailvine[cluster]" with pip.',
                "scheduler",
            ) from None
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise InputError(
                f"No Dask scheduler answers at {quoted(address)}. Start one, or correct the address, as in "
                "tcp://host:8786.",
                "scheduler",
            ) from None
        self._name, self._address = secrets.token_hex(8), address
        # As a task, the model is sent once, and again by the scheduler if its worker is lost.
        self._model = self._client.submit(_same, simulator, pure=False)
        self._tasks: set[Any] = set()
        self._slots, self._counted = 0, -math.inf

    def slots(self) -> int:
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            try:
                if self._client.status != "running":
                    raise OSError
                self._slots, self._counted = sum(self._client.nthreads().values()), time.monotonic()
            except OSError:
                raise self._lost("the scheduler no longer answers") from None
        return self._slots

    def submit(self, points: Floats) -> Future[Batch]:
        answer = Future[Batch]()

        def deliver(task: Any) -> None:
            try:
                answer.set_result(_unpacked(*task.result()))
            except AnalysisError as error:
                answer.set_exception(error)
            except BaseException as error:
                answer.set_exception(self._lost(f"{type(error).__name__}: {str(error)[:300]}"))
            self._tasks.discard(task)

        task = self._client.submit(_run, self._name, __version__, self._model, points, pure=False)
        self._tasks.add(task)
        task.add_done_callback(deliver)
        return answer

    def close(self) -> None:
        with suppress(Exception):
            if self._client.status == "running":
                self._client.cancel(list(self._tasks))
                self._client.run(_close, self._name, on_error="ignore")
        self._client.close(timeout=_CONNECT_SECONDS)

    def _lost(self, cause: str) -> AnalysisError:
        return AnalysisError(
            f"The cluster at {quoted(self._address)} could not run the model ({cause}). Each worker needs "
            f"Tailvine {__version__}. Finished runs are kept, so run this again when it is back."
        )


# On a Dask worker: the processes of each analysis, or None once it has ended.
_SESSIONS: dict[str, Sessions | None] = {}
_LOCK = threading.Lock()


def _same(simulator: Simulator) -> Simulator:
    return simulator


def _run(name: str, version: str, simulator: Simulator, points: Floats) -> tuple[Batch, bytes]:
    if version != __version__:
        raise AnalysisError(f"A worker has Tailvine {__version__}. Install {version} there too.")
    with _LOCK:
        sessions = _SESSIONS.setdefault(name, Sessions(simulator))
    if sessions is None:
        raise AnalysisError("The run was stopped.")
    batch, packed = sessions.run(points), io.BytesIO()
    if batch.folder is not None:
        paths = sorted(
            (p for p in batch.folder.rglob("*") if p.is_file()), key=lambda p: p.stat().st_size
        )
        with zipfile.ZipFile(packed, "w") as archive:
            for path in paths:
                if packed.tell() + path.stat().st_size < _MOST_FOLDER_BYTES:
                    archive.writestr(path.relative_to(batch.folder).as_posix(), path.read_bytes())
        remove(batch.folder)
    return batch._replace(folder=None), packed.getvalue()


def _close(name: str) -> None:
    with _LOCK:
        sessions, _SESSIONS[name] = _SESSIONS.get(name), None
    if sessions is not None:
        sessions.close()


def _unpacked(batch: Batch, packed: bytes) -> Batch:
    if not packed:
        return batch
    folder = Path(tempfile.mkdtemp(prefix="tailvine-run-"))
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        archive.extractall(folder)
    return batch._replace(folder=folder)
