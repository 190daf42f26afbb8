"""Worker processes on a Dask cluster."""

import io
import math
import secrets
import tempfile
import time
import zipfile
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from tailvine.errors import AnalysisError, InputError, quoted
from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.session import Batch
from tailvine.simulators.simulator import Simulator
from tailvine.version import __version__

try:
    from tailvine.simulators.running.remote import connection, tasks, versions
except ImportError as error:
    raise InputError(
        f'A cluster needs Dask ({error}). Install "tailvine[cluster]" with pip.', "scheduler"
    ) from None
except ValueError as error:
    # Dask reads its settings as it is imported.
    raise InputError(f"Dask cannot read its settings. {error}", "scheduler") from None

_RECOUNT_SECONDS = 2.0
_NO_ANSWER = "the scheduler no longer answers"


class ClusterPool:
    def __init__(self, simulator: Simulator, address: str) -> None:
        self._client: Any = connection.connect(address)
        self._name, self._address = secrets.token_hex(8), address
        self._simulator = simulator
        self._model: Any = None
        self._tasks: set[Any] = set()
        self._threads: dict[str, int] = {}
        self._counted = -math.inf
        try:
            versions.check_scheduler(self._client)
        except BaseException as error:
            self._client.close()
            if isinstance(error, OSError):
                raise self._lost(_NO_ANSWER) from None
            raise

    def slots(self) -> int:
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            try:
                if not self._is_connected():
                    raise OSError
                threads = self._client.nthreads()
                if new := [own for own in threads if own not in self._threads]:
                    versions.check_workers(self._client, new)
            except OSError:
                raise self._lost(_NO_ANSWER) from None
            self._threads, self._counted = threads, time.monotonic()
        return sum(self._threads.values())

    def submit(self, points: Floats) -> Future[Batch]:
        answer = Future[Batch]()

        def deliver(task: Any) -> None:
            try:
                answer.set_result(_unpacked(*task.result()))
            except AnalysisError as error:
                answer.set_exception(error)
            except BaseException as error:
                cause = f"{type(error).__name__}: {str(error)[:300]}"
                if type(error).__name__ == "KilledWorker":
                    cause = f"several workers ended on one run; each needs Tailvine {__version__}, and enough memory"
                answer.set_exception(self._lost(cause if self._is_connected() else _NO_ANSWER))
            self._tasks.discard(task)

        if not self._is_connected():
            raise self._lost(_NO_ANSWER)
        if self._model is None:
            # As a task, the model is sent once, and again by the scheduler if its worker is lost. It waits until
            # a worker has been checked, since any task would end one that lacks Tailvine.
            key = tasks.model_key(self._name)
            self._model = self._client.submit(tasks.hold, self._simulator, key=key)
        task = self._client.submit(
            tasks.run, self._name, __version__, self._model, points, pure=False
        )
        self._tasks.add(task)
        task.add_done_callback(deliver)
        return answer

    def close(self) -> None:
        # A worker that this does not reach ends its processes by itself.
        with suppress(Exception):
            if self._is_connected() and self._model is not None:
                self._client.cancel(list(self._tasks))
                self._client.run(
                    tasks.close,
                    self._name,
                    on_error="ignore",
                    callback_timeout=connection.CONNECT_SECONDS,
                )
        with suppress(OSError):
            self._client.close()

    def _is_connected(self) -> bool:
        # A client that has connected again has lost its tasks.
        return self._client.status == "running" and not (self._model and self._model.cancelled())

    def _lost(self, cause: str) -> AnalysisError:
        return AnalysisError(
            f"The cluster at {quoted(self._address)} could not run the model ({cause}). Finished runs are kept, "
            "so run this again when it is back."
        )


def _unpacked(batch: Batch, packed: bytes) -> Batch:
    if not packed:
        return batch
    folder = Path(tempfile.mkdtemp(prefix="tailvine-run-"))
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        archive.extractall(folder)
    return batch._replace(folder=folder)
