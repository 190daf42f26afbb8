"""y = (exp(shape * t) - 1) / shape, which turns Gumbel into GEV and exponential into Pareto."""

import numpy as np

from tailvine.numerics.arrays import Floats

# A smaller shape changes no digit, and its products could underflow.
NEGLIGIBLE_SHAPE = 1e-30


def stretch(t: Floats, shape: float) -> Floats:
    return np.expm1(shape * t) / shape if abs(shape) > NEGLIGIBLE_SHAPE else t


def unstretch(y: Floats, shape: float) -> Floats:
    return np.log1p(np.maximum(shape * y, -1.0)) / shape if abs(shape) > NEGLIGIBLE_SHAPE else y
