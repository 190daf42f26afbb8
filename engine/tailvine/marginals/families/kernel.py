"""Measured values, each smoothed by a normal kernel."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.distribution import Distribution, Form
from tailvine.numerics.arrays import Floats, floats
from tailvine.numerics.scores import from_tails, normal_log_density

MOST_VALUES = 2000
# In bandwidths: the step of the table of quantiles, and how far it reaches from a value and from all.
_STEP, _NEAR, _FAR = 1 / 8, 7, 35


@dataclass(frozen=True, kw_only=True)
class Kernel(Distribution):
    values: tuple[float, ...]
    bandwidth: float
    weights: tuple[float, ...] = ()

    name = "kernel"
    label = "Kernel-smoothed"
    forms = (("values", "bandwidth", "weights"),)
    positive: ClassVar[Form] = ("bandwidth", "weights")
    lists = ("values", "weights")
    hint = (
        "It follows measured values. Beyond the outermost its tails are the kernel's, not evidence."
    )

    def __post_init__(self) -> None:
        if not 1 <= len(self.values) <= MOST_VALUES:
            raise InputError(f"values needs 1 to {MOST_VALUES:,} numbers.", "values")
        if self.weights and len(self.weights) != len(self.values):
            raise InputError("weights needs one number for each of the values.", "weights")
        if self.bandwidth < 1e-14 * max(map(abs, self.values)):
            raise InputError("bandwidth is too small to show beside these values.", "bandwidth")

    @property
    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _shares(self) -> Floats:
        weights = floats(self.weights or [1.0] * len(self.values))
        return weights / weights.sum()

    def _mixed(self, x: Floats, kernel: Callable[[Floats], Floats]) -> Floats:
        values, shares = floats(self.values), self._shares()
        blocks = np.array_split(x, 1 + len(x) * len(values) // 100_000)
        return np.concatenate(
            [kernel((b[:, None] - values) / self.bandwidth) @ shares for b in blocks]
        )

    def from_score(self, z: Floats) -> Floats:
        quantiles, reach = _quantiles(self)
        inside = np.clip(z, *reach)
        return quantiles(inside) + self.bandwidth * (z - inside)

    def to_score(self, x: Floats) -> Floats:
        return from_tails(self._mixed(x, special.ndtr), self._mixed(x, lambda t: special.ndtr(-t)))

    def log_density(self, x: Floats) -> Floats:
        return np.log(self._mixed(x, lambda t: np.exp(normal_log_density(t))) / self.bandwidth)

    def moments(self) -> tuple[float, float]:
        values, shares = floats(self.values), self._shares()
        mean = float(shares @ values)
        return mean, self.bandwidth * math.sqrt(
            1 + shares @ ((values - mean) / self.bandwidth) ** 2
        )


@lru_cache(maxsize=256)
def _quantiles(law: Kernel) -> tuple[Callable[[Floats], Floats], tuple[float, float]]:
    """Monotone cubics through exact points with exact slopes, and the scores that they span."""
    from scipy.interpolate import CubicHermiteSpline

    step, lowest = law.bandwidth * _STEP, min(law.values)
    cells = np.unique(np.round((floats(law.values) - lowest) / step))
    near, far = np.arange(-_NEAR, _NEAR + _STEP, _STEP), np.arange(_NEAR + 1, _FAR)
    around = (cells[:, None] + near / _STEP).ravel()
    x = lowest + step * np.unique(np.r_[-far / _STEP, around, cells[-1] + far / _STEP])
    z = law.to_score(x)
    # In a wide gap between values the score stands still.
    rising = np.isfinite(z) & (z > np.maximum.accumulate(np.r_[-np.inf, z[:-1]]) + 1e-13)
    x, z = x[rising], z[rising]
    secants = np.diff(x) / np.diff(z)
    steepest = 3 * np.minimum(np.r_[secants, np.inf], np.r_[np.inf, secants])
    slopes = np.minimum(np.exp(normal_log_density(z) - law.log_density(x)), steepest)
    return CubicHermiteSpline(z, x, slopes), (z[0], z[-1])


@dataclass(frozen=True, kw_only=True)
class LogKernel(Kernel):
    """The bandwidth is that of the logarithms."""

    name = "log_kernel"
    label = "Kernel-smoothed logarithms"
    positive = ("values", "bandwidth", "weights")

    def __post_init__(self) -> None:
        self._of_logs  # noqa: B018

    @cached_property
    def _of_logs(self) -> Kernel:
        logs = tuple(map(math.log, self.values))
        return Kernel(values=logs, bandwidth=self.bandwidth, weights=self.weights)

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def from_score(self, z: Floats) -> Floats:
        return np.exp(self._of_logs.from_score(z))

    def to_score(self, x: Floats) -> Floats:
        return self._of_logs.to_score(np.log(x))

    def log_density(self, x: Floats) -> Floats:
        return self._of_logs.log_density(np.log(x)) - np.log(x)

    def moments(self) -> tuple[float, float]:
        values, shares, growth = floats(self.values), self._shares(), math.exp(self.bandwidth**2)
        mean = float(shares @ values)
        return mean * math.sqrt(growth), mean * math.sqrt(
            growth * (growth * shares @ (values / mean) ** 2 - 1)
        )
