"""Copies the files that a model needs into its study, so that the study is whole by itself."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from tailvine.errors import InputError, quoted
from tailvine.simulators.files import MOST_BYTES, MOST_FILES, bytes_of, entry_of, too_large
from tailvine.simulators.python_source import mentioned


def with_files(data: Mapping[str, Any], folder: Path) -> Mapping[str, Any]:
    """Names are relative to `folder`. What is wrong or missing is left for the review to name."""
    model, present = data.get("model"), data.get("files", {})
    if not (isinstance(model, Mapping) and isinstance(present, Mapping)):
        return data
    command = model.get("command") if isinstance(model.get("command"), Mapping) else {}
    assert command is not None
    written = {
        o.get("file")
        for o in _listed(model.get("outputs"), Mapping)
        if isinstance(o.get("file"), str)
    }
    reference = model.get("python")
    names = [
        *_listed(
            [
                reference.rpartition(":")[0] if isinstance(reference, str) else None,
                model.get("fmu"),
            ],
            str,
        ),
        *_listed(model.get("files"), str),
        *_listed(command.get("templates"), str),
        *(
            a
            for a in _listed(command.get("arguments"), str)
            if not Path(a).is_absolute() and a not in written
        ),
    ]
    for name, entry in present.items():
        if _differs(folder / name, entry):
            raise InputError(
                f"The study holds {quoted(name)} in its [files] table, and a different file of that name lies "
                "beside it. Remove the one that is out of date."
            )
    files = gathered([name for name in names if name not in present], folder, {*present, *written})
    return {**data, "files": {**present, **files}} if files else data


def gathered(names: list[str], folder: Path, left_out: set[str]) -> dict[str, Any]:
    """These files, and those beside a Python file that it imports or names."""
    files, size, waiting = dict[str, Any](), 0, list(names)
    seen = {posixpath.normpath(name) for name in left_out - set(names)}
    while waiting:
        name = waiting.pop(0)
        if posixpath.normpath(name) in seen or not _is_file(folder / name):
            continue
        seen.add(posixpath.normpath(name))
        size += (folder / name).stat().st_size
        if size > MOST_BYTES or len(files) >= MOST_FILES:
            raise too_large()
        try:
            raw = (folder / name).read_bytes()
        except OSError as error:
            raise InputError(f"Cannot read {folder / name}: {error.strerror}.", "files") from None
        files[name] = entry_of(raw)
        if name.endswith(".py"):
            waiting += _neighbours(name, raw, folder)
        elif name.endswith((".sh", ".bat", ".cmd")):
            # Only scripts: a data file that it names may be an output left by an earlier run.
            words = re.findall(
                r"[\w./-]+\.(?:awk|sh|py|pl|sed|bat)\b", raw.decode(errors="replace")
            )
            waiting += [word for word in words if not word.startswith(("/", ".."))]
    return files


def _neighbours(name: str, source: bytes, folder: Path) -> Iterator[str]:
    beside, (modules, texts) = posixpath.dirname(name.replace("\\", "/")), mentioned(source)
    for module in modules:
        yield posixpath.join(beside, f"{module}.py")
        if (package := folder / beside / module).is_dir():
            inner = sorted(
                path.relative_to(folder / beside).as_posix() for path in package.rglob("*.py")
            )
            yield from (posixpath.join(beside, own) for own in inner)
    for text in texts:
        if (
            not Path(text).is_absolute()
            and ".." not in text
            and not text.endswith((".toml", ".tailvine"))
        ):
            yield posixpath.join(beside, text)
            if re.fullmatch(r"[\w /.-]*\*[\w.-]*\.\w+", text):
                matches = sorted(
                    path.relative_to(folder / beside) for path in (folder / beside).glob(text)
                )
                yield from (posixpath.join(beside, own.as_posix()) for own in matches)


def _differs(path: Path, entry: Any) -> bool:
    try:
        if not _is_file(path) or path.stat().st_size > MOST_BYTES:
            return False
        return path.read_bytes().replace(b"\r", b"") != bytes_of(entry).replace(b"\r", b"")
    except (OSError, KeyError, TypeError, ValueError):
        return False


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _listed(value: Any, kind: type) -> list[Any]:
    return (
        [own for own in value if isinstance(own, kind)] if isinstance(value, list | tuple) else []
    )
