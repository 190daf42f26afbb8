"""A copula that arranges the tails of some coordinates, and has their marginals by construction.

It is a list of rows, each with a probability. In a row, a coordinate takes a slice of that same
probability from its upper or lower tail, and no two rows share a slice. Otherwise it is drawn from
the middle, which is all that no row takes. This is a shuffle of Min in the tails, over a
Gaussian base.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import from_tails

_ROWS_AT_ONCE = 64


class TailLaw(NamedTuple):
    """`sides` and `starts` have a row for each coordinate and a column for each row of the law.

    A slice begins at the probability `starts` from the end of its side. `base` turns independent scores
    into those of the base copula. Without one, the middles are tied.
    """

    weights: Floats
    sides: Floats
    starts: Floats
    base: Floats | None = None

    @classmethod
    def stacked(cls, weights: Floats, sides: Floats, ranks: Floats) -> "TailLaw":
        """In each tail, the row of the lowest rank takes the outermost slice."""
        order, starts = np.argsort(ranks, axis=1, kind="stable"), np.zeros(sides.shape)
        for side in (-1, 1):
            inside = np.take_along_axis(sides, order, axis=1) == side
            own = weights[order] * inside
            starts[:, 1:] += np.cumsum(own, axis=1)[:, :-1] * inside[:, 1:]
        np.put_along_axis(starts, order, starts.copy(), axis=1)
        return cls(weights, sides, starts)

    @classmethod
    def gaussian(cls, base: Floats) -> "TailLaw":
        """With no rows, only the base is left."""
        return cls(np.zeros(0), np.zeros((len(base), 0)), np.zeros((len(base), 0)), base)

    @property
    def mass(self) -> float:
        return float(self.weights.sum())

    def scores(self, driver: Floats, own: Floats) -> Floats:
        """From independent normal scores: the `driver`, and a row of `own` for each coordinate.

        The driver picks the row and the place in its slices. The first rows lie at its high end.
        """
        if not len(self.weights):
            return own if self.base is None else self.base @ own
        level, edges = special.ndtr(-driver), np.r_[0, np.cumsum(self.weights)]
        row = np.searchsorted(edges, level, "right") - 1
        # One more row holds the probability that is left.
        widths = np.r_[self.weights, max(1 - edges[-1], 1e-300)][row]
        within = ((level - edges[row]) / widths).clip(1e-200, 1 - 1e-16)
        base = None if self.base is None else self.base @ own
        scores = np.empty((len(self.sides), len(driver)))
        for index, (sides, starts) in enumerate(zip(self.sides, self.starts, strict=True)):
            side, tail = np.r_[sides, 0][row], np.r_[starts, 0][row] + within * widths
            scores[index] = -side * special.ndtri(tail.clip(1e-300, 1 - 1e-16))
            if len(middle := np.flatnonzero(side == 0)):
                low, high = (self.weights[sides == end].sum() for end in (-1, 1))
                if base is None:
                    below, above = within[middle], 1 - within[middle]
                else:
                    below, above = (special.ndtr(end * base[index, middle]) for end in (1, -1))
                room = max(1 - low - high, 1e-16)
                scores[index, middle] = from_tails(low + room * below, high + room * above)
        return scores

    def concordance(self) -> Floats:
        """The part of each pair's Kendall's tau that comes from two cases that both lie in rows.

        Tau is E[sign(x - x') sign(y - y')] over two cases. The rows alone decide each sign, unless both
        cases have that coordinate in the middle.
        """
        places = self.sides * (1 - np.log(self.starts + self.weights / 2 + 1e-300))
        total = (self.sides * self.weights**2) @ self.sides.T
        for start in range(0, len(self.weights), _ROWS_AT_ONCE):
            rows = np.s_[start : start + _ROWS_AT_ONCE]
            signs = np.sign(places[:, rows, None] - places[:, None, :]).reshape(len(places), -1)
            total += (signs * np.outer(self.weights[rows], self.weights).ravel()) @ signs.T
        return total

    def tau_terms(self) -> tuple[Floats, Floats]:
        """A and B, such that each pair's tau is A + B tau0, where tau0 is that of the base."""
        rest, middle = max(1 - self.mass, 0.0), self.sides == 0
        across = 2 * rest * (self.sides * self.weights) @ self.sides.T
        return self.concordance() + across, (rest + (middle * self.weights) @ middle.T) ** 2
