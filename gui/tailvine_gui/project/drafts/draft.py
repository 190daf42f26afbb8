"""An empty draft, and what the pages may assume of any draft."""

from collections.abc import Iterable, Mapping
from typing import Any

from tailvine.numerics import thawed
from tailvine.study import FORMAT, KINDS

Draft = dict[str, Any]
Entry = dict[str, Any]

SECTIONS = ("inputs", "pairs", "correlations", "analyses")


def empty_draft() -> Draft:
    search = {"name": "ladder", "method": "ladder"}
    return {
        "format": FORMAT,
        "title": "",
        "model": {"formula": ""},
        "inputs": [],
        "analyses": [search],
    }


def with_model(study: Mapping[str, Any]) -> Draft:
    """A fit writes a study without one."""
    return {"model": {"formula": ""}, **thawed(study)}


def is_editable(draft: Mapping[str, Any]) -> bool:
    """Whether its tables have the shape that the pages rely on. Their values may still be wrong."""

    def has_text(table: Any, *keys: str) -> bool:
        return isinstance(table, dict) and all(isinstance(table.get(key), str) for key in keys)

    def has_lists(table: Any, *keys: str) -> bool:
        return isinstance(table, dict) and all(isinstance(table.get(key), list) for key in keys)

    inputs, pairs, matrices, analyses = sections = [draft.get(section, []) for section in SECTIONS]
    return (
        all(isinstance(section, list) for section in sections)
        and _model_is_editable(draft.get("model"), draft.get("files", {}))
        and ("limit" not in draft or has_text(draft["limit"], "failure"))
        and all(has_text(entry, "name", "distribution") for entry in inputs)
        and all(has_text(entry, "name") for entry in analyses)
        and isinstance(draft.get("counts", []), list)
        and all(
            has_text(entry, "name") and isinstance(entry.get("inputs", []), list)
            for entry in draft.get("counts", ())
        )
        and isinstance(draft.get("groups", []), list)
        and all(
            has_lists(entry, "inputs") and all(isinstance(name, str) for name in entry["inputs"])
            for entry in draft.get("groups", ())
        )
        and all(has_lists(entry, "between") for entry in pairs)
        and all(has_lists(entry, "inputs", "matrix") for entry in matrices)
    )


def _model_is_editable(model: Any, files: Any) -> bool:
    def holds(table: Any, key: str, kind: type, inner: type = object) -> bool:
        value = table.get(key, kind())
        return isinstance(value, kind) and (
            kind is not list or all(isinstance(own, inner) for own in table.get(key, ()))
        )

    if (
        not isinstance(model, dict)
        or len(model.keys() & set(KINDS)) != 1
        or not isinstance(files, dict)
    ):
        return False
    command = model.get("command", {})
    return (
        all(holds(model, key, str) for key in ("formula", "python", "fmu"))
        and all(holds(model, key, dict) for key in ("command", "variables"))
        and holds(model, "files", list)
        and holds(model, "outputs", list, dict)
        and all(
            isinstance(own.get("name"), str) and holds(own, "limit", dict)
            for own in model.get("outputs", ())
        )
        and all(holds(command, key, list, str) for key in ("arguments", "templates"))
        and holds(command, "tokens", list, dict)
        and holds(command, "environment", dict)
    )


def put(table: dict[str, Any], key: str, value: Any) -> None:
    """An empty value removes the key, so that its default applies."""
    if value is None or value in ("", []):
        table.pop(key, None)
    else:
        table[key] = value


def unused_name(stem: str, taken: Iterable[str], separator: str = " ") -> str:
    names = set(taken)
    numbered = (f"{stem}{separator}{number}" for number in range(2, len(names) + 3))
    return stem if stem not in names else next(name for name in numbered if name not in names)
