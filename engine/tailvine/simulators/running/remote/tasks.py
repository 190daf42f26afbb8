"""What runs on a Dask worker: an analysis's processes, which last no longer than its client."""

import asyncio
import io
import threading
import time
import zipfile
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from distributed import Reschedule, Status, get_worker

from tailvine.errors import AnalysisError
from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.pool import Sessions
from tailvine.simulators.running.session import Batch, remove
from tailvine.simulators.simulator import Simulator
from tailvine.version import __version__

_MOST_FOLDER_BYTES, _WATCH_SECONDS = 50_000_000, 1.0
_ENDING = (Status.closing, Status.closed, Status.failed)

# The processes of each analysis, or None once it has ended.
_SESSIONS: dict[str, Sessions | None] = {}
_LOCK = threading.Lock()


def model_key(name: str) -> str:
    # Not the name itself: Dask replaces an argument that spells a key with that task's result.
    return f"tailvine-model-{name}"


def hold(simulator: Simulator) -> Simulator:
    return simulator


def run(name: str, version: str, simulator: Simulator, points: Floats) -> tuple[Batch, bytes]:
    """The batch, and the folder of a failed run as an archive."""
    # A worker may take a task before the client has seen it join.
    if version != __version__:
        raise AnalysisError(f"A worker has Tailvine {__version__}. Install {version} there too.")
    with _LOCK:
        if name not in _SESSIONS:
            _SESSIONS[name] = Sessions(simulator)
            threading.Thread(target=_watch, args=(get_worker(), name), daemon=True).start()
        sessions = _SESSIONS[name]
    try:
        if sessions is None:
            raise AnalysisError("The run was stopped.")
        batch, packed = sessions.run(points), io.BytesIO()
    except AnalysisError:
        # The run of a worker that is closing goes to another.
        if get_worker().status in _ENDING:
            raise Reschedule from None
        raise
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


def close(name: str) -> None:
    with _LOCK:
        sessions, _SESSIONS[name] = _SESSIONS.get(name), None
    if sessions is not None:
        sessions.close()


def _watch(worker: Any, name: str) -> None:
    """However a client ends, the scheduler forgets its tasks, and so the one that holds the model."""

    async def is_known() -> bool:
        return any((await worker.scheduler.get_task_status(keys=[model_key(name)])).values())

    while _SESSIONS[name] is not None and worker.status not in _ENDING:
        # A scheduler that is slow to answer must not cost a run. A worker that has lost it closes.
        with suppress(OSError, CancelledError):
            asked = asyncio.run_coroutine_threadsafe(is_known(), worker.loop.asyncio_loop)
            while not asked.done() and worker.status not in _ENDING:
                with suppress(TimeoutError):
                    asked.exception(_WATCH_SECONDS)
            if asked.done() and not asked.result():
                break
        time.sleep(_WATCH_SECONDS)
    close(name)
