"""The variables of an FMU, from its description. Nothing here runs it."""

import io
import zipfile
import zlib
from functools import lru_cache
from typing import NamedTuple

from tailvine.errors import InputError

_MOST_BYTES, _MOST_UNPACKED = 100_000_000, 4_000_000_000
_NUMERIC = ("Real", "Integer", "Float", "Int", "UInt")


class Variable(NamedTuple):
    name: str
    settable: bool
    is_output: bool
    unit: str


@lru_cache(maxsize=2)
def variables(raw: bytes) -> dict[str, Variable]:
    """The numeric ones, of FMI 1, 2 or 3."""
    from defusedxml import ElementTree

    try:
        with (
            zipfile.ZipFile(io.BytesIO(raw)) as archive,
            archive.open("modelDescription.xml") as member,
        ):
            if sum(info.file_size for info in archive.infolist()) > _MOST_UNPACKED:
                raise ValueError
            root = ElementTree.fromstring(member.read(_MOST_BYTES))
    except (
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        ValueError,
        SyntaxError,
        RuntimeError,
        EOFError,
    ):
        raise InputError(
            "This is not an FMU: it needs a modelDescription.xml, and may unpack to 4 GB. Export it again.",
            "fmu",
        ) from None
    found = {}
    for element in root.iterfind("ModelVariables/*"):
        typed = element[0] if element.tag == "ScalarVariable" and len(element) else element
        if typed.tag.startswith(_NUMERIC):
            name, causality = element.get("name", ""), element.get("causality")
            settable = (
                causality in ("input", "parameter") or element.get("variability") == "parameter"
            )
            found[name] = Variable(name, settable, causality == "output", typed.get("unit", ""))
    return found
