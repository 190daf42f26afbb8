"""What an analysis returns, and what it reports on the way."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, Literal, Self

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.numerics.frozen import thawed
from tailvine.results.records import (
    Record,
    arrays_of,
    keys_of,
    optional,
    read_fields,
    read_only,
    record,
)
from tailvine.wording import Interval

Status = Literal["ok", "stopped", "failed"]
COMMON_KEYS = (
    "status", "method", "summary", "estimate", "interval", "model_runs", "failed_runs", "warnings", "seed"
)  # fmt: skip


@record
class FailedRun(Record):
    """A run of a simulator that had no value."""

    inputs: Mapping[str, float]
    reason: str


@record
class Result(Record):
    """An immutable result. Each method returns a subclass, with fields of its own.

    `details` has those fields by their JSON keys, and `arrays` the data of its plots. A result
    that was read from a file has both as they were stored.
    """

    status: Status = "ok"
    method: str = ""
    summary: str = ""
    estimate: float | None = None
    interval: Interval | None = None
    model_runs: int = 0
    failed_runs: int = 0
    warnings: tuple[str, ...] = ()
    seed: int = 0
    failed: tuple[FailedRun, ...] | None = optional()
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    arrays: Mapping[str, Floats] = field(
        default_factory=dict, repr=False, metadata={"unstored": True}
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        arrays = {name: read_only(values) for name, values in self.arrays.items()}
        object.__setattr__(self, "arrays", MappingProxyType(arrays))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Result)
            and self.to_dict() == other.to_dict()
            and self.arrays.keys() == other.arrays.keys()
            and all(
                np.array_equal(v, other.arrays[k], equal_nan=True) for k, v in self.arrays.items()
            )
        )

    def warning(self, *first: str) -> Self:
        """With these warnings before its own."""
        return replace(self, warnings=(*first, *self.warnings))

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON data, as the command line prints it."""
        common = {name: getattr(self, name) for name in COMMON_KEYS}
        return _finite_or_null(thawed({**common, **self.details}))


def with_details(result: Result, blank: Mapping[str, Any]) -> Result:
    """Derives `details` and `arrays` from the fields. `blank` has keys that must not be missing."""
    own = {k: v for k, v in keys_of(result).items() if k not in (*COMMON_KEYS, "details")}
    return replace(result, details={**blank, **own}, arrays=arrays_of(result))


def as_typed(result: Result, kinds: Iterable[type[Result]]) -> Result:
    """From its `details`, as the first of `kinds` whose keys it has. It loses nothing either way."""
    keys = {**result.details, **{name: getattr(result, name) for name in (*COMMON_KEYS, "details")}}
    for kind in (*(() if result.status == "failed" else kinds), Result):
        with suppress(KeyError, TypeError):
            return kind(**read_fields(kind, keys, result.arrays), arrays=result.arrays)
    return result


@dataclass(frozen=True)
class Progress:
    """`fraction` and `seconds_left` are of the current stage. `partial` is new, or None."""

    stage: str
    fraction: float
    seconds_left: float | None
    partial: Result | None = None


def _finite_or_null(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite_or_null(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite_or_null(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
