"""Starting a solver in the user's own environment, and ending all that it started."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

from tailvine.simulators.job import job_members, join_new_job

WINDOWS = sys.platform == "win32"
NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_SUBREAPER = 36


def leave_the_bundle() -> None:
    """A frozen application points the library path at itself, which would break the programs that it starts."""
    if not (bundle := getattr(sys, "_MEIPASS", None)):
        return
    # Not from LD_LIBRARY_PATH_ORIG: a frozen program that another started may have the bundle there too.
    os.environ.pop("LD_LIBRARY_PATH_ORIG", None)
    for key in ("LD_LIBRARY_PATH", "PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        own = [
            part
            for part in os.environ.pop(key, "").split(os.pathsep)
            if part and not part.startswith(bundle)
        ]
        os.environ.update({key: os.pathsep.join(own)} if own else {})
    if sys.platform == "win32":
        import ctypes

        os.add_dll_directory(bundle)
        ctypes.windll.kernel32.SetDllDirectoryW(None)


def adopt_orphans() -> None:
    """On Linux and Windows, a child that outlives its parent can then still be found and ended."""
    if WINDOWS:
        join_new_job()
    elif sys.platform == "linux":
        import ctypes

        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_SUBREAPER, 1, 0, 0, 0)


def kill_descendants(pid: int) -> None:
    import psutil

    # Again and again, since a child may start another while it is being ended.
    for _ in range(5):
        children = []
        with suppress(psutil.Error, OSError):
            children = psutil.Process(pid).children(recursive=True)
        for member in set(job_members()) - {pid} if pid == os.getpid() else ():
            with suppress(psutil.Error, OSError):
                children.append(psutil.Process(member))
        alive = 0
        for child in children:
            with suppress(psutil.Error, OSError):
                alive += child.status() != psutil.STATUS_ZOMBIE
                child.kill()
        if not alive:
            return


def kill_tree(process: "subprocess.Popen[bytes]") -> None:
    """Of a process that leads its own group."""
    if process.poll() is None:
        kill_descendants(process.pid)
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def ending(status: int) -> str:
    with suppress(ValueError):
        if status < 0:
            return f"was ended by the signal {signal.Signals(-status).name}"
    return f"ended with exit status {status}"
