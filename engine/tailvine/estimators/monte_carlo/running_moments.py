"""Mean and standard deviation of a stream, with their intervals."""

import math

import numpy as np

from tailvine.estimators.intervals import student_factor
from tailvine.numerics.arrays import Floats
from tailvine.wording import Interval


class RunningMoments:
    """Power sums about the first block's mean, in units of its spread, so nothing cancels."""

    def __init__(self) -> None:
        self.count = 0
        self._centre, self._unit = 0.0, 1.0
        self._sums = np.zeros(4)
        self._largest_square = 0.0

    def add(self, values: Floats) -> None:
        if not len(values):
            return
        with np.errstate(all="ignore"):
            if not self.count:
                self._centre = float(values[0] + np.mean(values - values[0]))
            if not self._sums.any():
                self._unit = float(np.max(np.abs(values - self._centre))) or 1.0
            scaled = (values - self._centre) / self._unit
            squares = scaled * scaled
            self._sums += [
                scaled.sum(),
                squares.sum(),
                (squares * scaled).sum(),
                (squares**2).sum(),
            ]
        self._largest_square = max(self._largest_square, float(squares.max()))
        self.count += len(values)

    @property
    def mean(self) -> float:
        return self._centre + self._unit * float(self._sums[0]) / self.count

    @property
    def std(self) -> float:
        if self.count < 2:
            return math.nan
        return self._unit * math.sqrt(self._central()[0] * self.count / (self.count - 1))

    @property
    def heavy_tailed(self) -> bool:
        """Whether one run carries so much of the variance that no interval can be trusted."""
        total = float(self._sums[1])
        return not math.isfinite(self._sums[3]) or (
            self._largest_square > total * max(0.05, 50 / self.count)
        )

    def mean_interval(self) -> Interval | None:
        """Student's interval."""
        if self.count < 2 or self.heavy_tailed:
            return None
        half = student_factor(self.count) * self.std / math.sqrt(self.count)
        return self.mean - half, self.mean + half

    def std_interval(self) -> Interval | None:
        """From the sample's own kurtosis, on the log scale; it does not assume normality."""
        if self.count < 4 or self.heavy_tailed:
            return None
        second, fourth = self._central()
        if second == 0:
            return 0.0, 0.0
        spread = fourth / second**2 - (self.count - 3) / (self.count - 1)
        factor = math.exp(student_factor(self.count) * math.sqrt(max(spread, 0) / self.count) / 2)
        return self.std / factor, self.std * factor

    def _central(self) -> tuple[float, float]:
        first, second, third, fourth = self._sums / self.count
        with np.errstate(all="ignore"):
            return (
                float(np.maximum(second - first**2, 0.0)),
                float(fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4),
            )
