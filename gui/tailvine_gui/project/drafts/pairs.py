"""Edits of the stated pairs."""

import math
from collections.abc import Sequence
from typing import Any, Literal

from tailvine import InputError, PairCopula
from tailvine.copulas import FAMILIES
from tailvine.joint import entry_copula
from tailvine.study import MEASURES, is_bare_order, statement_of
from tailvine_gui.project.drafts.draft import Draft, Entry, put

Kind = Literal["free", "known", "independent", "bounded", "measured", "ordered"]

_FIRST_VALUES: dict[Kind, Entry] = {
    "known": {"family": "gaussian", "tau": 0.5},
    "independent": {"family": "independent"},
    "bounded": {"tau_bounds": [-0.5, 0.5]},
    "measured": {"spearman": 0.5},
    "ordered": {"ordered": True},
}
_MIRRORED = {0: 90, 90: 0, 180: 270, 270: 180}


def find_pair(draft: Draft, between: Sequence[str]) -> int | None:
    pairs = draft.get("pairs", ())
    found = [i for i, entry in enumerate(pairs) if set(entry["between"]) == set(between)]
    return min(found, key=lambda i: is_bare_order(pairs[i]), default=None)


def kind_of(entry: Entry | None) -> Kind:
    if entry is None:
        return "free"
    if is_bare_order(entry):
        return "ordered"
    if "family" not in entry and (entry.keys() & set(MEASURES) or "tau_bounds" not in entry):
        return "measured"
    if "tau_bounds" in entry:
        return "bounded"
    return "independent" if entry.get("family") == "independent" else "known"


def state_pair(draft: Draft, between: Sequence[str], kind: Kind, given: Sequence[str] = ()) -> None:
    pairs, index = draft.get("pairs", []), find_pair(draft, between)
    at = len(pairs) if index is None else index
    entry = {"between": list(between), **_FIRST_VALUES.get(kind, {})}
    if kind == "bounded":
        entry["tau_bounds"] = list(entry["tau_bounds"])
    elif kind in ("known", "independent"):
        put(entry, "given", list(given))
    if index is not None and pairs[index].get("ordered") and kind != "free":
        entry |= {"between": pairs[index]["between"], "ordered": True}
    pairs[at : at + 1] = [] if kind == "free" else [entry]
    put(draft, "pairs", pairs)


def copula_of(entry: Entry) -> PairCopula | None:
    try:
        if "spearman" in entry:
            return statement_of(entry, [*entry["between"], *entry.get("given", ())]).copula
        return entry_copula(entry)
    except (InputError, TypeError, ValueError):
        return None


def tau_of(entry: Entry) -> Any:
    copula = copula_of(entry)
    return entry.get("tau", copula and round(copula.tau, 6))


def set_tau(entry: Entry, tau: Any) -> None:
    """The rotation follows the sign, and a second parameter is kept."""
    extra = entry.pop("parameters", [])[1:]
    entry.pop("spearman", None)
    put(entry, "tau", tau)
    if not isinstance(tau, int | float) or not -1 <= tau <= 1:
        # Half-typed text must not cost the degrees of freedom.
        put(entry, "parameters", [0.0, *extra] if extra else None)
        return
    rotation = entry.get("rotation")
    if rotation in _MIRRORED and tau and (tau < 0) != (rotation in (90, 270)):
        put(entry, "rotation", _MIRRORED[rotation] or None)
    family = FAMILIES.get(entry.get("family", ""))
    if extra and family:
        entry.pop("rotation", None)
        entry["parameters"] = [family.values_for_tau(tau)[0], *extra]


def by_parameters(entry: Entry) -> bool:
    """Whether it is a copula that its tau does not name, so that its parameters are edited."""
    family = FAMILIES.get(entry.get("family", ""))
    if family is None or not family.parameters:
        return False
    return not family.tunable or (family.name == "amh" and "parameters" in entry)


def set_family(entry: Entry, name: str) -> None:
    """Keeps tau, which means the same in every family, as far as the family reaches."""
    tau, family = tau_of(entry), FAMILIES[name]
    is_tau = isinstance(tau, int | float) and abs(tau) <= 1
    entry["family"] = name
    entry.pop("parameters", None)
    if family.radially_symmetric:
        entry.pop("rotation", None)
    if family.tunable:
        put(
            entry,
            "parameters",
            [0.0, *extra] if (extra := family.values_for_tau(0.0)[1:]) else None,
        )
        most = math.floor(1000 * family.reach) / 1000
        set_tau(entry, max(min(tau, most), -most) if is_tau else tau)
    else:
        set_tau(entry, tau := (tau or 0.3) if is_tau else 0.3)
        del entry["tau"]
        entry["parameters"] = [float(f"{v:.4g}") for v in family.values_for_tau(min(abs(tau), 0.9))]
        put(entry, "rotation", entry.get("rotation", 90 if tau < 0 else None))


def set_parameter(entry: Entry, position: int, value: Any) -> None:
    count = len(FAMILIES[entry["family"]].parameters)
    entry.pop("tau", None)
    entry["parameters"] = [*entry.get("parameters", ()), *[""] * count][:count]
    entry["parameters"][position] = "" if value is None else value


def set_rotation(entry: Entry, angle: int) -> None:
    if by_parameters(entry):
        entry.pop("tau", None)
    put(entry, "rotation", angle)


def set_second_parameter(entry: Entry, value: Any) -> None:
    tau = tau_of(entry)
    put(entry, "parameters", None if value is None else [0.0, value])
    set_tau(entry, tau)


def set_bound(entry: Entry, side: int, value: Any) -> None:
    entry["tau_bounds"][side] = "" if value is None else value


def measure_of(entry: Entry, key: str) -> list[Any]:
    """One value, the two ends of an interval, or nothing."""
    value = entry.get("tau_bounds" if key == "tau" and "tau_bounds" in entry else key, [])
    return value if isinstance(value, list) else [value]


def set_measure(entry: Entry, key: str, values: Sequence[Any]) -> None:
    """Of a pair whose family is not known."""
    if key == "tau":
        entry.pop("tau", None)
        entry.pop("tau_bounds", None)
        # Bounds on tau alone are another kind of statement; this keeps the form as it is.
        if len(values) > 1 and not entry.keys() & set(MEASURES):
            entry["spearman"] = [-1, 1]
    name = "tau_bounds" if key == "tau" and len(values) > 1 else key
    put(entry, name, values[0] if len(values) == 1 else list(values))


def order_of(draft: Draft, between: Sequence[str]) -> list[str] | None:
    """The lower input, then the upper."""
    entries = (
        e for e in draft.get("pairs", ()) if e.get("ordered") and set(e["between"]) == set(between)
    )
    return next((list(entry["between"]) for entry in entries), None)


def set_order(draft: Draft, between: Sequence[str], order: Sequence[str] | None) -> None:
    own = [entry for entry in draft.get("pairs", ()) if set(entry["between"]) == set(between)]
    pairs = [
        entry for entry in draft.get("pairs", ()) if not (entry in own and is_bare_order(entry))
    ]
    for entry in own:
        entry.pop("ordered", None)
    stated = next((entry for entry in pairs if entry in own), None)
    if order and stated and stated["between"] == list(order):
        stated["ordered"] = True
    elif order:
        pairs.append({"between": list(order), "ordered": True})
    put(draft, "pairs", pairs)
