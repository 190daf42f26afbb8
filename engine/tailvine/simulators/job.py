"""A Job Object of Windows, which holds a process and all that it starts, orphans included."""

import ctypes
import struct
from typing import Any

_MEMBERS, _EXTENDED_LIMITS = 3, 9
# Only a program that asks may leave, as a licence server does. Without that flag it could not be started.
_KILL_ON_CLOSE, _BREAKAWAY_OK = 0x2000, 0x800
_MOST_MEMBERS = 4096
_JOINED: list[tuple[Any, ctypes.c_void_p]] = []


def join_new_job() -> None:
    """This process has the job's only handle. So however it ends, Windows ends the other members."""
    kernel = getattr(ctypes, "WinDLL")("kernel32")  # noqa: B009
    kernel.CreateJobObjectW.restype = ctypes.c_void_p
    job, this_process = ctypes.c_void_p(kernel.CreateJobObjectW(None, None)), ctypes.c_void_p(-1)
    # JOBOBJECT_EXTENDED_LIMIT_INFORMATION of a 64-bit process, whose flags follow two times.
    limits = ctypes.create_string_buffer(144)
    struct.pack_into("<16xI", limits, 0, _KILL_ON_CLOSE | _BREAKAWAY_OK)
    if kernel.SetInformationJobObject(
        job, _EXTENDED_LIMITS, limits, len(limits)
    ) and kernel.AssignProcessToJobObject(job, this_process):
        _JOINED.append((kernel, job))


def job_members() -> list[int]:
    """The process ids in the job that this process made, its own among them."""
    for kernel, job in _JOINED:
        answer = ctypes.create_string_buffer(8 + 8 * _MOST_MEMBERS)
        if kernel.QueryInformationJobObject(job, _MEMBERS, answer, len(answer), None):
            (count,) = struct.unpack_from("<4xI", answer)
            return list(struct.unpack_from(f"<8x{count}Q", answer))
    return []
