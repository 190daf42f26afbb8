"""The beta distribution, and the PERT distribution that is a case of it."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.distribution import Bounded, require_mode_inside
from tailvine.marginals.sample import Range, Ranges, Sample
from tailvine.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class _BetaShaped(Bounded):
    @abstractmethod
    def exponents(self) -> tuple[float, float]: ...

    def _seen_from(self, from_upper: bool) -> tuple[float, float]:
        alpha, beta = self.exponents()
        return (beta, alpha) if from_upper else (alpha, beta)

    def from_score(self, z: Floats) -> Floats:
        x = super().from_score(z)
        # A skewed law keeps part of one tail near the other bound: measure that part from there.
        alpha, beta = self.exponents()
        near_lower = (z > 0) & (x < self.lower + self.width / 100)
        near_upper = (z <= 0) & (x > self.upper - self.width / 100)
        x[near_lower] = self.lower + self.width * special.betainccinv(
            alpha, beta, special.ndtr(-z[near_lower])
        )
        x[near_upper] = self.upper - self.width * special.betainccinv(
            beta, alpha, special.ndtr(z[near_upper])
        )
        return x

    def fraction_at(self, tail: Floats, from_upper: bool) -> Floats:
        near, far = self._seen_from(from_upper)
        # SciPy's iteration can fail far out, where the leading term is exact to rounding.
        leading = np.exp((np.log(tail * near) + special.betaln(near, far)) / near)
        exact = leading * max(far, 1.0) < 1e-16
        return np.where(exact, leading, special.betaincinv(near, far, np.where(exact, 0.5, tail)))

    def tail_within(self, fraction: Floats, from_upper: bool) -> Floats:
        return special.betainc(*self._seen_from(from_upper), fraction)

    def log_density(self, x: Floats) -> Floats:
        alpha, beta = self.exponents()
        return (
            special.xlogy(alpha - 1, (x - self.lower) / self.width)
            + special.xlogy(beta - 1, (self.upper - x) / self.width)
            - special.betaln(alpha, beta)
            - math.log(self.width)
        )

    def moments(self) -> tuple[float, float]:
        alpha, beta = self.exponents()
        total = alpha + beta
        return (
            self.lower + self.width * alpha / total,
            self.width / total * math.sqrt(alpha * beta / (total + 1)),
        )


@dataclass(frozen=True, kw_only=True)
class Beta(_BetaShaped):
    alpha: float
    beta: float
    lower: float = 0.0
    upper: float = 1.0

    name = "beta"
    label = "Beta"
    forms = (("alpha", "beta", "lower", "upper"), ("mean", "std", "lower", "upper"))
    positive = ("alpha", "beta")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.alpha + self.beta > 1e12:
            raise InputError(
                "This beta distribution is too narrow to compute. Use a normal one.", "alpha"
            )

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        lower, upper = others["lower"], others["upper"]
        if not lower < mean < upper:
            raise InputError(
                f"mean must lie between lower ({lower:g}) and upper ({upper:g}).", "mean"
            )
        widest = math.sqrt((mean - lower) * (upper - mean))
        if std >= widest:
            raise InputError(
                f"With this mean and these bounds, std must be below {widest:g}.", "std"
            )
        total = (widest / std) ** 2 - 1
        share = (mean - lower) / (upper - lower)
        return cls(alpha=total * share, beta=total * (1 - share), lower=lower, upper=upper)

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        def exponents(lowers: tuple[float, ...], uppers: tuple[float, ...]) -> Ranges:
            laws = [
                cls.from_moments(sample.mean, sample.std, lower=lower, upper=upper)
                for lower, upper in zip(lowers, uppers, strict=True)
            ]
            return {
                key: Range(tuple(getattr(law, key) for law in laws), 0.02, 1e4)
                for key in ("alpha", "beta")
            }

        lower, upper = sample.below(0.01, 0.3, 1.5), sample.above(0.01, 0.3, 1.5)
        free = {**exponents(lower.starts, upper.starts), "lower": lower, "upper": upper}
        is_share = sample.positive and sample.values[-1] < 1
        return [exponents((0.0,), (1.0,)), free] if is_share else [free]

    def exponents(self) -> tuple[float, float]:
        return self.alpha, self.beta


@dataclass(frozen=True, kw_only=True)
class Pert(_BetaShaped):
    mode: float

    name = "pert"
    label = "PERT"
    forms = (("lower", "mode", "upper"), ("mean", "std"))
    hint = "Entered by mean and std, it is symmetric."

    def __post_init__(self) -> None:
        super().__post_init__()
        require_mode_inside(self.lower, self.mode, self.upper)

    @classmethod
    def from_moments(cls, mean: float, std: float, **others: float) -> Self:
        return cls(lower=mean - math.sqrt(7) * std, mode=mean, upper=mean + math.sqrt(7) * std)

    @classmethod
    def fit_ranges(cls, sample: Sample) -> list[Ranges]:
        return [sample.peaked()]

    def exponents(self) -> tuple[float, float]:
        peak = (self.mode - self.lower) / self.width
        return 1 + 4 * peak, 5 - 4 * peak
