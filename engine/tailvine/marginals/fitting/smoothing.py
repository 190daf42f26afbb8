"""The parameters of a kernel-smoothed distribution for measured values."""

import math
from typing import Any

import numpy as np
from numpy.polynomial import hermite_e

from tailvine.marginals.families.kernel import MOST_VALUES
from tailvine.marginals.sample import Sample
from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import normal_log_density

# More values than this are gathered on a grid, to keep the study small.
_MOST_LISTED = 300
_MOST_FOR_BANDWIDTH = 800
# In bandwidths: a value this far from 0 puts nothing below it.
_REACH = 6


def smoothed(sample: Sample) -> tuple[str, dict[str, Any]]:
    """A distribution's name and parameters. What was never negative stays so."""
    x, bandwidth = sample.values, _bandwidth(sample)
    if not 0 <= x[0] < _REACH * bandwidth:
        return "kernel", _parameters(x, bandwidth)
    if sample.positive:
        entry = _parameters(np.log(x), _bandwidth(Sample(np.log(x))))
        return "log_kernel", entry | {
            "values": [float(f"{math.exp(v):.10g}") for v in entry["values"]]
        }
    # Mirror images give back what the cut at 0 takes. The other cut is out of reach, but finite for JSON.
    entry = _parameters(np.r_[-x[x < _REACH * bandwidth], x] + 0.0, bandwidth)
    return "kernel", entry | {"truncate": [0.0, float(f"{x[-1] + 30 * entry['bandwidth']:.3e}")]}


def _parameters(x: Floats, bandwidth: float) -> dict[str, Any]:
    bandwidth = float(f"{max(bandwidth, 2e-14 * np.abs(x).max()):.3g}")
    weights: np.ndarray
    values, weights = np.unique(x, return_counts=True)
    if len(values) > _MOST_LISTED:
        while len((binned := _binned(x, bandwidth / 2))[0]) > MOST_VALUES:
            bandwidth *= 2
        values, weights = binned
    entry = {"bandwidth": bandwidth, "values": values.tolist()}
    return entry | ({"weights": weights.tolist()} if np.any(weights != 1) else {})


def _bandwidth(sample: Sample) -> float:
    """Sheather and Jones's plug-in in two stages. Unlike a rule of thumb it keeps modes apart."""
    count = len(sample.values)
    thinned = sample.values[:: -(-count // _MOST_FOR_BANDWIDTH)] / sample.spread
    gaps, roughness = np.subtract.outer(thinned, thinned).ravel(), 105 / (32 * math.sqrt(math.pi))
    for order in (6, 4):
        hermite = [0] * order + [1]
        peak = abs(hermite_e.hermeval(0, hermite)) / math.sqrt(2 * math.pi)
        pilot = (2 * peak / (roughness * len(thinned))) ** (1 / (order + 3))
        t = np.clip(gaps / pilot, -12, 12)
        total = np.mean(hermite_e.hermeval(t, hermite) * np.exp(normal_log_density(t)))
        roughness = abs(total) / pilot ** (order + 1)
    best = sample.spread * (2 * math.sqrt(math.pi) * roughness * count) ** -0.2
    # Any narrower, and it would show the rounding of the values as modes.
    return max(best, sample.resolution / 2 if sample.tied_share else 0.0)


def _binned(x: Floats, step: float) -> tuple[Floats, np.ndarray]:
    """Each value is shared between its two grid points, which keeps the mean."""
    cells = np.floor(x / step)
    nodes, index = np.unique(np.r_[cells, cells + 1], return_inverse=True)
    weights = np.bincount(index, np.r_[cells + 1 - x / step, x / step - cells]).round(3)
    places = 5 - math.floor(math.log10(step))
    return np.array([round(node * step, places) for node in nodes[weights > 0].tolist()]), weights[
        weights > 0
    ]
