"""Puts fitted inputs and pairs into a study's data, and keeps all that they do not speak of."""

from collections.abc import Mapping, Sequence
from typing import Any

from tailvine.numerics.frozen import thawed

Entry = dict[str, Any]


def with_entries(
    data: Mapping[str, Any],
    inputs: Sequence[Entry],
    pairs: Sequence[Entry],
    groups: Sequence[set[str]],
) -> dict[str, Any]:
    """What was stated between two members of a group gives way to `pairs`."""
    study, fitted = thawed(data), {entry["name"]: entry for entry in inputs}
    merged = [_merged(old, fitted.pop(old["name"], None)) for old in study.get("inputs", ())]
    kept = [p for p in study.get("pairs", ()) if not any(set(p["between"]) <= g for g in groups)]
    matrices = [_without(entry, groups) for entry in study.get("correlations", ())]
    sections = {
        "inputs": [*merged, *fitted.values()],
        "correlations": [entry for entry in matrices if len(entry["inputs"]) > 1],
        "pairs": [*pairs, *kept],
    }
    return {key: value for key, value in (study | sections).items() if value or key not in sections}


def _merged(old: Entry, new: Entry | None) -> Entry:
    """The engineer's own words stay, and so does a truncation, which is knowledge of physics."""
    if new is None:
        return old
    keys = ["unit", "description", *["truncate"] * (new["distribution"] != "constant")]
    kept = {key: old[key] for key in keys if old.get(key)}
    # The fitted numbers are in the table's unit.
    return new | kept | {key: new[key] for key in ("unit",) if key in new}


def _without(matrix: Entry, groups: Sequence[set[str]]) -> Entry:
    names = matrix["inputs"]
    leaving = {name for g in groups if len(g.intersection(names)) > 1 for name in g}
    staying = [index for index, name in enumerate(names) if name not in leaving]
    if len(staying) == len(names):
        return matrix
    rows = [row for index, row in enumerate(matrix["matrix"]) if index in staying]
    return matrix | {
        "inputs": [names[index] for index in staying],
        "matrix": [[cell for index, cell in enumerate(row) if index in staying] for row in rows],
    }
