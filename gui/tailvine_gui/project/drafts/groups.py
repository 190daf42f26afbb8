"""Edits of the groups of inputs."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from tailvine.joint import InputGroup
from tailvine_gui.project.drafts.draft import Draft, Entry, put
from tailvine_gui.project.drafts.pairs import kind_of

REST = "Other inputs"


def groups_in(study: Mapping[str, Any]) -> list[InputGroup]:
    """One for each entry, even a wrong one, so that it can be seen and mended."""
    free = {entry["name"]: index for index, entry in enumerate(study.get("inputs", ()))}
    return [
        InputGroup(
            str(entry.get("name") or f"Group {number}"),
            tuple(sorted(free.pop(name) for name in entry["inputs"] if name in free)),
            entry.get("dependence") == "as_stated",
        )
        for number, entry in enumerate(study.get("groups", ()), start=1)
    ]


def group_of(draft: Draft, name: str) -> int | None:
    groups = enumerate(draft.get("groups", ()))
    return next((index for index, entry in groups if name in entry["inputs"]), None)


def make_group(draft: Draft, names: Sequence[str]) -> None:
    """The inputs leave their former groups. If they already are one, it stays as it is."""
    if any(set(entry["inputs"]) == set(names) for entry in draft.get("groups", ())):
        return
    move_inputs(draft, names, None)
    taken = {group.name for group in groups_in(draft)}
    name = next(own for number in count(1) if (own := f"Group {number}") not in taken)
    draft.setdefault("groups", []).append({"name": name, "inputs": list(names)})


def move_inputs(draft: Draft, names: Sequence[str], target: int | None) -> None:
    """Into the group at `target`, or out of every group. A group that is left empty goes."""
    groups = draft.get("groups", [])
    for index, entry in enumerate(groups):
        if index == target:
            entry["inputs"] += [name for name in names if name not in entry["inputs"]]
        else:
            entry["inputs"] = [name for name in entry["inputs"] if name not in names]
    put(draft, "groups", [entry for entry in groups if entry["inputs"]])


def remove_group(draft: Draft, index: int) -> None:
    del draft["groups"][index]
    put(draft, "groups", draft["groups"])


def split_into_groups(draft: Draft, parts: Sequence[Sequence[str]]) -> None:
    """The last part stays where it is. The pairs that said the parts are independent go."""
    for part in parts[:-1]:
        make_group(draft, part)
    part_of = {name: index for index, part in enumerate(parts) for name in part}

    def is_replaced(entry: Entry) -> bool:
        ends = {part_of.get(name) for name in entry["between"]}
        is_plain = kind_of(entry) == "independent" and not entry.keys() & {"given", "ordered"}
        return is_plain and len(ends) == 2 and None not in ends

    put(draft, "pairs", [entry for entry in draft["pairs"] if not is_replaced(entry)])
