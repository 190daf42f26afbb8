"""The variables that an FMU of FMI 1, 2 or 3 describes, and the values that each can take."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

import numpy as np

from tailvine.errors import InputError, quoted

_LARGEST_SINGLE = float(np.finfo(np.float32).max)
_RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("Real", "Float64", "Enumeration"), (-math.inf, math.inf)),
    "Float32": (-_LARGEST_SINGLE, _LARGEST_SINGLE),
    "Boolean": (0, 1),
    "Integer": (-(2**31), 2**31 - 1),
    **{f"Int{bits}": (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) for bits in (8, 16, 32, 64)},
    **{f"UInt{bits}": (0, 2**bits - 1) for bits in (8, 16, 32, 64)},
}
_CONTINUOUS = ("Real", "Float32", "Float64")
_NOT_NUMBERS = ("String", "Binary", "Clock")


@dataclass(frozen=True)
class Variable:
    """An element of an array has the array's `shape` and `starts`, and its own `place` in them."""

    name: str
    type: str
    # FMPy's name for the type in its getter and setter. With `reference` it says where the value is.
    carrier: str = ""
    reference: int = 0
    causality: str = ""
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: Mapping[int, str] = field(default_factory=dict)
    sign: int = 1
    shape: tuple[int, ...] = ()
    starts: tuple[float, ...] = ()
    place: int = 0
    # Why no input can set it, and why it cannot be used at all.
    locked: str = ""
    unusable: str = ""

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def values_taken(self) -> str:
        if self.type == "Enumeration":
            listed = [f"{number} ({name})" for number, name in self.choices.items()]
            return ", ".join(listed[:12]) + ", …" * (len(listed) > 12)
        if self.type == "Boolean":
            return "0 or 1"
        ends = (("from", self.low), ("up to", self.high))
        return " ".join([self.type, *(f"{word} {end:g}" for word, end in ends if abs(end) < 1e300)])

    def accepted(self, value: float) -> float:
        """What the FMU is given for an input's value. C would wrap one that does not fit."""
        given = value if self.type in _CONTINUOUS else round(value)
        low, high = _RANGES[self.type]
        if self.type == "Enumeration" and given not in self.choices:
            reason = f"its values are {self.values_taken}"
        elif self.type == "Boolean" and not low <= given <= high:
            reason = "a Boolean is 0 or 1"
        elif not low <= given <= high:
            reason = f"the type {self.type} holds {low} to {high}"
        elif given < self.low:
            reason = f"its minimum is {self.low:.15g}"
        elif given > self.high:
            reason = f"its maximum is {self.high:.15g}"
        else:
            return self.sign * given
        raise InputError(
            f"The FMU's variable {quoted(self.name)} cannot be {value:.15g}: {reason}."
        )


def grain_of(kind: str, value: float) -> float:
    """The gap between the values that a variable of this type can take near `value`."""
    if kind == "Float32":
        return float(np.spacing(np.float32(min(abs(value), _LARGEST_SINGLE / 2))))
    return float(kind not in _CONTINUOUS)


def variables_in(root: Element, version: int) -> dict[str, Variable]:
    elements = root.findall("ModelVariables/*")
    declared = {
        own.get("name"): own[0] if version < 3 and len(own) else own
        for own in root.iterfind("TypeDefinitions/*")
    }
    sizes = {own.get("valueReference"): own.get("start") for own in elements}
    found = []
    for element in elements:
        name = element.get("name", "")
        typed = element[0] if version < 3 and len(element) else element
        if typed.tag in _NOT_NUMBERS:
            found.append(Variable(name, typed.tag, unusable=f"is a {typed.tag}, not a number"))
        elif typed.tag in _RANGES:
            try:
                own = _variable(element, typed, declared.get(typed.get("declaredType")), version)
                own = _with_shape(own, element, sizes)
            except (ValueError, KeyError):
                # One that the study does not use must not cost the whole FMU.
                own = Variable(
                    name, typed.tag, unusable="has a faulty description. Export it again"
                )
            found.append(own)
            found += [
                replace(own, name=alias.get("name", ""), causality="local")
                for alias in element.iterfind("Alias")
            ]
    shared = {own.name: own for own in _shared_among_aliases(found)}
    return {own.name: shared.get(own.name, own) for own in found}


def _variable(element: Element, typed: Element, declared: Element | None, version: int) -> Variable:
    stated = {**({} if declared is None else declared.attrib), **typed.attrib}
    items = [] if declared is None else declared.findall("Item")
    whole = "Int64" if version == 3 else "Integer"
    return Variable(
        element.get("name", ""),
        typed.tag,
        carrier=whole if typed.tag == "Enumeration" else typed.tag,
        reference=int(element.attrib["valueReference"]),
        causality=element.get("causality", "local"),
        unit=stated.get("unit", ""),
        low=float(stated.get("min", "-inf")),
        high=float(stated.get("max", "inf")),
        choices={
            int(item.get("value", number)): item.get("name", "")
            for number, item in enumerate(items, start=1)
        },
        sign=-1 if element.get("alias") == "negatedAlias" else 1,
        locked=_locked(element, typed, version),
    )


def _locked(element: Element, typed: Element, version: int) -> str:
    causality, initial = element.get("causality"), element.get("initial")
    if version == 1 and "start" in typed.attrib:
        initial = "approx" if typed.get("fixed") in ("false", "0") else "exact"
    if element.get("variability") == "constant":
        return "it is a constant"
    if causality == "structuralParameter":
        return "it is a structural parameter, which the FMU keeps at its start value"
    if causality in ("input", "parameter") or initial == "exact":
        return ""
    if initial == "approx":
        return "its start value is only a guess, from which the FMU calculates it"
    return "the FMU calculates it"


def _with_shape(
    own: Variable, element: Element, sizes: Mapping[str | None, str | None]
) -> Variable:
    shape = tuple(
        int(side.get("start") or sizes[side.get("valueReference")] or "")
        for side in element.iterfind("Dimension")
    )
    if not shape:
        return own
    starts = tuple(_start(word, own.type) for word in element.get("start", "").split())
    # One start value stands for every element.
    if min(shape) < 0 or not (own.locked or len(starts) in (1, math.prod(shape))):
        raise ValueError
    return replace(own, shape=shape, starts=starts)


def _start(word: str, kind: str) -> float:
    if kind == "Boolean":
        return word in ("true", "1")
    return float(word) if kind in _CONTINUOUS else int(word)


def _shared_among_aliases(variables: list[Variable]) -> Iterator[Variable]:
    """Names for one value can all be set if one can, and have the narrowest of their ranges."""
    groups = defaultdict[tuple[str, int], list[Variable]](list)
    for own in variables:
        if not own.unusable:
            groups[own.carrier, own.reference].append(own)
    for group in groups.values():
        if len(group) == 1 or all(own.locked for own in group):
            continue
        ranges = [sorted((own.sign * own.low, own.sign * own.high)) for own in group]
        ends = max(low for low, _ in ranges), min(high for _, high in ranges)
        for own in group:
            low, high = ends if own.sign > 0 else (0 - ends[1], 0 - ends[0])
            yield replace(own, low=low, high=high, locked="")
