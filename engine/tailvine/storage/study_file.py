"""Studies as TOML files."""

import os
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomli_w

from tailvine.errors import InputError, quoted
from tailvine.numerics.frozen import thawed
from tailvine.storage.decoding import marked_encoding
from tailvine.storage.files import StrPath, read_start, replacing
from tailvine.storage.plain_data import TOO_DEEP, check_plain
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
_LISTS_OF_TABLES = ("inputs", "correlations", "pairs", "analyses")


def read_study_data(path: StrPath) -> dict[str, Any]:
    """The file's tables, in a format that this version reads but not checked further."""
    raw = read_start(path, MOST_BYTES + 1)
    try:
        if len(raw) > MOST_BYTES:
            raise InputError(
                f"A study file may have at most {MOST_BYTES // 10**6} MB. Is this one?"
            )
        return parse_study(_decoded(raw))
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
    return "\n".join(parts)


def write_study_data(data: Mapping[str, Any], path: StrPath) -> None:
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
