"""What an analysis returns, and what it reports on the way."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.numerics.frozen import frozen, thawed

Status = Literal["ok", "stopped", "failed"]
Interval = tuple[float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """An immutable result. `details` holds the method's own keys, `arrays` the data of its plots."""

    status: Status = "ok"
    method: str = ""
    summary: str
    estimate: float | None = None
    interval: Interval | None = None
    model_runs: int = 0
    failed_runs: int = 0
    warnings: tuple[str, ...] = ()
    seed: int = 0
    details: Mapping[str, Any] = field(default_factory=dict)
    arrays: Mapping[str, Floats] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        for name in ("estimate", "interval", "warnings", "details"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        arrays = {name: np.array(values, dtype=np.float64) for name, values in self.arrays.items()}
        for values in arrays.values():
            values.flags.writeable = False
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

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON data, as the command line prints it."""
        common = {name: getattr(self, name) for name in COMMON_KEYS}
        return _finite_or_null(thawed({**common, **self.details}))


COMMON_KEYS = tuple(f.name for f in fields(Result) if f.name not in ("details", "arrays"))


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
