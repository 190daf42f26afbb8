"""The long parts of a workbook, a batch of items at a time.

openpyxl's streaming reader tells neither what is hidden nor which formulas lack a value, and it
cannot count rows without parsing them.
"""

import codecs
import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from tailvine.storage.decoding import marked_encoding

_CHUNK, _LONGEST_ITEM = 1 << 18, 20_000_000


class Part:
    """The `item`s in the last of `nesting`, which leads down from the root. Damage raises."""

    def __init__(self, archive: ZipFile, member: str, nesting: tuple[str, ...], item: str) -> None:
        self._archive, self._member = archive, member
        start, chunks = b"", self._chunks()
        inner = re.compile(rb"<(\w+:|)%b\b[^>]*>" % nesting[-1].encode())
        while not (found := inner.search(start)):
            start = _joined(start, next(chunks, b""))
        self.prefix, self._skipped = found[1], found.end()
        self._is_empty = found[0].endswith(b"/>")
        ends = [b"</%b%b>" % (self.prefix, name.encode()) for name in nesting[::-1]]
        # What stands before the root is dropped, so no entity can be declared.
        self._opening = start[start.index(b"<" + self.prefix + nesting[0].encode()) : found.end()]
        self._closing, self._last = b"".join(ends[self._is_empty :]), ends[0][:-1]
        self.item_end = b"</%b%b>" % (self.prefix, item.encode())
        self.root = self.parsed(b"")
        self.namespace = self.root.tag[: self.root.tag.find("}") + 1]

    def batches(self) -> Iterator[bytes]:
        """Each holds whole items."""
        if self._is_empty:
            return
        rest, skipped = b"", self._skipped
        for chunk in self._chunks():
            rest, skipped = _joined(rest, chunk)[skipped:], max(skipped - len(chunk), 0)
            batch, end, rest = rest.rpartition(self.item_end)
            if end:
                yield batch + end
            if self._last in rest:
                yield rest[: rest.index(self._last)]
                return
        raise ValueError("the part is cut short")

    def parsed(self, batch: bytes) -> Element:
        """The root, with only these items."""
        return fromstring(self._opening + batch + self._closing)

    def _chunks(self) -> Iterator[bytes]:
        with self._archive.open(self._member) as stream:
            chunk = stream.read(_CHUNK)
            encoding = marked_encoding(chunk)
            decode = codecs.getincrementaldecoder(encoding)().decode
            while chunk:
                yield chunk if encoding == "utf-8-sig" else decode(chunk).encode()
                chunk = stream.read(_CHUNK)


def _joined(start: bytes, more: bytes) -> bytes:
    if not more or len(start) > _LONGEST_ITEM:
        raise ValueError("an element does not end")
    return start + more


def text_of(item: Element, namespace: str) -> str:
    """Plain or in formatted runs, and without its phonetic guide."""
    runs = (item, *item.findall(f"{namespace}r"))
    return "".join(run.findtext(f"{namespace}t") or "" for run in runs)


class SharedTexts:
    """The texts that cells refer to by number. A batch is parsed when it is first needed."""

    def __init__(self, archive: ZipFile, member: str) -> None:
        self._part = Part(archive, member, ("sst",), "si")
        self._batches = list(self._part.batches())
        item = re.compile(rb"<%bsi\b" % self._part.prefix)
        self._starts = [0, *accumulate(len(item.findall(batch)) for batch in self._batches)]
        self._texts: dict[int, list[str]] = {}

    def __getitem__(self, number: int) -> str:
        batch = bisect_right(self._starts, number) - 1
        if batch not in self._texts:
            items = self._part.parsed(self._batches[batch])
            self._texts[batch] = [text_of(item, self._part.namespace) for item in items]
        return self._texts[batch][number - self._starts[batch]]
