"""The probability levels at which a result keeps the output's distribution, for plots."""

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats


def curve_levels(sample_size: int) -> Floats:
    """Evenly spaced in normal score, out to where the sample still has a few points."""
    reach = -special.ndtri(min(5 / sample_size, 0.25))
    return special.ndtr(np.linspace(-reach, reach, 161))
