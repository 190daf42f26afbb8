"""Text from a solver's bytes. On Windows, lines of UTF-16 may lack their mark, or alternate with others."""

import codecs
import re
from contextlib import suppress

# What is all but impossible in binary data, and what in wide text.
_SIGN_OF_WIDE = re.compile(rb"(?:[\t\n\r -~]\0){2}(?:(?:[\t\n\r -~]\0){2}|\Z)|\r\0\n\0")
_SIGN_OF_PLAIN = re.compile(rb"\r\n|\d[.\d]\d|[ =]\d(?!\0)")
_LINE_END = re.compile(rb"\r\n|\n\0")


def text_of(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", "replace").replace("\ufeff", "")
    if raw.startswith(codecs.BOM_UTF16_BE) or _is_big_endian(raw):
        return raw.decode("utf-16-be", "replace").replace("\ufeff", "")
    if wide_encoding(raw) == "utf-16-le" and not _SIGN_OF_PLAIN.search(raw):
        return raw.decode("utf-16-le").replace("\ufeff", "")
    # Three zero bytes are padding or binary numbers, which may lie between plain lines.
    if not raw.startswith(codecs.BOM_UTF16_LE) and (
        b"\0" not in raw or b"\0\0\0" in raw or not _SIGN_OF_WIDE.search(raw)
    ):
        return _narrow(raw)
    ends = [found.end() for found in _LINE_END.finditer(raw)]
    lines = (raw[start:end] for start, end in zip([0, *ends], [*ends, None], strict=True))
    return "".join(map(_mixed, lines)).replace("\ufeff", "")


def wide_encoding(raw: bytes) -> str | None:
    """That of a file which is UTF-16 throughout. It keeps a byte-order mark as a character."""
    for name, start in (
        ("utf-16-le", rb"\xff\xfe|[^\0]\0[^\0]\0"),
        ("utf-16-be", rb"\xfe\xff|\0[^\0]\0[^\0]"),
    ):
        with suppress(UnicodeDecodeError):
            if re.match(start, raw) and "\0" not in raw.decode(name):
                return name
    return None


def _is_big_endian(raw: bytes) -> bool:
    """By its start, or by its end, since a log is cut at the start."""
    last = raw[-400:]
    by_end = (
        len(raw) % 2 == 0
        and re.search(rb"\0[^\0]\0[^\0]\Z", last) is not None
        and last[::2].count(0) > last[1::2].count(0)
        and b"\0\0\0" not in raw
    )
    return (by_end or wide_encoding(raw) == "utf-16-be") and b"\r\n" not in raw


def _narrow(raw: bytes) -> str:
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def _mixed(line: bytes) -> str:
    """Up to the end of a wide line or of a plain one. Plain text may stand before or after the wide."""
    last_zero = line.rfind(0)
    if line.endswith(b"\n") and not line.endswith(b"\0\n"):
        return _mixed(line[: last_zero + 1]) + _narrow(line[last_zero + 1 :])
    if last_zero < 0 and (line.isascii() or len(line) % 2 or b"\n" in line[1::2]):
        return _narrow(line)
    start = _start_of_wide(line)
    wide = line[start:] + b"\0" * ((len(line) - start) % 2)
    return _narrow(line[:start]) + wide.decode("utf-16-le", "replace")


def _start_of_wide(line: bytes) -> int:
    before = line[: max(line.find(0) - 1, 0)] if 0 in line else line
    if (mark := before.find(codecs.BOM_UTF16_LE)) >= 0:
        return mark
    # Letters such as 上 hold the byte of a line feed, but never at an even distance from the end.
    feeds = (found.end() for found in re.finditer(rb"\n", before))
    start = max((end for end in feeds if (len(line) - end) % 2 == 0), default=0)
    uneven = (len(line) - start) % 2
    labelled = before.endswith((b"=", b":", b"= ", b": "))
    if re.fullmatch(rb"[\t\n -~]+", before[start:]) and (uneven or labelled):
        return len(before)
    # The end of a log may begin in the middle of a letter.
    return start + (uneven and line.endswith(b"\0"))
