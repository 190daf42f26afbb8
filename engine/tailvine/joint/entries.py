"""Edges written as `[[pairs]]` entries of a study."""

from collections.abc import Mapping, Sequence
from typing import Any

from tailvine.copulas.families import FAMILIES
from tailvine.copulas.pair import PairCopula
from tailvine.joint.ordered.copula import OrderedCopula, ordered_copula
from tailvine.joint.statements import Statement
from tailvine.vines.edge import Edge
from tailvine.wording import plain

Entry = Mapping[str, Any]


def pair_entry(edge: Edge, names: Sequence[str], tie_family: str = "gaussian") -> dict[str, Any]:
    """A tie is written as `tie_family` at tau = +1 or -1, where all families meet."""
    copula = edge.copula
    if isinstance(copula, OrderedCopula):
        return pair_entry(edge._replace(copula=copula.base), names) | {"ordered": True}
    entry: dict[str, Any] = {
        "between": [names[edge.first], names[edge.second]],
        "family": tie_family if copula.is_tie else copula.family,
        "tau": copula.tau,
    }
    # From its tau alone, a negative AMH would be read as a rotated positive one.
    if len(copula.parameters) > 1 or (copula.family == "amh" and copula.parameters[0] < 0):
        entry["parameters"] = list(copula.parameters)
    if copula.rotation:
        entry["rotation"] = copula.rotation
    if edge.given:
        entry["given"] = [names[variable] for variable in edge.given]
    return entry


def entry_copula(entry: Entry) -> PairCopula:
    keys = {key: entry.get(key) for key in ("tau", "parameters", "rotation")}
    return PairCopula(entry.get("family", ""), **keys)


def entry_edge(entry: Entry, names: Sequence[str], orders: Sequence[Statement] = ()) -> Edge:
    """The inverse of `pair_entry`. Without its order's statement, an ordered pair has only its base."""
    first, second = map(names.index, entry["between"])
    given = tuple(sorted(map(names.index, entry.get("given", ()))))
    copula = entry_copula(entry)
    order = next((s.order for s in orders if s[:2] == (first, second)), None)
    return Edge(first, second, ordered_copula(order, copula) if order else copula, given)


def entry_label(entry: Entry) -> str:
    given = " | " + ", ".join(entry["given"]) if entry.get("given") else ""
    return (" ≤ " if entry.get("ordered") else ", ").join(entry["between"]) + given


def entry_family(entry: Entry) -> str:
    if abs(entry["tau"]) == 1:
        return "tied"
    if entry.get("ordered"):
        base = entry_family({**entry, "ordered": False})
        return (
            "ordered, greatest entropy"
            if entry["family"] == "independent"
            else f"ordered, cut from {base}"
        )
    label = FAMILIES[entry["family"]].label
    # The parameters that tau leaves open.
    if values := entry.get("parameters", ())[FAMILIES[entry["family"]].tunable :]:
        label += f" ({', '.join(plain(value, 3) for value in values)})"
    return f"{label} {entry['rotation']}°" if entry.get("rotation") else label
