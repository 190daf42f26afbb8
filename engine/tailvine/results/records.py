"""Frozen records, and the one translation between their fields and stored data.

A field is a key of the JSON, under its own name, unless it is declared with one of the functions here.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from typing import Any, TypeVar, dataclass_transform, get_args, get_origin, get_type_hints

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.numerics.frozen import frozen

Kind = TypeVar("Kind", bound="Record")


@dataclass_transform(frozen_default=True, kw_only_default=True)
def record(kind: type[Kind]) -> type[Kind]:
    """Makes a subclass of `Record` a frozen dataclass, whose fields are given by keyword."""
    return dataclass(frozen=True, kw_only=True, eq=False)(kind)


def optional(when: Callable[[Any], object] = lambda own: False) -> Any:
    """A key that is left out while it is None, unless `when` says that the record has it as null."""
    return field(default=None, metadata={"when": when})


def plot_data(name: str = "") -> Any:
    """An array, stored beside the JSON under the field's name or this one. It may be None."""
    return field(default=None, repr=False, metadata={"array": name})


def unstored(default: Any = None) -> Any:
    """What only a fresh result has, for its verdict and its sentence."""
    return field(default=default, repr=False, metadata={"unstored": True})


class Record:
    """Its lists, tables and arrays are read-only."""

    def __post_init__(self) -> None:
        for own in _fields(self):
            value = getattr(self, own.name)
            if "array" in own.metadata and value is not None:
                object.__setattr__(self, own.name, read_only(value))
            elif not own.metadata.keys() & {"unstored", "array"}:
                object.__setattr__(self, own.name, frozen(value))

    def fields_of(self, kind: type["Record"]) -> dict[str, Any]:
        """The fields that it has as a `kind`, from which to make a record that has more."""
        return {own.name: getattr(self, own.name) for own in _fields(kind)}


def _fields(kind: Any) -> tuple[Any, ...]:
    return fields(kind)


def read_only(values: Any) -> Floats:
    """A copy as floats that cannot be written to."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def keys_of(value: Any) -> Any:
    """A record as JSON-like data. A trailing underscore only keeps a field off a keyword."""
    if not isinstance(value, Record):
        nested = isinstance(value, tuple) and value and isinstance(value[0], Record)
        return tuple(map(keys_of, value)) if nested else value
    return {
        own.name.rstrip("_"): keys_of(item)
        for own in _fields(value)
        if not own.metadata.keys() & {"unstored", "array"}
        and (
            (item := getattr(value, own.name)) is not None or own.metadata.get("when", bool)(value)
        )
    }


def arrays_of(value: Record) -> dict[str, Floats]:
    """The plot data that a record has, by their stored names."""
    return {
        own.metadata["array"] or own.name: getattr(value, own.name)
        for own in _fields(value)
        if "array" in own.metadata and getattr(value, own.name) is not None
    }


def read_fields(
    kind: type[Record], keys: Mapping[str, Any], arrays: Mapping[str, Floats]
) -> dict[str, Any]:
    """The inverse of `keys_of` and `arrays_of`. It raises KeyError if a needed key is missing."""
    found = {}
    for own in _fields(kind):
        if "array" in own.metadata:
            found[own.name] = arrays.get(own.metadata["array"] or own.name)
        elif "unstored" not in own.metadata and (
            (key := own.name.rstrip("_")) in keys or own.default is own.default_factory is MISSING
        ):
            found[own.name] = _read(_hints(kind)[own.name], keys[key])
    return found


_hints: Callable[[Any], dict[str, Any]] = cache(get_type_hints)


def _read(hint: Any, value: Any) -> Any:
    if value is None:
        # Strict JSON stores a number that is not finite as null.
        return math.nan if hint is float else None
    if get_origin(hint) is tuple:
        return tuple(_read(get_args(hint)[0], item) for item in value)
    if type(None) in get_args(hint):
        return _read(get_args(hint)[0], value)
    if isinstance(hint, type) and issubclass(hint, Record):
        return hint(**read_fields(hint, value, {}))
    return value
