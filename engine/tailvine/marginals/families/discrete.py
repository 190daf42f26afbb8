"""Inputs that take separate values, such as counts."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tailvine.errors import InputError
from tailvine.marginals.distribution import Distribution, Law
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_log_tails

MOST_COUNT, MOST_VALUES = 10_000_000, 200_000
# Stated probabilities may miss a sum of 1 by this much, as three times 0.333 does.
SUM_SLACK = 2e-3


class Atoms(Law):
    """Rising values, with the logarithms of weights that need not add up to 1."""

    def __init__(self, values: Floats, log_weights: Floats, is_open: bool = False) -> None:
        """With `is_open`, there are further values that are too rare to list."""
        possible = log_weights > -np.inf
        self.values, logs, self._is_open = values[possible], log_weights[possible], is_open
        self._logs = logs - np.logaddexp.reduce(logs)
        below = np.logaddexp.accumulate(self._logs)
        beyond = np.logaddexp.accumulate(self._logs[::-1])[::-1]
        # The score of the probability up to and with each value.
        self._scores = np.r_[
            from_log_tails(np.minimum(below[:-1], 0), np.minimum(beyond[1:], 0)), np.inf
        ]

    @property
    def support(self) -> tuple[float, float]:
        return float(self.values[0]), math.inf if self._is_open else float(self.values[-1])

    def from_score(self, z: Floats) -> Floats:
        return np.where(
            np.isnan(z), np.nan, self.values.take(np.searchsorted(self._scores, z), mode="clip")
        )

    def to_score(self, x: Floats) -> Floats:
        return np.r_[-np.inf, self._scores][np.searchsorted(self.values, x, "right")]

    def log_density(self, x: Floats) -> Floats:
        at = np.minimum(np.searchsorted(self.values, x), len(self.values) - 1)
        return np.where(self.values[at] == x, self._logs[at], -np.inf)

    def moments(self) -> tuple[float, float]:
        mean = float(np.exp(self._logs) @ self.values)
        return mean, math.sqrt(np.exp(self._logs) @ (self.values - mean) ** 2)

    def within(self, low: float, high: float) -> "Atoms":
        if not (kept := (self.values >= low) & (self.values <= high)).any():
            raise InputError(
                f"truncate = [{low:g}, {high:g}] leaves none of its values. Widen it.", "truncate"
            )
        return Atoms(self.values[kept], self._logs[kept], self._is_open and math.isinf(high))


def _counts(mean: float, std: float, most: float) -> Floats:
    reach = 40 * std + 200
    return np.arange(
        max(math.floor(mean - reach), 0), min(math.ceil(mean + reach), most) + 1, dtype=float
    )


def _from_ratios(values: Floats, ratios: Floats, is_open: bool = False) -> Atoms:
    """Each weight over the one before it is exact, where gamma functions of large counts are not."""
    return Atoms(values, np.r_[0, np.cumsum(np.log(ratios))], is_open)


def _check_probability(value: float) -> None:
    if not 0 <= value <= 1:
        raise InputError(f"probability must lie between 0 and 1, not {value:g}.", "probability")


def _binomial(trials: float, chance: float) -> Atoms:
    if chance in (0, 1):
        return Atoms(np.array([trials * chance]), np.zeros(1))
    values = _counts(trials * chance, math.sqrt(trials * chance * (1 - chance)), trials)
    return _from_ratios(values, (trials - values[:-1]) / values[1:] * chance / (1 - chance))


@dataclass(frozen=True, kw_only=True)
class Discrete(Distribution):
    hint = "It takes separate values, so FORM and SORM cannot use it."

    @abstractmethod
    def listed(self) -> Atoms: ...

    @cached_property
    def atoms(self) -> Atoms:
        return self.listed()

    @property
    def support(self) -> tuple[float, float]:
        return self.atoms.support

    def from_score(self, z: Floats) -> Floats:
        return self.atoms.from_score(z)

    def to_score(self, x: Floats) -> Floats:
        return self.atoms.to_score(x)

    def log_density(self, x: Floats) -> Floats:
        return self.atoms.log_density(x)

    def moments(self) -> tuple[float, float]:
        return self.atoms.moments()


@dataclass(frozen=True, kw_only=True)
class Bernoulli(Discrete):
    probability: float

    name = "bernoulli"
    label = "Bernoulli"
    forms = (("probability",),)

    def __post_init__(self) -> None:
        _check_probability(self.probability)

    def listed(self) -> Atoms:
        return _binomial(1, self.probability)


@dataclass(frozen=True, kw_only=True)
class Binomial(Discrete):
    trials: float
    probability: float

    name = "binomial"
    label = "Binomial"
    forms = (("trials", "probability"),)

    def __post_init__(self) -> None:
        _check_probability(self.probability)
        if not (1 <= self.trials <= MOST_COUNT and self.trials.is_integer()):
            raise InputError(f"trials must be a whole number from 1 to {MOST_COUNT:,}.", "trials")

    def listed(self) -> Atoms:
        return _binomial(self.trials, self.probability)


@dataclass(frozen=True, kw_only=True)
class Poisson(Discrete):
    rate: float

    name = "poisson"
    label = "Poisson"
    forms = (("mean",), ("rate",))
    positive = ("mean", "rate")

    def __post_init__(self) -> None:
        if self.rate > MOST_COUNT:
            raise InputError(
                f"The mean may be at most {MOST_COUNT:,}. Beyond that, use a normal input.", "mean"
            )

    @classmethod
    def from_form(cls, values: dict[str, Any]) -> Self:
        return cls(rate=next(iter(values.values())))

    def listed(self) -> Atoms:
        values = _counts(self.rate, math.sqrt(self.rate), math.inf)
        return _from_ratios(values, self.rate / values[1:], is_open=True)

    def moments(self) -> tuple[float, float]:
        return self.rate, math.sqrt(self.rate)


@dataclass(frozen=True, kw_only=True)
class Tabulated(Discrete):
    values: tuple[float, ...]
    probabilities: tuple[float, ...]

    name = "discrete"
    label = "Table of values"
    forms = (("values", "probabilities"),)
    lists = ("values", "probabilities")
    hint = (
        "Write each as a list, such as [1, 2, 5] and [0.5, 0.3, 0.2]. FORM and SORM cannot use it."
    )

    def __post_init__(self) -> None:
        if not 0 < len(set(self.values)) == len(self.values) <= MOST_VALUES:
            raise InputError(
                f"values must be from 1 to {MOST_VALUES:,} different numbers.", "values"
            )
        check_shares(self.probabilities, len(self.values), "values")

    def listed(self) -> Atoms:
        order = np.argsort(self.values)
        with np.errstate(divide="ignore"):
            return Atoms(np.array(self.values)[order], np.log(self.probabilities)[order])


def check_shares(probabilities: tuple[float, ...], count: int, of: str) -> None:
    if len(probabilities) != count:
        raise InputError(
            f"probabilities needs one entry for each of the {count} {of}.", "probabilities"
        )
    if min(probabilities) < 0 or abs(math.fsum(probabilities) - 1) > SUM_SLACK:
        raise InputError(
            f"probabilities must be 0 or more and add up to 1, not to {math.fsum(probabilities):g}.",
            "probabilities",
        )
