"""From the parameters that a user wrote to a distribution."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from tailvine.errors import InputError, quoted, suggest
from tailvine.marginals.distribution import Distribution, Form
from tailvine.marginals.families import DISTRIBUTIONS, PARAMETRIC_DISTRIBUTIONS
from tailvine.marginals.quantiles import checked_quantiles, match_quantiles


def find_distribution(name: str) -> type[Distribution]:
    if name not in DISTRIBUTIONS:
        raise InputError(
            f"There is no distribution {quoted(name)}. {suggest(name, DISTRIBUTIONS)}",
            "distribution",
        )
    return DISTRIBUTIONS[name]


def forms_of(family: type[Distribution]) -> list[Form]:
    """Every way to enter the family; `cov` may stand wherever `std` does."""
    with_cov = [
        tuple("cov" if name == "std" else name for name in form)
        for form in family.forms
        if "std" in form
    ]
    return [*family.forms, *with_cov, *[("quantiles",)] * (family.name in PARAMETRIC_DISTRIBUTIONS)]


def closest_form(family: type[Distribution], names: set[str]) -> Form:
    """The form that the given names fill best."""
    optional = set(family.defaults())
    return min(
        forms_of(family),
        key=lambda form: (
            len(names - set(form)),
            "quantiles" in form,
            len(set(form) - names - optional),
        ),
    )


def build_distribution(name: str, parameters: Mapping[str, object]) -> Distribution:
    family = find_distribution(name)
    form = _matching_form(family, set(parameters))
    if "quantiles" in form:
        return match_quantiles(family, checked_quantiles(parameters["quantiles"])).law
    given = {**family.defaults(), **parameters}
    values: dict[str, Any] = {
        key: (_checked_list if key in family.lists else _checked_number)(family, key, given[key])
        for key in form
    }
    if "cov" in values:
        if values["mean"] == 0:
            raise InputError("cov has no meaning when the mean is 0. Give std.", "cov")
        values["std"] = values.pop("cov") * abs(values["mean"])
    try:
        return family.from_form(values)
    except ArithmeticError:
        raise InputError(
            "These parameters are too large or too small to compute with. Rescale the input.",
            form[0],
        ) from None


def _matching_form(family: type[Distribution], names: set[str]) -> Form:
    known = dict.fromkeys(key for form in forms_of(family) for key in form)
    ways = " or ".join(f"({', '.join(form)})" for form in family.forms)
    takes = f"{family.name} takes {ways}."
    for key in sorted(names - set(known)):
        nearest = suggest(key, [*known, "truncate", "unit", "description"], most_listed=0)
        mend = nearest if nearest.endswith("?") else takes
        raise InputError(f"{family.name} has no parameter {quoted(key)}. {mend}", key)
    form = closest_form(family, names)
    for key in sorted(names - set(form)):
        others = ", ".join(name for name in form if name in names)
        raise InputError(f"{key} cannot be given together with {others}: {takes}", key)
    for key in form:
        if key not in names and key not in family.defaults():
            raise InputError(f"{key} is missing: {takes}", key)
    return form


def _checked_list(family: type[Distribution], key: str, value: object) -> tuple[float, ...]:
    if not isinstance(value, list | tuple | np.ndarray):
        raise InputError(f"{key} must be a list of numbers in square brackets.", key)
    return tuple(_checked_number(family, key, item) for item in value)


def _checked_number(family: type[Distribution], key: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(
            f"{key} must be a number such as 1.5 or 2e6, without separators, not {quoted(value)}.",
            key,
        )
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{key} must be a finite number, not {number}.", key)
    if number <= 0 and key in ("std", "cov"):
        raise InputError(f"{key} must be above 0. For a fixed value choose 'constant'.", key)
    if number <= 0 and key in family.positive:
        raise InputError(f"{key} must be above 0, not {number:g}.", key)
    return number
