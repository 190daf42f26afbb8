"""Measured values of one variable, and where a family's parameters may lie for them."""

import math
from typing import NamedTuple

import numpy as np

from tailvine.numerics.arrays import Floats


class Range(NamedTuple):
    starts: tuple[float, ...]
    low: float = -math.inf
    high: float = math.inf


# The free fields of a family. The nth starts of all fields make one starting point.
Ranges = dict[str, Range]


def varies(values: Floats) -> bool:
    """By more than the rounding of arithmetic."""
    return bool(np.ptp(values) > 1e-14 * np.abs(values).max())


class Sample:
    """At least two different values. A fitted bound may come no nearer than `floor` or `ceiling`:
    at the outermost value itself it would deny that a further one can ever occur."""

    def __init__(self, values: Floats) -> None:
        self.values = x = np.sort(values)
        width = x[-1] - x[0]
        self.mean, self.std = float(x.mean()), float(width * np.std((x - x[0]) / width))
        first, self.median, third = np.quantile(x, [0.25, 0.5, 0.75]).tolist()
        self.spread = min(self.std, (third - first) / 1.349) or self.std
        steps = np.diff(x)
        # The unit of rounding, if there are ties.
        self.resolution = float(steps[steps > 0].min())
        self.tied_share = float(np.mean(steps == 0))
        count = math.isqrt(len(x) - 1)
        below, above = (
            max(float(part.mean()), self.resolution / 2) for part in (steps[:count], steps[-count:])
        )
        self.positive = bool(x[0] > 0)
        self.floor = float(max(x[0] - below, x[0] / 2 if self.positive else -math.inf))
        self.ceiling = float(x[-1] + above)

    def below(self, *distances: float) -> Range:
        """For a lower bound, starting these many std below the floor."""
        starts = tuple(self.floor - distance * self.std for distance in distances)
        return Range(starts, self.floor - 20 * self.std, self.floor)

    def above(self, *distances: float) -> Range:
        starts = tuple(self.ceiling + distance * self.std for distance in distances)
        return Range(starts, self.ceiling, self.ceiling + 20 * self.std)

    def peaked(self) -> Ranges:
        """For a family with two bounds and a mode."""
        modes = np.quantile(self.values, np.linspace(0.02, 0.98, 13)).tolist()
        return {
            "lower": self.below(0.15),
            "mode": Range(tuple(modes), self.floor, self.ceiling),
            "upper": self.above(0.15),
        }
