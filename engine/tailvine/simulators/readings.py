"""Finds a value in what a solver wrote."""

import csv
import io
import json
import re
from collections.abc import Mapping
from typing import Any

from tailvine.errors import InputError, quoted, suggest
from tailvine.simulators.encodings import text_of

Rule = Mapping[str, Any]


def _numbers(mark: str) -> re.Pattern[str]:
    """Fortran's ways included: a D for E, no letter before three digits, and stars for an overflow."""
    point = re.escape(mark)
    exponent = rf"(?:[eEdDqQ][-+]?\d+|[ED] \d\d(?![\d{point}])|[-+]\d{{3}}(?![\d{point}]))?"
    # Not within a word such as x12, though a sign may follow the number before it directly.
    start = rf"(?:(?<!\w)(?<!\d{point})|(?=[-+]))"
    decimal = rf"(?:\d+{point}\d*|{point}\d+){exponent}|\d+(?:[eEdD][-+]?\d+)?"
    return re.compile(
        rf"{start}[-+]?(?:\d[.,]#\w+|{decimal}|(?i:nan|inf(?:inity)?|n/?a|null|none)\b)|(?<!\S)\*{{5,}}(?!\S)"
    )


_NUMBERS = {mark: _numbers(mark) for mark in ".,"}


def decoded(raw: bytes) -> str:
    text = re.sub(r"\x1b\[[\d;]*[A-Za-z]", "", text_of(raw))  # A terminal's colours.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("−", "-")


def read_value(text: str, rule: Rule) -> float:
    """Raises an InputError that says what is missing."""
    if "json" in rule:
        word = _from_json(text, rule["json"])
    elif "csv" in rule:
        word = _from_csv(text, rule)
    elif "regex" in rule:
        matches = list(re.finditer(rule["regex"], text, re.MULTILINE))
        if not matches:
            raise InputError(f"nothing matches {quoted(rule['regex'])}")
        found = matches[0 if rule.get("occurrence") == "first" else -1]
        word = found[group := 1 if found.re.groups else 0] or ""
        _check_unbroken(text, *found.span(group))
    else:
        word = _from_line(text, rule)
    return _number(word.strip(), rule.get("decimal", ".")) * rule.get("factor", 1.0)


def _number(word: str, mark: str) -> float:
    if not _NUMBERS[mark].fullmatch(word) or re.search(r"(?i)[*n#]", word):
        hint = '; for a decimal comma set decimal = ","' * bool(
            _NUMBERS[","].fullmatch(word) and "," in word
        )
        raise InputError(f"{quoted(word)} is not a finite number{hint}")
    plain = re.sub(r"[dDqQ]", "e", word.replace(",", ".").replace(" ", ""))
    return float(re.sub(r"(?<=[\d.])(?=[-+])", "e", plain))


def _from_line(text: str, rule: Rule) -> str:
    if anchor := rule.get("anchor"):
        at = text.find(anchor) if rule.get("occurrence") == "first" else text.rfind(anchor)
        if at < 0:
            raise InputError(f"the text {quoted(anchor)} is not there")
        lines = text[at + len(anchor) :].split("\n", rule.get("line", 0) + 1)
        number = rule.get("line", 0)
    else:
        lines, number = text.rstrip().split("\n"), rule.get("line", -1)
        number -= number > 0
    if not -len(lines) <= number < len(lines):
        raise InputError("it ends before that line")
    line, column, mark = lines[number], rule.get("column", 1), rule.get("decimal", ".")
    found = list(_NUMBERS[mark].finditer(line))
    if len(found) < abs(column):
        raise InputError(f"the line {quoted(line.strip())} has no number {column}")
    if "decimal" not in rule and re.search(r"\d,\d", line) and not re.search(r"\d\.\d", line):
        raise InputError(
            f'the comma in {quoted(line.strip())} may be a decimal one; set decimal = "," or "."'
        )
    _check_whole(line, picked := found[column - (column > 0)], mark)
    _check_unbroken(line, *picked.span())
    return picked[0]


def _check_unbroken(text: str, start: int, end: int) -> None:
    """In wide text that was not recognised, each digit of a number stands alone."""
    if end - start == 1 and (
        re.match(r"\0{1,3}[\d.,eE](\0|$)", text[end : end + 5])
        or re.search(r"[-+\d.,eE]\0{1,3}$", text[max(start - 4, 0) : start])
    ):
        raise InputError(
            f"{quoted(text[start:end])} may be only a part of a number with NUL bytes in it; "
            "let the solver write UTF-8 or UTF-16"
        )


def _check_whole(line: str, number: re.Match[str], mark: str) -> None:
    """It may be only a part of what the solver meant."""
    before, after = line[: number.start()], line[number.end() :]
    grouped = r"(?<![\d.,])\d{1,3}(,\d{3})+\.\d+(?![\d,])" if mark == "." else r"\d+(\.\d+)+(,\d+)?"
    if (
        any(
            own.start() < number.end() and number.start() < own.end()
            for own in re.finditer(grouped, line)
        )
        or re.search(r"(^|[=:])\s*-\s+$", before)
        or re.match(r"[eED][-+]?\s*$", after)
    ):
        raise InputError(
            f"{quoted(number[0])} may be only a part of a number in {quoted(line.strip())}"
        )


def _from_csv(text: str, rule: Rule) -> str:
    text = (
        re.sub(r"(?m)^#.*\n", "", text)
        if not re.match(rf"#.*{re.escape(rule['csv'])}", text)
        else text[1:]
    )
    first = text.lstrip().partition("\n")[0]
    usual = ";" if rule.get("decimal") == "," else ","
    separator = next((mark for mark in f"\t;{usual}" if mark in first), usual)
    try:
        header, *rows = (
            row
            for row in csv.reader(io.StringIO(text), delimiter=separator)
            if "".join(row).strip()
        )
    except (ValueError, csv.Error):
        raise InputError("it is not a table") from None
    names, row = [name.strip() for name in header], rule.get("row", -1)
    if rule["csv"] not in names:
        raise InputError(
            f"it has no column {quoted(rule['csv'])}. {suggest(rule['csv'], names)}".rstrip(". ")
        )
    if len(rows) < abs(row):
        raise InputError(f"it has no row {row}")
    cells = rows[row - (row > 0)]
    if len(cells) <= names.index(rule["csv"]) or any(map(str.strip, cells[len(names) :])):
        raise InputError("that row has more or fewer cells than the header")
    return cells[names.index(rule["csv"])]


def _from_json(text: str, path: str) -> str:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("it is not JSON") from None
    steps = [path] if isinstance(value, dict) and path in value else re.findall(r"[^.\[\]]+", path)
    for step in steps:
        try:
            value = value[int(step) if isinstance(value, list) else step]
        except (LookupError, TypeError, ValueError):
            raise InputError(f"it has no {quoted(step)}") from None
    return str(value)


def rule_at(text: str, offset: int) -> dict[str, Any] | None:
    """A rule that reads the number at this place, by the nearest words before it. None if there is no number."""
    start = text.rfind("\n", 0, offset) + 1
    line = text[start:].partition("\n")[0]
    comma = re.search(r"\d,\d", line) and not re.search(r"\d\.\d", line)
    numbers = _NUMBERS["," if comma else "."]
    picked = next(
        (n for n in numbers.finditer(line) if n.start() <= offset - start <= n.end()), None
    )
    if picked is None:
        return None
    at, own = start + picked.start(), {"decimal": ","} if comma else {}
    # Numbers change from run to run, so an anchor is a stretch of words between them.
    blanked = numbers.sub(lambda found: "\n" * len(found[0]), text[: at + len(picked[0])])
    for words in list(re.finditer(r"[^\W\d][^\n]*\S|[^\W\d]", blanked))[:-200:-1]:
        anchor = words[0][-60:].strip()
        for occurrence, found in (
            ({}, text.rfind(anchor)),
            ({"occurrence": "first"}, text.find(anchor)),
        ):
            if found + len(anchor) == words.end():
                before = text[max(words.end(), start) : at]
                place = {
                    "line": text.count("\n", words.end(), at),
                    "column": len(numbers.findall(before)) + 1,
                }
                return {"anchor": anchor, **place, **occurrence, **own}
    return {
        "line": text.count("\n", 0, at) + 1,
        "column": len(numbers.findall(text[start:at])) + 1,
        **own,
    }
