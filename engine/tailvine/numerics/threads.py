"""The one place that controls the threads of NumPy's and SciPy's linear algebra."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController

_lock, _limit = threading.Lock(), ExitStack()
_jobs = 0


@cache
def _controller() -> ThreadpoolController:
    # It sees only the libraries that are loaded, and SciPy brings a BLAS of its own.
    import_module("scipy.linalg")
    return ThreadpoolController()


def _share_control() -> None:
    """Since 3.8, threadpoolctl obeys only the first thread that sets a limit, and jobs end on others."""
    for library in _controller().lib_controllers:
        getattr(library, "clear_controlling_thread", lambda: None)()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Holds BLAS to one thread, until the last of any overlapping jobs ends.

    Its idle threads spin, so on a busy machine a small `eigh` can wait for seconds. One thread also
    makes the last digits independent of the number of cores.
    """
    global _jobs
    with _lock:
        if not _jobs:
            _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
            _share_control()
        _jobs += 1
    try:
        yield
    finally:
        with _lock:
            _jobs -= 1
            if not _jobs:
                _limit.close()
                _share_control()
