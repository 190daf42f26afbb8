"""Turns a `[[pairs]]` entry into a statement."""

from collections.abc import Sequence
from typing import Any

from tailvine.copulas.pair import PairCopula
from tailvine.copulas.shape import Shape
from tailvine.copulas.specification import find_family
from tailvine.errors import InputError
from tailvine.joint.entries import entry_copula
from tailvine.joint.information import Information, compatible, taus_of
from tailvine.joint.statements import ANY_TAU, Span, Statement
from tailvine.study.entries import positions
from tailvine.study.mistakes import validated
from tailvine.study.schema import PairTable

MEASURES = ("spearman", "lower_tail", "upper_tail")


def is_bare_order(entry: Any) -> bool:
    return bool(entry.get("ordered")) and entry.keys() <= {"between", "ordered"}


def statement_of(entry: Any, names: Sequence[str]) -> Statement:
    """Of all that the entry states but an order."""
    table = validated(PairTable, entry)
    first, second = positions(table.between, names, "between")
    measured = any(getattr(table, key) for key in MEASURES)
    if table.tau_bounds is not None or (
        table.family is None and (measured or table.tau is not None)
    ):
        return _partly_known(table, first, second)
    if table.family is None or table.families is not None:
        raise InputError(
            "Give a family with its tau for a known pair, or tau_bounds (and families) for a bounded one.",
            "family",
        )
    given = positions((*table.between, *table.given), names, "given")[2:]
    return Statement.known(
        first, second, _by_spearman(table) if measured else entry_copula(dict(table)), given
    )


def _information(table: PairTable) -> Information:
    taus = table.tau_bounds or (ANY_TAU if table.tau is None else (table.tau, table.tau))
    stated = {"tau_bounds" if table.tau_bounds else "tau": taus} | {
        key: getattr(table, key) for key in MEASURES
    }
    for key, ends in stated.items():
        least = 0 if key.endswith("tail") else -1
        if ends and not least <= ends[0] <= ends[1] <= 1:
            shape = "[low, high] within" if key == "tau_bounds" or ends[0] != ends[1] else "between"
            shown = f"[{ends[0]:g}, {ends[1]:g}]" if shape != "between" else f"{ends[0]:g}"
            raise InputError(f"{key} must be {shape} {least} and 1, not {shown}.", key)
    return Information(Span(*taus), *(ends and Span(*ends) for ends in list(stated.values())[1:]))


def _partly_known(table: PairTable, first: int, second: int) -> Statement:
    what = "tau_bounds" if table.tau_bounds else "no family"
    for key in ("family", "parameters", "rotation", "given", *["tau"] * bool(table.tau_bounds)):
        if getattr(table, key) not in (None, ()):
            mend = (
                "Write families = [...]"
                if key == "family"
                else "Remove one of the two"
                if table.tau_bounds
                else "Give its family"
            )
            raise InputError(f"A pair with {what} cannot have {key}. {mend}.", key)
    information, families = _information(table), table.families or ()
    measures = [key for key in MEASURES if getattr(table, key)]
    members = compatible(information, families) if measures or families else ()
    if (measures or families) and not members:
        raise InputError(
            f"None of {'its' if families else 'the usual'} families can have all that is stated of this "
            "pair. Widen an interval, or give other families.",
            measures[-1] if measures else "families",
        )
    if not measures:
        return Statement(first, second, information.tau, families=families)
    hull = Span(
        min(member.span.low for member in members), max(member.span.high for member in members)
    )
    return Statement(first, second, hull, families=families, members=members)


def _by_spearman(table: PairTable) -> PairCopula:
    family, information = find_family(table.family or ""), _information(table)
    is_plain = table.tau is None and table.parameters is None and not any(information[2:])
    if not (
        is_plain and family.tunable and table.spearman and table.spearman[0] == table.spearman[1]
    ):
        raise InputError(
            "Beside a family, one value of spearman may stand for tau. For an interval or a tail "
            "coefficient, write families = [...].",
            "family",
        )
    span = taus_of(Shape(family.name, table.rotation in (180, 270)), information)
    if span is None:
        raise InputError(
            f"{family.name} cannot reach this spearman. Choose another family.", "spearman"
        )
    return PairCopula(family.name, tau=span.low, rotation=table.rotation)
