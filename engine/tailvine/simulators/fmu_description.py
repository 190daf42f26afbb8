"""What an FMU says of itself: its variables and its times. Nothing here runs it."""

import io
import itertools
import math
import re
import zipfile
import zlib
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from tailvine.errors import InputError, quoted, suggest
from tailvine.simulators.fmu_variables import Variable, variables_in

_MOST_BYTES, _MOST_UNPACKED = 100_000_000, 4_000_000_000
_USUAL_STEPS, _MOST_LISTED = 1000, 1000
_ELEMENT = re.compile(r"(.+)\[([0-9, ]{1,100})\]")


class Times(NamedTuple):
    start: float
    stop: float
    step: float

    @property
    def steps(self) -> int:
        """The last may be a short one."""
        span = self.stop - self.start
        return _whole(span / self.step) or math.ceil(span / self.step)

    def is_end(self, time: float) -> bool:
        return time >= self.stop - 1e-9 * (self.stop - self.start)


class Description:
    def __init__(self, root: Element) -> None:
        self.version = {"1": 1, "2": 2}.get(root.get("fmiVersion", "")[:1], 3)
        stepped = root.find("Implementation" if self.version == 1 else "CoSimulation")
        if self.version > 1 and stepped is None and root.find("ModelExchange") is None:
            raise InputError("Export the FMU for co-simulation or model exchange.", "fmu")
        self.is_co_simulation = stepped is not None
        abilities = (
            {} if stepped is None else _attributes(stepped, "." if self.version > 1 else "*/*")
        )
        self._has_one_step = self.is_co_simulation and abilities.get(
            "canHandleVariableCommunicationStepSize"
        ) not in ("true", "1")
        stated = _attributes(root, "DefaultExperiment") | abilities
        start, self.stop, step, inner, tolerance = (
            _number(stated, key)
            for key in ("startTime", "stopTime", "stepSize", "fixedInternalStepSize", "tolerance")
        )
        # Between the steps that it takes inside, an FMU has no values.
        if inner and not (step and _whole(step / inner)):
            step = inner
        self.start, self.step, self.tolerance = start or 0.0, step or None, tolerance or None
        self.variables = variables_in(root, self.version)

    @cached_property
    def listed(self) -> dict[str, Variable]:
        """Those to choose from. An array gives its first elements."""
        usable = (own for own in self.variables.values() if not own.unusable)
        return {one.name: one for own in usable for one in _first_elements(own)}

    def find(self, name: str, key: str) -> Variable:
        """A single number. An element of an array is named as in a[2] or m[1,3], counting from 1."""
        own, indices = self.variables.get(name), []
        if own is None and (parts := _ELEMENT.fullmatch(name)):
            own = self.variables.get(parts[1])
            indices = [int(word) for word in parts[2].replace(",", " ").split()]
        if own is None or not (own.shape or own.unusable or own.name == name):
            fitting = [n for n, v in self.listed.items() if key == "outputs" or not v.locked]
            raise InputError(
                f"The FMU has no variable {quoted(name)}. {suggest(name, fitting)}", key
            )
        if own.unusable:
            raise InputError(f"The FMU's variable {quoted(own.name)} {own.unusable}.", key)
        if own.size == 1 and not indices:
            return own
        if len(indices) != len(own.shape) or not all(
            1 <= index <= side for index, side in zip(indices, own.shape, strict=True)
        ):
            raise InputError(
                f"The FMU's variable {quoted(own.name)} is an array of {' by '.join(map(str, own.shape))}. "
                f"Name one of its elements, such as {_element(own, [1] * len(own.shape)).name}.",
                key,
            )
        return _element(own, indices)

    def times(self, stop: float | None, step: float | None) -> Times:
        """Those of the study, or else the FMU's own."""
        stop = stop or (self.start + 1 if self.stop is None else self.stop)
        if (span := stop - self.start) < 0:
            raise InputError(
                f"The FMU starts at time {self.start:g}. Give a later stop_time than {stop:g}.",
                "stop_time",
            )
        step = step or self.step or (span or 1) / _USUAL_STEPS
        if not span / step < 2**53:
            raise InputError(
                f"A step of {step:g} is too short. Give a longer time_step.", "time_step"
            )
        if self._has_one_step and span and not _whole(span / step):
            raise InputError(
                f"The FMU takes only whole steps, and steps of {step:g} from time {self.start:g} miss "
                f"the stop time {stop:g}. Change stop_time or time_step.",
                "time_step",
            )
        return Times(self.start, stop, step)


@lru_cache(maxsize=2)
def described(raw: bytes) -> Description:
    from defusedxml import ElementTree

    try:
        with (
            zipfile.ZipFile(io.BytesIO(raw)) as archive,
            archive.open("modelDescription.xml") as member,
        ):
            if sum(info.file_size for info in archive.infolist()) > _MOST_UNPACKED:
                raise ValueError
            root = ElementTree.fromstring(member.read(_MOST_BYTES))
    except (
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        ValueError,
        SyntaxError,
        RuntimeError,
        EOFError,
    ):
        raise InputError(
            "This is not an FMU: it needs a modelDescription.xml, and may unpack to 4 GB. Export it again.",
            "fmu",
        ) from None
    return Description(root)


def _attributes(element: Element, path: str) -> dict[str, str]:
    return {key: text for own in element.iterfind(path) for key, text in own.items()}


def _number(stated: dict[str, str], key: str) -> float | None:
    """None if it is not stated. An endless run has no stop time."""
    try:
        value = float(stated.get(key, "inf"))
        if math.isnan(value) or (value < 0 and not key.endswith("Time")):
            raise ValueError
    except ValueError:
        raise InputError(
            f"The FMU gives {quoted(stated[key])} as its {key}. Export it again.", "fmu"
        ) from None
    return value if math.isfinite(value) else None


def _whole(ratio: float) -> int:
    """The whole number that it is but for rounding, or 0."""
    return round(ratio) if ratio < 2**53 and math.isclose(ratio, round(ratio)) else 0


def _element(array: Variable, indices: list[int]) -> Variable:
    place = 0
    for index, side in zip(indices, array.shape, strict=True):
        place = place * side + index - 1
    return replace(array, name=f"{array.name}[{','.join(map(str, indices))}]", place=place)


def _first_elements(own: Variable) -> list[Variable]:
    if own.size == 1:
        return [own]
    indices = itertools.product(*(range(1, min(side, _MOST_LISTED) + 1) for side in own.shape))
    return [_element(own, list(one)) for one in itertools.islice(indices, _MOST_LISTED)]
