"""The convex function above a cost that has the least mean: a small linear programme."""

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats

_KNOTS, _ROWS = 90, 500


def convex_majorant(sums: Floats, law: Floats, costs: Floats) -> tuple[float, Floats, Floats]:
    """A constant, knots and slopes. `costs` rise along the evenly spaced `sums`, whose probabilities are `law`."""
    from scipy import optimize

    costs, tails = np.maximum.accumulate(costs), np.cumsum(law[::-1])[::-1]
    # E (S - k)+ at each k, in steps of the lattice.
    excesses = np.r_[np.cumsum(tails[:0:-1])[::-1], 0]
    scale, places = float(law @ costs), np.arange(len(sums))
    rising = np.flatnonzero(costs > max(1e-4 * scale, costs[0]))
    if not len(rising) or not scale:
        return float(costs[-1]), np.zeros(0), np.zeros(0)
    constant = float(costs[rising[0] - 1])
    jumps = rising[costs[rising] > costs[rising - 1]]
    rows = jumps[np.unique(np.linspace(0, len(jumps) - 1, _ROWS).astype(int))]
    scores = np.linspace(
        -3, -special.ndtri(min(1e-3 * scale, 0.01)), _KNOTS * (1 + 5 * (len(rows) < 30))
    )
    knots = np.searchsorted(-tails, -special.ndtr(-scores)).clip(max=rows[-1] - 1)
    knots = np.unique(np.r_[0, knots, rows[0] - 1])
    knots = knots[excesses[knots] > 0]
    # Each hinge is scaled to the mean 1, and each row to the cost 1.
    hinges = (
        np.maximum(rows[:, None] - knots, 0)
        / excesses[knots]
        * scale
        / (costs[rows] - constant)[:, None]
    )
    found = optimize.linprog(np.ones(len(knots)), -np.minimum(hinges, 1e9), -np.ones(len(rows)))
    if not found.success:
        return float(costs[-1]), np.zeros(0), np.zeros(0)
    used = found.x > 0
    knots, slopes = knots[used], found.x[used] * scale / excesses[knots[used]]
    convex = slopes @ np.maximum(places - knots[:, None], 0)
    slopes *= np.max((costs[rising] - constant) / np.maximum(convex[rising], 1e-300)) * (1 + 1e-9)
    return constant, sums[knots], slopes / (sums[1] - sums[0])
