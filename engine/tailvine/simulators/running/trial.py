"""A single run, with everything that it wrote, for setting a simulator up."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tailvine.held_files import open_patiently
from tailvine.simulators.readings import decoded
from tailvine.simulators.running.session import Session, Signal, remove
from tailvine.simulators.running.store import NO_VALUE, Store
from tailvine.simulators.simulator import Simulator

_MOST_FILES, _MOST_BYTES = 40, 2_000_000


class Tried(NamedTuple):
    values: list[float]
    seconds: float
    reason: str
    log: str
    files: dict[str, str]


def try_once(simulator: Simulator, point: Sequence[float], cancel: Signal, stored: bool) -> Tried:
    """It runs even if the point is in the store. With `stored`, it is kept there."""
    session, points = Session(simulator, cancel), np.array([point], float)
    try:
        batch = session.run(points, keep=True)
    finally:
        session.close()
    try:
        reason = batch.reasons.get(0, NO_VALUE * (not np.isfinite(batch.values).all()))
        files = _texts(batch.folder, simulator) if batch.folder else {}
        if stored:
            Store(simulator).add(points, batch if reason else batch._replace(folder=None))
    finally:
        remove(batch.folder)
    return Tried(batch.values[0].tolist(), batch.seconds, reason, batch.log, files)


def _texts(folder: Path, simulator: Simulator) -> dict[str, str]:
    texts: dict[str, str] = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and name not in simulator.files and len(texts) < _MOST_FILES:
            with suppress(OSError), open_patiently(path) as stream:
                text = decoded(stream.read(_MOST_BYTES))
                if text.strip() and "\0" not in text:
                    texts[name] = text
    return texts
