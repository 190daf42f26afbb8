"""Edits of the stated pairs."""

from collections.abc import Sequence
from typing import Any, Literal

from tailvine.analyses.entries import entry_copula
from tailvine.copulas.families import FAMILIES
from tailvine.copulas.pair import PairCopula
from tailvine.errors import InputError
from tailvine_gui.drafts.draft import Draft, Entry, put

Kind = Literal["free", "known", "independent", "bounded"]

_FIRST_VALUES: dict[Kind, Entry] = {
    "known": {"family": "gaussian", "tau": 0.5},
    "independent": {"family": "independent"},
    "bounded": {"tau_bounds": [-0.5, 0.5]},
}
_MIRRORED = {0: 90, 90: 0, 180: 270, 270: 180}


def find_pair(draft: Draft, between: Sequence[str]) -> int | None:
    pairs = draft.get("pairs", ())
    return next((i for i, entry in enumerate(pairs) if set(entry["between"]) == set(between)), None)


def kind_of(entry: Entry | None) -> Kind:
    if entry is None:
        return "free"
    if "tau_bounds" in entry:
        return "bounded"
    return "independent" if entry.get("family") == "independent" else "known"


def state_pair(draft: Draft, between: Sequence[str], kind: Kind, given: Sequence[str] = ()) -> None:
    pairs, index = draft.get("pairs", []), find_pair(draft, between)
    at = len(pairs) if index is None else index
    entry = {"between": list(between), **_FIRST_VALUES.get(kind, {})}
    if kind == "bounded":
        entry["tau_bounds"] = list(entry["tau_bounds"])
    else:
        put(entry, "given", list(given))
    pairs[at : at + 1] = [] if kind == "free" else [entry]
    put(draft, "pairs", pairs)


def copula_of(entry: Entry) -> PairCopula | None:
    try:
        return entry_copula(entry)
    except (InputError, TypeError, ValueError):
        return None


def tau_of(entry: Entry) -> Any:
    copula = copula_of(entry)
    return entry.get("tau", copula and round(copula.tau, 6))


def set_tau(entry: Entry, tau: Any) -> None:
    """The rotation follows the sign, and a second parameter is kept."""
    extra = entry.pop("parameters", [])[1:]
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


def set_family(entry: Entry, name: str) -> None:
    """Keeps tau, which means the same in every family."""
    tau, family = tau_of(entry), FAMILIES[name]
    entry["family"] = name
    put(
        entry,
        "parameters",
        list(family.values_for_tau(0.5)) if len(family.parameters) > 1 else None,
    )
    if family.radially_symmetric:
        entry.pop("rotation", None)
    set_tau(entry, tau)


def set_second_parameter(entry: Entry, value: Any) -> None:
    tau = tau_of(entry)
    put(entry, "parameters", None if value is None else [0.0, value])
    set_tau(entry, tau)


def set_bound(entry: Entry, side: int, value: Any) -> None:
    entry["tau_bounds"][side] = "" if value is None else value
