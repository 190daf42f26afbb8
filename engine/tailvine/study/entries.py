"""Turns single entries of a study into marginals, statements and analyses."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tailvine.analyses.entries import entry_copula
from tailvine.analyses.fields import InputNames
from tailvine.analyses.method import Method, Options
from tailvine.analyses.registry import METHODS, RESERVED_STRATEGIES
from tailvine.analyses.wording import plain, quantile_name
from tailvine.copulas.shape import Shape
from tailvine.errors import InputError, quoted, suggest
from tailvine.joint.statements import Span, Statement
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.marginals.fitting.quantiles import NOTABLE_MISS, checked_quantiles, match_quantiles
from tailvine.marginals.marginal import Marginal
from tailvine.study.mistakes import validated
from tailvine.study.schema import AnalysisTable, InputTable, PairTable


class Analysis(NamedTuple):
    name: str
    method_name: str
    seed: int
    # Both are None for an analysis that the format names but this version cannot run.
    method: Method | None
    options: Options | None


def marginal_of(entry: Any) -> Marginal:
    table = validated(InputTable, entry)
    return Marginal(table.distribution, truncate=table.truncate, **(table.model_extra or {}))


def marginal_caveat(entry: Mapping[str, Any], marginal: Marginal) -> str:
    """What the entry does not show of a sound input; mostly nothing."""
    if "bandwidth" in entry:
        low, high = (
            plain(np.clip(pick(entry["values"]), *marginal.support), 4) for pick in (min, max)
        )
        return (
            f"{entry['name']} is kernel-smoothed. Its tails beyond {low} and {high} rest on no "
            "measurements, and are thin."
        )
    if "quantiles" not in entry:
        return ""
    stated = checked_quantiles(entry["quantiles"])
    if match_quantiles(DISTRIBUTIONS[entry["distribution"]], stated).miss < NOTABLE_MISS:
        return ""
    levels, values = np.array(stated).T
    found = marginal.quantile(levels)
    worst = int(np.argmax(np.abs(found - values) / np.gradient(values)))
    return (
        f"No {entry['distribution']} distribution has all the quantiles stated for {entry['name']}. "
        f"The nearest has its {quantile_name(levels[worst])} at {plain(found[worst], 4)}, not "
        f"{plain(values[worst])}."
    )


def statement_of(entry: Any, names: Sequence[str]) -> Statement:
    table = validated(PairTable, entry)
    first, second = positions(table.between, names, "between")
    if table.ordered:
        raise InputError("This version cannot keep inputs ordered. Remove the pair.", "ordered")
    if table.tau_bounds is not None:
        for key in ("family", "tau", "parameters", "rotation", "given"):
            if getattr(table, key) not in (None, ()):
                mend = "Write families = [...]" if key == "family" else "Remove one of the two"
                raise InputError(f"A pair with tau_bounds cannot have {key}. {mend}.", key)
        low, high = table.tau_bounds
        if not -1 <= low <= high <= 1:
            raise InputError(
                f"tau_bounds must be [low, high] within -1 and 1, not [{low:g}, {high:g}].",
                "tau_bounds",
            )
        if table.families and not any(Span(low, high).reached_by(Shape(f)) for f in table.families):
            raise InputError(
                f"None of its families reaches a tau from {low:g} to {high:g}. Add one that does.",
                "families",
            )
        return Statement(first, second, Span(low, high), families=table.families or ())
    if table.family is None or table.families is not None:
        raise InputError(
            "Give a family with its tau for a known pair, or tau_bounds (and families) for a bounded one.",
            "family",
        )
    given = positions((*table.between, *table.given), names, "given")[2:]
    return Statement.known(first, second, entry_copula(dict(table)), given)


def analysis_of(entry: Any, names: Sequence[str]) -> Analysis:
    table = validated(AnalysisTable, entry)
    given = table.model_extra or {}
    if unavailable_part(entry):
        return Analysis(table.name, table.method, table.seed, None, None)
    if table.method not in METHODS:
        raise InputError(
            f"There is no method {quoted(table.method)}. {suggest(table.method, METHODS)}", "method"
        )
    method = METHODS[table.method]
    options = validated(method.options, given, also_known=["seed"])
    for key in given:
        field = method.options.model_fields[key]
        needed = only_with(field.json_schema_extra)
        if needed and getattr(options, needed[0]) != needed[1]:
            raise InputError(
                f'{key} needs {needed[0]} = "{needed[1]}". Set that, or remove {key}.', key
            )
        if any(isinstance(marker, InputNames) for marker in field.metadata):
            positions(getattr(options, key), names, key)
    return Analysis(table.name, table.method, table.seed, method, options)


def unavailable_part(entry: Mapping[str, Any]) -> str | None:
    if entry.get("method") == "worst_case" and entry.get("strategy") in RESERVED_STRATEGIES:
        return f"the strategy {quoted(entry['strategy'])}"
    return None


def only_with(extra: Any) -> Sequence[str] | None:
    """The (key, value) that an option needs, from its field's `json_schema_extra`."""
    return (extra or {}).get("only_with")


def positions(listed: Sequence[str], names: Sequence[str], key: str) -> list[int]:
    for name in listed:
        if name not in names:
            raise InputError(f"There is no input {quoted(name)}. {suggest(name, names)}", key)
        if listed.count(name) > 1:
            raise InputError(f"{quoted(name)} is named twice here; name different inputs.", key)
    return [names.index(name) for name in listed]
