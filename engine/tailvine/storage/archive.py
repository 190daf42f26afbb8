"""The container of a project: a zip whose manifest has the format and a checksum of each member."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tailvine.errors import InputError, quoted
from tailvine.held_files import open_patiently
from tailvine.storage.files import StrPath, file_error, replacing
from tailvine.storage.plain_data import check_plain
from tailvine.version import __version__

# Each format has only added members, so the earlier ones need no migration.
FORMAT = 3
KIND = "tailvine project"
MANIFEST = "manifest.json"
MOST_BYTES = 1_000_000_000
MOST_JSON_BYTES = 32_000_000
MOST_MEMBERS = 50_000


class Damage(Exception):
    """Says what is wrong inside a file."""


def json_bytes(value: Any) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False).encode(
        errors="backslashreplace"
    )


def json_value(name: str, raw: bytes) -> Any:
    def refuse(constant: str) -> None:
        raise ValueError(constant)

    try:
        value = json.loads(raw, parse_constant=refuse)
        check_plain(value)
    except (ValueError, RecursionError):
        raise Damage(f"{quoted(name)} is not plain JSON") from None
    return value


def write_archive(path: StrPath, members: Mapping[str, bytes]) -> None:
    manifest = {
        "kind": KIND,
        "format": FORMAT,
        "written_by": __version__,
        "sha256": {name: hashlib.sha256(raw).hexdigest() for name, raw in members.items()},
    }
    contents = {MANIFEST: json_bytes(manifest), **members}
    # What could not be opened again must not replace what can.
    _check_sizes(path, {name: len(raw) for name, raw in contents.items()}, "Delete some runs.")
    with replacing(path) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, raw in contents.items():
            archive.writestr(name, raw)


def read_archive(path: StrPath) -> dict[str, bytes]:
    mend = "Tailvine does not write such a file; check where it came from."
    try:
        stream = open_patiently(Path(path))
    except OSError as error:
        raise file_error("read", path, error) from None
    with stream:
        _check_sizes(path, {"": stream.seek(0, 2)}, mend)
        try:
            with zipfile.ZipFile(stream) as archive:
                _check_sizes(path, {i.filename: i.file_size for i in archive.infolist()}, mend)
                return _verified_members(path, archive)
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
            raise Damage("it is not a whole zip archive") from None


def _verified_members(path: StrPath, archive: zipfile.ZipFile) -> dict[str, bytes]:
    def read(name: str) -> bytes:
        try:
            info = archive.getinfo(name)
        except KeyError:
            raise Damage(f"{quoted(name)} is missing") from None
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Damage(f"{quoted(name)} is packed in an unknown way")
        # Asking for the declared size keeps a member that lies about it from filling the memory.
        with archive.open(info) as member:
            return member.read(info.file_size)

    manifest = json_value(MANIFEST, read(MANIFEST))
    if not isinstance(manifest, dict) or manifest.get("kind") != KIND:
        raise Damage("its manifest is not that of a project")
    version, checksums = manifest.get("format"), manifest.get("sha256")
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{path} has project format {version}, and this version of Tailvine reads format "
            f"{FORMAT}. Open it with a newer Tailvine. The file was not changed."
        )
    if type(version) is not int or version < 1 or not isinstance(checksums, dict):
        raise Damage("its manifest is incomplete")
    if unlisted := [
        n for n in archive.namelist() if n.endswith("/run.json") and n not in checksums
    ]:
        raise Damage(f"{quoted(unlisted[0])} was added, or struck from the manifest")
    members = {name: read(name) for name in checksums}
    for name, raw in members.items():
        if hashlib.sha256(raw).hexdigest() != checksums[name]:
            raise Damage(f"{quoted(name)} was altered, and does not match its checksum")
    return members


def _check_sizes(path: StrPath, sizes: Mapping[str, int], mend: str) -> None:
    largest_json = max((size for name, size in sizes.items() if name.endswith(".json")), default=0)
    if (
        len(sizes) > MOST_MEMBERS
        or sum(sizes.values()) > MOST_BYTES
        or largest_json > MOST_JSON_BYTES
    ):
        raise InputError(
            f"{path} is too large: a project may hold {MOST_BYTES // 10**6:,} MB in {MOST_MEMBERS:,} "
            f"parts, and {MOST_JSON_BYTES // 10**6} MB of JSON in one. {mend} The file was not changed."
        )
