"""Connects to a scheduler, or says why it cannot.

Dask's client reports most faults as a time-out, and waits for ever on a port that stays silent. So the way is
tried step by step before it starts.
"""

import asyncio
import logging
import socket
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import dask
from distributed import Client, rpc
from distributed.versions import VersionMismatchWarning

from tailvine.errors import InputError
from tailvine.simulators.running.remote import tls, versions
from tailvine.simulators.running.remote.address import Address, read_address

CONNECT_SECONDS = 10.0

# A client that is closed while it looks for a lost scheduler would print that as a traceback.
logging.getLogger("distributed.client").addFilter(
    lambda record: not (record.exc_info and record.exc_info[0] is asyncio.CancelledError)
)


def connect(text: str) -> Any:
    address = read_address(text)
    if not address.protocol:
        address = read_address(
            f"{dask.config.get('distributed.comm.default-scheme')}://{text.strip()}"
        )
    security = tls.security_for(address)
    arguments = security.get_connection_args("client")
    with _line_to(address) as line:
        if address.protocol == "tls":
            try:
                tls.check_handshake(line, arguments["ssl_context"], address)
            except TimeoutError:
                raise _no_scheduler(address) from None
    try:
        # In a thread, since that of a notebook already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            kind, packages = thread.submit(asyncio.run, _greet(address, arguments)).result()
    # What another service sends can make Dask raise anything.
    except Exception:
        raise _no_scheduler(address) from None
    if kind in ("Worker", "Nanny"):
        raise InputError(f"{address} is a Dask worker. Give its scheduler's address.", "scheduler")
    versions.check_greeting(packages)
    try:
        # That warning also lists packages that need not match.
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(
                str(address), timeout=CONNECT_SECONDS, set_as_default=False, security=security
            )
    except OSError:
        raise _no_scheduler(address) from None


def _line_to(address: Address) -> socket.socket:
    deadline = time.monotonic() + CONNECT_SECONDS
    while True:
        try:
            return socket.create_connection((address.host, address.port), CONNECT_SECONDS)
        except (socket.gaierror, UnicodeError):
            raise InputError(
                f"The host of {address} is not known. Check its spelling, and this machine's network.",
                "scheduler",
            ) from None
        except OSError as error:
            # A script may have started the scheduler a moment ago.
            if time.monotonic() > deadline:
                raise InputError(
                    f"No Dask scheduler answers at {address} ({error.strerror or error}). Start one, or correct "
                    "the address.",
                    "scheduler",
                ) from None
            time.sleep(0.1)


async def _greet(address: Address, arguments: dict[str, Any]) -> tuple[str, dict[str, str]]:
    async with (
        asyncio.timeout(CONNECT_SECONDS),
        rpc(str(address), connection_args=arguments, timeout=CONNECT_SECONDS) as server,
    ):
        kind = (await server.identity())["type"]
        return kind, {} if kind == "Nanny" else (await server.versions())["packages"]


def _no_scheduler(address: Address) -> InputError:
    if address.protocol == "tcp":
        with _line_to(address) as line:
            if tls.speaks_tls(line):
                return InputError(
                    f"What listens at {address} uses TLS. Write {address._replace(protocol='tls')}, and name "
                    "your certificates in Dask's settings.",
                    "scheduler",
                )
    return InputError(
        f"What listens at {address} does not answer as a Dask scheduler. Check the port: a scheduler's is usually "
        "8786, and 8787 is its dashboard.",
        "scheduler",
    )
