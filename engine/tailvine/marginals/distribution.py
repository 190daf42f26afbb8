"""What every distribution provides, and the two shapes that most of them share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.sample import Range, Ranges, Sample
from tailvine.numerics.arrays import Floats
from tailvine.numerics.roots import solve_between
from tailvine.numerics.scores import from_tails

Form = tuple[str, ...]
Forms = tuple[Form, ...]


class Law(ABC):
    """A law on the line, as a monotone map between its values x and normal scores z."""

    @property
    @abstractmethod
    def support(self) -> tuple[float, float]: ...

    @abstractmethod
    def from_score(self, z: Floats) -> Floats: ...

    @abstractmethod
    def to_score(self, x: Floats) -> Floats:
        """Called only with x inside the support."""

    @abstractmethod
    def log_density(self, x: Floats) -> Floats:
        """Called only with x inside the support."""


@dataclass(frozen=True, kw_only=True)
class Distribution(Law):
    """A named family. Its fields are its own parameters; `forms` lists every way to enter it.

    A form with `mean` is built by `from_moments`. Every name in a form is also an attribute,
    which is how one form is converted to another.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    forms: ClassVar[Forms]
    positive: ClassVar[Form] = ()
    # The parameters that are lists of numbers.
    lists: ClassVar[Form] = ()
    hint: ClassVar[str] = ""

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        return {field.name: field.default for field in fields(cls) if field.default is not MISSING}

    @classmethod
    def from_form(cls, values: dict[str, Any]) -> Self:
        return cls.from_moments(**values) if "mean" in values else cls(**values)

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        raise NotImplementedError

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        """Its ways of being fitted; none if it cannot have such values."""
        return []

    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """Mean and standard deviation; infinite or NaN where they do not exist."""

    @property
    def mean(self) -> float:
        return self.moments()[0]

    @property
    def std(self) -> float:
        return self.moments()[1]


@dataclass(frozen=True, kw_only=True)
class LocationScale(Distribution):
    """x = location + scale * y. Subclasses describe the standard variable y."""

    location: float = 0.0
    scale: float

    forms: ClassVar[Forms] = (("location", "scale"), ("mean", "std"))
    positive: ClassVar[Form] = ("scale",)
    # The name and range of its third parameter, if it has one.
    fit_shape: ClassVar[tuple[str, Range] | None] = None

    @abstractmethod
    def standard_from_score(self, z: Floats) -> Floats: ...

    @abstractmethod
    def standard_to_score(self, y: Floats) -> Floats: ...

    @abstractmethod
    def standard_log_density(self, y: Floats) -> Floats: ...

    @abstractmethod
    def standard_moments(self) -> tuple[float, float]: ...

    def standard_support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        unit_mean, unit_std = cls(scale=1.0, **others).standard_moments()
        if not math.isfinite(unit_std):
            key = next(iter(others))
            raise InputError(
                f"With {key} = {others[key]:g} there is no finite std. Give location and scale.",
                key,
            )
        scale = std / unit_std
        return cls(location=mean - scale * unit_mean, scale=scale, **others)

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        """Each start matches the median, and the spread or the distance to the family's origin."""
        name, shapes = cls.fit_shape or ("", Range((0.0,)))
        units = [cls(scale=1.0, **({name: shape} if name else {})) for shape in shapes.starts]
        medians = [float(unit.from_score(np.zeros(1))[0]) for unit in units]
        shape = {name: shapes} if name else {}
        if units[0].support[0] != 0:
            # A wide start, since a far value beyond a thin tail has no likelihood to climb from.
            scales = [s for s in (sample.spread, 1.5 * sample.std) for _ in units]
            places = (sample.median - s * m for s, m in zip(scales, 2 * medians, strict=True))
            return [{"location": Range(tuple(places)), "scale": Range(tuple(scales)), **shape}]

        def scale_from(*origins: float) -> Range:
            return Range(tuple((sample.median - o) / m for o in origins for m in medians))

        origin = sample.below(0.0, 0.3, 2.0)
        shifted = {
            "location": origin._replace(starts=tuple(o for o in origin.starts for _ in units)),
            "scale": scale_from(*origin.starts),
        }
        return [{"scale": scale_from(0.0), **shape}] * sample.positive + [shifted | shape]

    @property
    def support(self) -> tuple[float, float]:
        low, high = self.standard_support()
        return self.location + self.scale * low, self.location + self.scale * high

    def from_score(self, z: Floats) -> Floats:
        return self.location + self.scale * self.standard_from_score(z)

    def to_score(self, x: Floats) -> Floats:
        return self.standard_to_score(self._standardise(x))

    def log_density(self, x: Floats) -> Floats:
        return self.standard_log_density(self._standardise(x)) - math.log(self.scale)

    def moments(self) -> tuple[float, float]:
        mean, std = self.standard_moments()
        return self.location + self.scale * mean, self.scale * std

    def _standardise(self, x: Floats) -> Floats:
        # Rounding may put an end of the support just outside the standard one.
        return np.clip((x - self.location) / self.scale, *self.standard_support())


@dataclass(frozen=True, kw_only=True)
class Shaped(LocationScale):
    """A variable above `location` whose shape follows from its coefficient of variation."""

    shape: float

    forms: ClassVar[Forms] = (("scale", "shape", "location"), ("mean", "std", "location"))
    positive: ClassVar[Form] = ("scale", "shape")
    shapes_with_moments: ClassVar[tuple[float, float]]

    def standard_support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        location = others["location"]
        if mean <= location:
            raise InputError(f"mean must be above the location, {location:g}.", "mean")

        def excess_variation(shape: float) -> float:
            unit_mean, unit_std = cls(scale=1.0, shape=shape).standard_moments()
            return unit_std / unit_mean - std / (mean - location)

        shape = solve_for_std(excess_variation, cls.shapes_with_moments, cls.label)
        unit_mean, _ = cls(scale=1.0, shape=shape).standard_moments()
        return cls(location=location, scale=(mean - location) / unit_mean, shape=shape)


@dataclass(frozen=True, kw_only=True)
class Bounded(Distribution):
    """A variable between two bounds. Each tail is measured from its own bound, as a fraction
    of the width, so that neither loses digits."""

    lower: float
    upper: float

    def __post_init__(self) -> None:
        require_ordered(self.lower, self.upper)

    @abstractmethod
    def fraction_at(self, tail: Floats, from_upper: bool) -> Floats:
        """The distance from a bound that holds the probability `tail`."""

    @abstractmethod
    def tail_within(self, fraction: Floats, from_upper: bool) -> Floats: ...

    @property
    def width(self) -> float:
        return self.upper - self.lower

    @property
    def support(self) -> tuple[float, float]:
        return self.lower, self.upper

    def from_score(self, z: Floats) -> Floats:
        tail = special.ndtr(-np.abs(z))
        high = z > 0
        x = np.empty_like(tail)
        x[~high] = self.lower + self.width * self.fraction_at(tail[~high], False)
        x[high] = self.upper - self.width * self.fraction_at(tail[high], True)
        return x

    def to_score(self, x: Floats) -> Floats:
        return from_tails(
            self.tail_within((x - self.lower) / self.width, False),
            self.tail_within((self.upper - x) / self.width, True),
        )


def solve_for_std(
    excess: Callable[[float], float], bracket: tuple[float, float], label: str
) -> float:
    root = solve_between(excess, *bracket)
    if root is None:
        raise InputError(
            f"No {label} distribution within reach has this mean and std. "
            "Check both, or give its own parameters.",
            "std",
        )
    return root


def require_positive_mean(mean: float, label: str) -> None:
    if mean <= 0:
        raise InputError(f"mean must be above 0: a {label} variable is positive.", "mean")


def require_ordered(lower: float, upper: float) -> None:
    if not lower < upper:
        raise InputError(f"upper ({upper:g}) must be above lower ({lower:g}).", "upper")


def require_mode_inside(lower: float, mode: float, upper: float) -> None:
    if not lower <= mode <= upper:
        raise InputError(
            f"mode ({mode:g}) must lie between lower ({lower:g}) and upper ({upper:g}).", "mode"
        )
