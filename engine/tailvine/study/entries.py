"""Turns single entries of a study into marginals, statements and analyses."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tailvine.analyses.fields import InputNames
from tailvine.analyses.method import Method, Options
from tailvine.analyses.registry import METHODS
from tailvine.errors import InputError, quoted, suggest
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.marginals.marginal import Marginal
from tailvine.marginals.quantiles import NOTABLE_MISS, checked_quantiles, match_quantiles
from tailvine.study.mistakes import validated
from tailvine.study.schema import AnalysisTable, InputTable
from tailvine.wording import plain, quantile_name


class Analysis(NamedTuple):
    name: str
    method_name: str
    seed: int
    method: Method
    options: Options
    output: str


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


def analysis_of(entry: Any, names: Sequence[str]) -> Analysis:
    table = validated(AnalysisTable, entry)
    given = table.model_extra or {}
    if table.method not in METHODS:
        raise InputError(
            f"There is no method {quoted(table.method)}. {suggest(table.method, METHODS)}", "method"
        )
    method = METHODS[table.method]
    options = validated(method.options, given, also_known=["seed", "output"])
    for key in given:
        field = method.options.model_fields[key]
        needed = only_with(field.json_schema_extra)
        if needed and getattr(options, needed[0]) not in needed[1:]:
            raise InputError(
                f'{key} needs {needed[0]} = "{needed[1]}". Set that, or remove {key}.', key
            )
        if any(isinstance(marker, InputNames) for marker in field.metadata):
            positions(getattr(options, key), names, key)
    return Analysis(table.name, table.method, table.seed, method, options, table.output)


def only_with(extra: Any) -> Sequence[str] | None:
    """The key, and then any of its values, that an option needs, from its field's `json_schema_extra`."""
    return (extra or {}).get("only_with")


def positions(listed: Sequence[str], names: Sequence[str], key: str) -> list[int]:
    for name in listed:
        if name not in names:
            raise InputError(f"There is no input {quoted(name)}. {suggest(name, names)}", key)
        if listed.count(name) > 1:
            raise InputError(f"{quoted(name)} is named twice here; name different inputs.", key)
    return [names.index(name) for name in listed]
