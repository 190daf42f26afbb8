"""A worker process: it is sent a model and then points, and answers with values."""

import faulthandler
import importlib
import os
import queue
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from tailvine.held_files import remove_folder, remove_leftovers
from tailvine.numerics.arrays import Floats
from tailvine.simulators.calls.call import Call, RunFailed, Setup, Unusable
from tailvine.simulators.messages import Message, receive, send
from tailvine.simulators.processes import adopt_orphans, kill_descendants, leave_the_bundle

_CALLS = {"python": "PythonCall", "command": "CommandCall", "fmu": "FmuCall"}


def main() -> None:
    # The model may print or ask for input, so the pipes move out of its way.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = open(2, "w", 1, "utf-8", "backslashreplace", closefd=False)  # noqa: SIM115
    faulthandler.enable(all_threads=False)
    adopt_orphans()
    leave_the_bundle()
    if (first := receive(orders)) is None:
        return
    model, inbox = first[0], queue.SimpleQueue[Message]()
    listener = threading.Thread(target=_listen, args=(orders, inbox, model["home"]), daemon=True)
    listener.start()
    try:
        module = importlib.import_module(f"{__package__}.{model['kind']}_call")
        setup = Setup(model["inputs"], model["outputs"], Path(model["home"]))
        call = getattr(module, _CALLS[model["kind"]])(setup, model["settings"])
        send(answers, {})
        while True:
            send(answers, *_answer(call, model, *inbox.get()))
    except (Unusable, OSError) as error:
        with suppress(OSError):
            send(answers, {"unusable": str(error)})
    listener.join()


def _listen(orders: IO[bytes], inbox: "queue.SimpleQueue[Message]", home: str) -> None:
    """However Tailvine ends, its pipe closes, and then no solver is left running."""
    folder = None
    while (message := receive(orders)) is not None:
        folder = message[0]["folder"]
        inbox.put(message)
    kill_descendants(os.getpid())
    try:
        # Windows removes neither a current folder nor an open log.
        os.chdir(Path(home).anchor)
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        for left in filter(None, (Path(home).parent, folder)):
            remove_folder(Path(left))
        remove_leftovers()
    finally:
        os._exit(0)


def _answer(call: Call, model: dict[str, Any], header: dict[str, Any], points: Floats) -> Message:
    values, reasons = np.full((len(points), len(model["outputs"])), np.nan), {}
    stride = len(points) if model["settings"].get("vectorized") else 1
    folder = Path(header["folder"] or "")
    # The log was just emptied. On Windows an inherited file does not append, and would fill the gap with NULs.
    with suppress(OSError):
        os.lseek(2, 0, os.SEEK_END)
    watched = model["kind"] == "python" and model["timeout"]
    if watched:
        # The log of a run that hangs then shows the line at which it does.
        faulthandler.dump_traceback_later(0.9 * model["timeout"])
    began = time.perf_counter()
    for start in range(0, len(points), stride):
        try:
            call(points[start : start + stride], values[start : start + stride], folder)
        except RunFailed as error:
            reasons[start] = str(error)
    if watched:
        faulthandler.cancel_dump_traceback_later()
    return {"seconds": time.perf_counter() - began, "reasons": reasons}, values


if __name__ == "__main__":
    main()
