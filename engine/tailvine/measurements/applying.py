"""Puts fitted inputs and pairs into a study's data, and keeps all that they do not speak of."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any
from unicodedata import normalize

from tailvine.errors import InputError
from tailvine.measurements.across_groups import Entry, within_groups
from tailvine.measurements.remarks import listed
from tailvine.models.formula import formula_inputs
from tailvine.numerics.frozen import thawed


def with_entries(
    data: Mapping[str, Any],
    inputs: Sequence[Entry],
    pairs: Sequence[Entry],
    groups: Sequence[set[str]],
    spans: Mapping[str, Sequence[float]],
) -> dict[str, Any]:
    """What was stated between two members of a group gives way to `pairs`.

    Those `groups` are the columns that were fitted together. The study's own groups stay.
    `spans` has each column's lowest and highest value.
    """
    study, fitted = thawed(data), {entry["name"]: entry for entry in inputs}
    merged = [
        _merged(old, fitted.pop(old["name"], None), spans.get(old["name"], ()))
        for old in study.get("inputs", ())
    ]
    kept = [
        pair
        for pair in study.get("pairs", ())
        if not any(
            set(pair["between"]) <= g for g in ([set(spans)] if _was_fitted(pair) else groups)
        )
    ]
    matrices = [_without(entry, groups) for entry in study.get("correlations", ())]
    sections = {
        "inputs": [*merged, *fitted.values()],
        "correlations": [entry for entry in matrices if len(entry["inputs"]) > 1],
        "pairs": [*within_groups(pairs, study.get("groups", ())), *kept],
    }
    return {key: value for key, value in (study | sections).items() if value or key not in sections}


def _was_fitted(pair: Entry) -> bool:
    """A person states tau or the parameters; a fit writes both. Two fits must not be mixed."""
    return "tau" in pair and ("parameters" in pair or pair.get("family") == "independent")


def unused_columns(data: Mapping[str, Any], names: Sequence[str]) -> list[str]:
    """A sentence if the formula lacks some columns: its own inputs may have stayed as they were."""
    try:
        used = formula_inputs(data["model"]["formula"])
    except (InputError, KeyError, TypeError):
        return []
    unused, unfitted = (
        [n for n in one if n not in other] for one, other in ((names, used), (used, names))
    )
    if not (unused and unfitted):
        return []
    return [
        f"The formula does not use {listed(unused)}, and no column is named {listed(unfitted)}. "
        "If those are the same quantities, rename the columns."
    ]


def _merged(old: Entry, new: Entry | None, span: Sequence[float]) -> Entry:
    """The engineer's own words stay, and so does a truncation, which is knowledge of physics."""
    if new is None:
        return old
    units = [
        normalize("NFKC", str(e.get("unit", ""))).replace(" ", "").replace("^", "")
        for e in (old, new)
    ]
    if all(units) and units[0] != units[1]:
        raise InputError(
            f"{old['name']} is in {old['unit']} in the study, but in {new['unit']} in the table, and "
            "nothing is converted. Convert the table, or change the input's unit and the formula."
        )
    kept = {key: old[key] for key in ("unit", "description", "worse") if old.get(key)}
    cut = old.get("truncate")
    with suppress(TypeError, IndexError):
        # One that the data contradict goes, and so does that of an earlier kernel.
        if cut and cut[0] <= span[0] < span[1] <= cut[1] and "bandwidth" not in old:
            kept |= {} if "truncate" in new else {"truncate": cut}
    return new | kept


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
