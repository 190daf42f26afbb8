"""Messages to and from a worker: a line of JSON, then an array as plain bytes."""

import json
from typing import IO, Any

import numpy as np

from tailvine.numerics.arrays import Floats

Message = tuple[dict[str, Any], Floats]


def send(stream: IO[bytes], header: dict[str, Any], values: Floats | None = None) -> None:
    array = np.ascontiguousarray(np.zeros(0) if values is None else values, "<f8")
    stream.write(json.dumps({**header, "shape": array.shape}).encode() + b"\n" + array.tobytes())
    stream.flush()


def receive(stream: IO[bytes]) -> Message | None:
    """None once the other side has gone."""
    try:
        header = json.loads(stream.readline())
        raw = stream.read(8 * int(np.prod(header["shape"])))
        return header, np.frombuffer(raw, "<f8").reshape(header["shape"])
    except (ValueError, OSError):
        return None
