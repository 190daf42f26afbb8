"""The encoding that a text file marks for itself."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(raw: bytes) -> str:
    """By its byte-order mark, or by the zero bytes of UTF-16 without one; else UTF-8."""
    start = raw[:200]
    even, odd = start[::2].count(0), start[1::2].count(0)
    unmarked = "utf-16-be" if even > odd else "utf-16-le" if odd else "utf-8-sig"
    if max(even, odd) < len(start) / 8:
        unmarked = "utf-8-sig"
    return next((name for mark, name in _MARKS if raw.startswith(mark)), unmarked)
