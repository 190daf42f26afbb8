"""Studies as TOML files."""

import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from tailvine.errors import InputError, quoted
from tailvine.numerics.frozen import thawed
from tailvine.simulators.files import Files, bytes_of, place_of
from tailvine.storage.decoding import marked_encoding
from tailvine.storage.files import StrPath, read_start, replacing
from tailvine.storage.plain_data import TOO_DEEP, check_plain
from tailvine.study.gathering import with_files
from tailvine.study.review import check_format

MOST_BYTES = 4_000_000

# The TOML parser takes quadratic time over a key with very many dots.
_ENDLESS_KEY = re.compile(r"""(?:^|[{,])[ \t\[]*+(?:[\w"'-]++[ \t]*+\.[ \t]*+){32}""", re.MULTILINE)
_MENDS = (
    (r"[“”„‘’]", 'Use straight quotes (").'),
    (r"=\s*[-+]?\d+,\d", "Write decimals with a point, and no thousands separators."),
    (r"=\s*[-+]?(\.\d|\d+\.(?!\d))", "Write a digit on both sides of the point, as in 0.5."),
    (r"[\u00a0\u202f\u200b−]", "Retype its spaces and minus signs; one is a look-alike."),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", "Put text in quotes."),
)
_TABLES = ("model", "limit")
_LISTS_OF_TABLES = ("inputs", "counts", "groups", "correlations", "pairs", "analyses")


def read_study_data(path: StrPath) -> dict[str, Any]:
    """The file's tables and its model's files, in a format that this version reads but not checked further."""
    raw = read_start(path, MOST_BYTES + 1)
    try:
        if len(raw) > MOST_BYTES:
            raise InputError(
                f"A study file may have at most {MOST_BYTES // 10**6} MB. Is this one?"
            )
        return dict(with_files(parse_study(_decoded(raw)), Path(path).parent))
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def parse_study(text: str) -> dict[str, Any]:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        if _ENDLESS_KEY.search(text):
            raise RecursionError
        data = tomllib.loads(text)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError as error:
        raise InputError(_syntax_message(text, str(error))) from None
    check_plain(data)
    check_format(data)
    return data


def study_text(data: Mapping[str, Any]) -> str:
    """TOML with one heading for each input, pair and analysis, as people write it."""
    plain = thawed(data)
    files = plain.pop("files", None)
    top = {key: value for key, value in plain.items() if key not in _TABLES + _LISTS_OF_TABLES}
    parts = [_table_text(top)]
    parts += [
        f"[{key}]\n{_table_text(plain[key])}" for key in _TABLES if plain.get(key) is not None
    ]
    parts += [
        f"[[{key}]]\n{_table_text(entry)}"
        for key in _LISTS_OF_TABLES
        for entry in plain.get(key, ())
    ]
    return "\n".join([*parts, files_text(files)] if files else parts)


def files_text(files: Files) -> str:
    def value(entry: Any) -> str:
        # A multi-line string would lose a file's carriage returns.
        return (
            tomli_w.dumps({"v": entry})[4:-1]
            if isinstance(entry, str) and "\r" in entry
            else _value_text(entry)
        )

    return "[files]\n" + "".join(
        f"{tomli_w.dumps({name: 0})[:-5]} = {value(entry)}\n" for name, entry in files.items()
    )


def write_study_data(data: Mapping[str, Any], path: StrPath) -> None:
    """Small files of the model go inside it. The others go beside it, but replace nothing."""
    inside, beside, room = {}, {}, MOST_BYTES // 4
    for name, entry in data.get("files", {}).items():
        raw, target = bytes_of(entry), Path(path).parent / name
        there = target.is_file() and read_start(target, len(raw) + 1) == raw
        if len(raw) <= room and not target.exists():
            inside[name], room = entry, room - len(raw)
            continue
        if not there and (target.exists() or place_of(name) != name):
            raise InputError(
                f"The model's file {target} would replace another, or lie elsewhere. Choose an empty folder."
            )
        beside[name] = None if there else raw
    for name, own in beside.items():
        if own is not None:
            with suppress(OSError):
                (Path(path).parent / name).parent.mkdir(parents=True, exist_ok=True)
            with replacing(Path(path).parent / name) as stream:
                stream.write(own)
    if beside:
        data = {
            **data,
            "files": inside,
            "model": {
                **data["model"],
                "files": list(dict.fromkeys([*data["model"].get("files", ()), *beside])),
            },
        }
    with replacing(path) as stream:
        stream.write(study_text(data).encode())


def _table_text(table: Mapping[str, Any]) -> str:
    return "".join(
        f"{tomli_w.dumps({key: 0}).removesuffix(' = 0' + chr(10))} = {_value_text(value)}\n"
        for key, value in table.items()
        if value is not None
    )


def _value_text(value: Any) -> str:
    if isinstance(value, list):
        return "[" + ", ".join(map(_value_text, value)) + "]"
    if isinstance(value, dict):
        return "{ " + ", ".join(_table_text({k: v}).rstrip("\n") for k, v in value.items()) + " }"
    return (
        tomli_w.dumps({"v": value}, multiline_strings=True).removeprefix("v = ").removesuffix("\n")
    )


def _decoded(raw: bytes) -> str:
    try:
        return raw.decode(marked_encoding(raw))
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} has a character that is not UTF-8 text. If this is a study, save it as "
            "UTF-8 in your editor."
        ) from None


def _syntax_message(text: str, error: str) -> str:
    found = re.search(r"\(at line (\d+), column (\d+)\)", error)
    if not found:
        return f"This is not valid TOML: {error[:200]}. Look for a quote or bracket left open."
    line = text.split("\n")[int(found[1]) - 1]
    mend = next(
        (mend for pattern, mend in _MENDS if re.search(pattern, line[:500])), "Correct that line."
    )
    reason = error[: found.start()].strip()[:200]
    return f"Line {found[1]}, character {found[2]}: {reason}, in {quoted(line.strip())}. {mend}"
