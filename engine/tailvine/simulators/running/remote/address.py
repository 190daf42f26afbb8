"""The address of a scheduler. The window checks one without loading Dask."""

import re
from typing import NamedTuple

from tailvine.errors import InputError, quoted

_FORM = re.compile(r"(?:(tcp|tls)://)?([\w.-]+|\[[\w:.%]+\]):([0-9]{1,5})")


class Address(NamedTuple):
    # Empty where Dask's settings choose it.
    protocol: str
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{self.protocol}://{host}:{self.port}"


def read_address(text: str) -> Address:
    found = _FORM.fullmatch(text.strip()) if isinstance(text, str) else None
    if not (found and 0 < int(found[3]) < 1 << 16):
        raise InputError(
            f"{quoted(text)} is not the address of a scheduler. Write tcp://host:8786, or tls://host:8786 if it "
            "uses TLS.",
            "scheduler",
        )
    return Address(found[1] or "", found[2].strip("[]"), int(found[3]))
