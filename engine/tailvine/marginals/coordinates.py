"""A family's free parameters as coordinates of order one, whatever the unit of the data."""

import math
from collections.abc import Sequence

from tailvine.marginals.distribution import Distribution
from tailvine.marginals.sample import Ranges, Sample

_POSITIONS = ("location", "lower", "mode", "upper")


class Coordinates:
    def __init__(self, family: type[Distribution], ranges: Ranges, sample: Sample) -> None:
        self._family, self._names, self._sample = family, list(ranges), sample
        self.box = [(self._to(n, r.low), self._to(n, r.high)) for n, r in ranges.items()]
        self.starts = [
            tuple(self._to(name, own.starts[i % len(own.starts)]) for name, own in ranges.items())
            for i in range(max(len(own.starts) for own in ranges.values()))
        ]

    def law(self, point: Sequence[float]) -> Distribution:
        """Raises InputError or ArithmeticError where there is none."""
        return self._family(
            **{n: self._from(n, at) for n, at in zip(self._names, point, strict=True)}
        )

    def _is_logarithm(self, name: str) -> bool:
        return name == "scale" or name in self._family.positive

    def _to(self, name: str, value: float) -> float:
        if self._is_logarithm(name):
            return math.log(value) if value > 0 else -math.inf
        return (value - self._sample.median) / self._sample.spread if name in _POSITIONS else value

    def _from(self, name: str, at: float) -> float:
        if self._is_logarithm(name):
            return math.exp(at)
        return self._sample.median + at * self._sample.spread if name in _POSITIONS else at
