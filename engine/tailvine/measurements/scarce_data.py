"""Where the data are too few or too coarse, a fit holds back."""

from collections.abc import Mapping

import numpy as np

from tailvine.measurements.groups import Group
from tailvine.measurements.options import FitOptions
from tailvine.numerics.arrays import Floats

_FEWEST_ROWS = 20
# A column is coarse if one value takes this share of the rows, and this many.
_CROWDED_SHARE, _CROWDED_COUNT = 0.15, 5


def coarse_columns(values: Mapping[int, Floats]) -> frozenset[int]:
    """Their ranks heap up on a few points, through which a flexible family would run a ridge."""
    return frozenset(
        column
        for column, own in values.items()
        if len(own) < _FEWEST_ROWS
        or np.unique(own, return_counts=True)[1].max()
        >= max(_CROWDED_SHARE * len(own), _CROWDED_COUNT)
    )


def trees_for(options: FitOptions, group: Group) -> int:
    size = len(group.variables)
    if options.truncation is not None:
        return min(options.truncation, size - 1)
    return size - 1 if group.rows > 2 * size else min(size - 1, 1)
