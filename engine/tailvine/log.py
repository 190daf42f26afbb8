"""The log file. It stays on this machine."""

import logging
from contextlib import suppress
from pathlib import Path

from tailvine.places import data_folder
from tailvine.version import __version__

LOG = logging.getLogger("tailvine")
LOG.addHandler(logging.NullHandler())
_MOST_BYTES = 2_000_000


def log_file() -> Path:
    return data_folder() / "tailvine.log"


def start_log(program: str) -> None:
    """For the command line and the window. A script configures the logger "tailvine" itself."""
    for old in [own for own in LOG.handlers if isinstance(own, logging.FileHandler)]:
        LOG.removeHandler(old)
        old.close()
    path = log_file()
    # Only at a start: Windows cannot rename a file that another window is writing to.
    with suppress(OSError):
        if path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = logging.FileHandler(path, encoding="utf-8", errors="backslashreplace")
        handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(levelname)s %(message)s"))
        LOG.addHandler(handler)
        LOG.setLevel(logging.INFO)
    LOG.info("%s %s started", program, __version__)
