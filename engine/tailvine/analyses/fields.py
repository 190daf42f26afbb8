"""The kinds of value that study files hold, with the checks that go with each."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from tailvine.copulas.families import FAMILIES, TUNABLE_FAMILIES
from tailvine.errors import InputError, quoted, suggest


class Table(BaseModel):
    """A table of a study file: immutable, and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Choices:
    """Marks a list of names, for forms: any of these may be ticked, and each has a label."""

    def __init__(self, names: Sequence[str], registry: Mapping[str, Any]) -> None:
        self.labels: dict[str, str] = {name: registry[name].label for name in names}


class InputNames:
    """Marks a list of input names, for forms and for the study's checks; `count` if it is fixed."""

    def __init__(self, count: int | None = None) -> None:
        self.count = count


def _not_a_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def some_of(choices: Sequence[str]) -> AfterValidator:
    def check(names: tuple[str, ...]) -> tuple[str, ...]:
        if not names:
            raise ValueError("needs at least one family; leave the key out for the default")
        for name in names:
            if name not in choices:
                raise ValueError(f"cannot use {quoted(name)}. {suggest(name, choices)}")
        return names

    return AfterValidator(check)


def _one_line(text: str) -> str:
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise ValueError("must be one line, without control characters")
    return text


Bound = Annotated[float, BeforeValidator(_not_a_truth_value)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_not_a_truth_value)]
Count = Annotated[int, BeforeValidator(_not_a_truth_value)]
Probability = Annotated[float, Field(gt=0, lt=1, allow_inf_nan=False)]
# Beyond 37, the probability is too small for a float.
Beta = Annotated[Number, Field(ge=0, le=37)]
Label = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
Families = Annotated[
    tuple[str, ...], Choices(TUNABLE_FAMILIES, FAMILIES), some_of(TUNABLE_FAMILIES)
]
Quantiles = Annotated[
    tuple[Probability, ...],
    Field(
        min_length=1,
        max_length=100,
        title="Quantiles",
        description="Levels between 0 and 1. Without a limit, the first is the main estimate.",
    ),
]
DEFAULT_QUANTILES = (0.5, 0.01, 0.05, 0.95, 0.99)


def required_probability(
    allowed_probability: float | None, target_beta: float | None
) -> float | None:
    """A requirement as a probability, whichever way it was given."""
    if target_beta is None:
        return allowed_probability
    if allowed_probability is not None:
        raise InputError(
            "allowed_probability and target_beta say the same thing. Keep one of the two.",
            "target_beta",
        )
    return math.erfc(target_beta / math.sqrt(2)) / 2
