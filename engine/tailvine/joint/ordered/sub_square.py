"""A base copula cut off below a boundary, and made a copula again: the thesis's definition 6.15.

The boundary is solved so that the support is the largest that keeps the order. With (T, S) from the
base, the inputs' ranks are those of T and S among the points that the cut leaves. Algorithm 6.16
draws by rejection; here the base's own inverse h-function draws above the boundary directly.
"""

import numpy as np
from scipy import special

from tailvine.copulas.pair import PairCopula
from tailvine.errors import InputError
from tailvine.joint.ordered.entropy import above
from tailvine.joint.ordered.order import Order
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import log_one_minus_exp
from tailvine.numerics.scores import from_log_tails, log_mass_between, normal_log_density

_REACH, _KNOTS, _FAR = 8.5, 1089, 36.0
_MOST_ITERATIONS, _REMEMBERED, _SETTLED = 200, 12, 1e-5
_LEAST_LOG = -600.0
_CHECKED_SCORES, _MARGIN_ERROR = (-5.5, -4, -2.5, -1, 0.2, 1, 2.5, 4, 5.5), 0.004


class SubSquare:
    def __init__(self, order: Order, base: PairCopula) -> None:
        self._order, self._base = order, base
        even = np.linspace(-_REACH, _REACH, _KNOTS)
        # Points along the edge of the support, as scores of the lower and of the upper input.
        edge = np.clip(
            [np.r_[even, order.ceiling(even)], np.r_[order.floor(even), even]], -_REACH, _REACH
        )
        self._edge = np.maximum.accumulate(
            edge[:, np.argsort(edge.sum(axis=0), kind="stable")], axis=1
        )
        with np.errstate(all="ignore"):
            self._cells = np.maximum(log_mass_between(self._edge[:, :-1], self._edge[:, 1:]), -1e4)
            shares = self._cells + self._solved()
            self._scores = [_scores_of(own) for own in shares]
            self.mass = float(np.exp(-special.logsumexp(shares[0])))
            if not self._keeps_its_margins():
                raise _no_boundary()

    def _keeps_its_margins(self) -> bool:
        """The iteration may settle where the cut leaves nothing, so its answer is checked in both tails."""
        z = np.linspace(-_REACH, _REACH, 2001)
        weights = np.exp(normal_log_density(z)) * (z[1] - z[0])
        for level in _CHECKED_SCORES:
            at, side = np.full_like(z, level), -np.sign(level)
            for conditional in (self.h1(z, at), self.h2(at, z)):
                error = weights @ special.ndtr(side * conditional) / special.ndtr(side * level) - 1
                if not abs(error) < _MARGIN_ERROR * max(abs(level), 1):
                    return False
        return True

    def _stretch(self, stretch: Floats) -> Floats:
        """The log of the base's probability for each unit of an input's, in each cell, from a guess at it."""
        first, second = (_scores_of(own, middles=True) for own in self._cells + stretch)
        along = -special.log_ndtr(-self._base.h1(first, second)) * (self._edge[1, 1:] > -_REACH)
        first = _scores_of(self._cells[0] + (along := np.minimum(along, -_LEAST_LOG)), middles=True)
        across = -special.log_ndtr(self._base.h2(first, second)) * (self._edge[0, :-1] < _REACH)
        return np.array([along, np.minimum(across, -_LEAST_LOG)])

    def _solved(self) -> Floats:
        """Sinkhorn's scaling, with Anderson's acceleration."""
        weights, guess = np.exp(self._cells / 4), np.zeros_like(self._cells)
        images, misses = list[Floats](), list[Floats]()
        for _ in range(_MOST_ITERATIONS):
            image = self._stretch(guess)
            if not np.isfinite(miss := weights * (image - guess)).all():
                break
            if np.abs(miss).max() < _SETTLED:
                return image
            images = [*images[-_REMEMBERED:], image.ravel()]
            misses = [*misses[-_REMEMBERED:], miss.ravel()]
            guess = image
            if len(images) > 1:
                mix = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], 1e-10)[0]
                guess = np.clip(
                    image - (mix @ np.diff(images, axis=0)).reshape(image.shape), 0, -_LEAST_LOG
                )
        raise _no_boundary()

    def _to_base(self, side: int, z: Floats) -> Floats:
        return np.interp(z, self._edge[side], self._scores[side])

    def _from_base(self, side: int, z: Floats) -> Floats:
        return np.interp(z, self._scores[side], self._edge[side])

    def _log_kept_above(self, z1: Floats, t: Floats) -> Floats:
        floor = self._order.floor(z1)
        return special.log_ndtr(-self._base.h1(t, self._to_base(1, floor))) * (floor > -_REACH)

    def _log_kept_below(self, z2: Floats, s: Floats) -> Floats:
        ceiling = self._order.ceiling(z2)
        return special.log_ndtr(self._base.h2(self._to_base(0, ceiling), s)) * (ceiling < _REACH)

    def log_density(self, z1: Floats, z2: Floats) -> Floats:
        t, s = self._to_base(0, z1), self._to_base(1, z2)
        inside = (
            self._base.log_density(t, s) - self._log_kept_above(z1, t) - self._log_kept_below(z2, s)
        )
        return np.where(z2 >= self._order.floor(z1), inside + np.log(self.mass), -np.inf)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        t = self._to_base(0, z1)
        return -_score(
            special.log_ndtr(-self._base.h1(t, self._to_base(1, z2))) - self._log_kept_above(z1, t)
        )

    def h2(self, z1: Floats, z2: Floats) -> Floats:
        s = self._to_base(1, z2)
        return _score(
            special.log_ndtr(self._base.h2(self._to_base(0, z1), s)) - self._log_kept_below(z2, s)
        )

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        t = self._to_base(0, z1)
        s = self._base.hinv1(t, -_score(special.log_ndtr(-w) + self._log_kept_above(z1, t)))
        return above(self._from_base(1, s), self._order.floor(z1))

    def hinv2(self, w: Floats, z2: Floats) -> Floats:
        s = self._to_base(1, z2)
        t = self._base.hinv2(_score(special.log_ndtr(w) + self._log_kept_below(z2, s)), s)
        return -above(-self._from_base(0, t), -self._order.ceiling(z2))


def _no_boundary() -> InputError:
    return InputError(
        "This copula cannot be cut to keep the order between these marginals. Bring its tau nearer 0, "
        "or remove the family.",
        "family",
    )


def _score(log_probability: Floats) -> Floats:
    log_probability = np.clip(log_probability, -700, -1e-300)
    return from_log_tails(log_probability, log_one_minus_exp(log_probability))


def _scores_of(log_shares: Floats, middles: bool = False) -> Floats:
    """Of the ends of cells with these shares of the probability, or of their middles."""
    below = np.r_[-np.inf, np.logaddexp.accumulate(log_shares)]
    beyond = np.r_[np.logaddexp.accumulate(log_shares[::-1])[::-1], -np.inf]
    total = below[-1]
    if middles:
        below, beyond = (np.logaddexp(own[:-1], own[1:]) - np.log(2) for own in (below, beyond))
    scores = from_log_tails(np.minimum(below - total, 0), np.minimum(beyond - total, 0))
    finite = scores[np.abs(scores) < _FAR]
    return np.maximum.accumulate(
        np.clip(scores, finite.min(initial=0) - 1, finite.max(initial=0) + 1)
    )
