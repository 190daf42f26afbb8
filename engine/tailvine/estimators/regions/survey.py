"""The failure regions known so far, and the importance density that covers them all.

A failure is accounted for only by a region that is shown to hold it. That a descent from it ends
at a known design point shows nothing: the output leads to the mode with the smallest numbers.
"""

from contextlib import suppress

import numpy as np
from scipy import special

from tailvine.estimators.design_points.search import DesignPointSearch
from tailvine.estimators.importance.mixture import Component, Mixture, around
from tailvine.estimators.importance.mixture_fit import fit_mixture
from tailvine.estimators.limit_state import LimitState, OutOfRuns
from tailvine.estimators.regions.branches import JUST_BEYOND, failures_of, modes_of
from tailvine.estimators.regions.inward import pulled_in, slid, wander
from tailvine.estimators.regions.sweep import SWEEP_POINTS, sweep_points, sweep_width
from tailvine.numerics.arrays import Floats

# The points of a chain are correlated, and worth about this share of as many independent ones.
_CHAIN_WORTH, _SHORT_CHAIN_WORTH = 0.3, 0.12
_MOST_FITTED = 1000
# A region matters down to this share of the probability that is known.
_SMALLEST_SHARE = 1e-3
_PLANE_TESTS, _FLAT_SHARE, _GRADIENTS = 8, 0.6, 8
# Following ends after this many regions, or this many runs in a row that find none that matters.
_MOST_REGIONS, _PATIENCE, _PATIENCE_FOR_AN_INPUT = 40, 250, 25
# Where the density gives a failure this many times its fair weight, it does not cover it.
_HEAVY = 10.0

UNFINISHED = (
    "Some failures that were seen could not be followed to their regions, so this may be too low."
)


class Survey:
    """Regions with a flat side are known by their design points, and others by failures in them."""

    def __init__(
        self, state: LimitState, search: DesignPointSearch, rng: np.random.Generator
    ) -> None:
        self._state, self._search, self._rng = state, search, rng
        self._planes = self._members = self._waiting = np.zeros((0, state.dimension))
        self._tested: list[Floats] = []
        self._narrow: list[Component] = []
        self.fitted: list[Component] = []
        self.probability = 0.0  # of the known regions, roughly
        self.regions = self.swept = 0
        self.width = 1.0
        self.unfinished = False

    @property
    def is_empty(self) -> bool:
        return not (self.fitted or self._narrow or self._search.centres)

    @property
    def has_only_design_points(self) -> bool:
        return not (self._narrow or self._search.corners)

    def begin_with(self, failures: Floats, probability: float) -> None:
        """The last level of subset simulation."""
        self.probability, failures = probability, failures[-_MOST_FITTED:]
        if len(failures):
            self.fitted = fit_mixture(failures, np.zeros(len(failures)), self._rng, _CHAIN_WORTH)
            weights = Mixture((1, self.fitted)).log_weights(failures)
            stray = weights > np.median(weights) + np.log(_HEAVY)
            self._members, self._waiting = failures[~stray], np.unique(failures[stray], axis=0)

    def take_design_points(self) -> None:
        """Those of the search, once it has run."""
        with suppress(OutOfRuns):
            self._test_planes(self._state.within(0.2 * self._state.runs_left))

    def read_formula(self) -> int:
        """Starts from each mode of the formula, and says how many it has."""
        modes = modes_of(self._state.context.problem)
        state = self._state.within(0.4 * self._state.runs_left)
        for mode in modes:
            rarest = _SMALLEST_SHARE * self.probability
            self._follow(state, failures_of(state, mode, rarest, self._rng))
        return len(modes)

    def sweep(self) -> None:
        """Follows every failure among wide points. Those beyond a known plane need no run."""
        self._state.context.begin("Sweeping for regions that were missed")
        state = self._state.within(0.5 * self._state.runs_left)
        size = int(min(SWEEP_POINTS, state.runs_left / 2))
        self.width = sweep_width(self.probability or 1e-6)
        if size >= 16:
            self.swept = 1 << (size.bit_length() - 1)
            points = sweep_points(state.dimension, self.swept, self.width, self._rng)
            self._follow(state, points[self._newly_failing(state, points)])

    def density(self, fitted: list[Component], trust: float = 0.5) -> Mixture:
        """Whatever is `fitted` to the failures, each region keeps a share of the points."""
        rest, narrow = 1 - trust, min(sum(own.share for own in self._narrow), 1.0)
        origin = np.zeros(self._state.dimension)
        return Mixture(
            (trust, fitted),
            (0.6 * rest, [component.widened() for component in fitted]),
            (0.27 * rest, around(self._search.centres)),
            (0.13 * rest, [Component.round(1, origin, self.width**2)]),
            (0.5 * rest * narrow, self._narrow),
            (0.4 * rest * narrow, [component.widened() for component in self._narrow]),
        )

    def _follow(self, state: LimitState, failures: Floats) -> None:
        """The failure that is least like the known ones goes first."""
        patience = _PATIENCE + _PATIENCE_FOR_AN_INPUT * state.dimension
        self._waiting, last_found = np.vstack([self._waiting, failures]), state.runs
        try:
            while len(waiting := self._waiting[~self._beyond_a_plane(self._waiting)]):
                if state.runs - last_found > patience:
                    break
                if self.regions >= _MOST_REGIONS:
                    raise OutOfRuns
                row = int(np.argmin(self._likeness(waiting)))
                self._waiting = np.delete(waiting, row, axis=0)
                if self._is_new_region(state, waiting[row]):
                    self.regions, last_found = self.regions + 1, state.runs
        except OutOfRuns:
            self.unfinished = True
        self._waiting = self._waiting[:0]

    def _is_new_region(self, state: LimitState, failure: Floats) -> bool:
        """Records the region of this failure, if that is new and matters."""
        if self._joins_a_member(state, failure):
            return False

        def inside(points: Floats) -> np.ndarray:
            return self._newly_failing(state, points)

        start = pulled_in(inside, failure)
        if self._is_covered(start) or self._joins_a_member(state, start):
            return False
        self._search.state = state.within(_GRADIENTS * (state.dimension + 2))
        with suppress(OutOfRuns):
            self._search.follow_failures(start[None])
        self._test_planes(state)
        if self._beyond_a_plane(start[None])[0]:
            return True
        start = slid(inside, start)
        members = wander(inside, start, self._rng)
        self._members = np.vstack([self._members, members])
        # The inputs that the failure does not need only add to the distance.
        nearest = np.linalg.norm(members[:, start != 0], axis=1).min()
        most = float(special.ndtr(-nearest))
        if most <= _SMALLEST_SHARE * self.probability:
            return False
        share = min(most / (self.probability or most), 1.0) ** 0.5
        fitted = fit_mixture(members, np.zeros(len(members)), self._rng, _SHORT_CHAIN_WORTH)
        # Chains so short understate the spread, so the standard one stands beside theirs.
        self._narrow += [
            *(own._replace(share=0.7 * share * own.share) for own in fitted),
            Component.round(share * 0.3, np.where(start != 0, members.mean(axis=0), 0)),
        ]
        return share > 0.2

    def _test_planes(self, state: LimitState) -> None:
        """A design point stands for all beyond its plane only if likely points there do fail."""
        for centre in self._search.centres:
            if any(centre is known for known in self._tested) or not centre.any():
                continue
            self._tested.append(centre)
            is_corner = any(centre is corner for corner in self._search.corners)
            if not is_corner and self._is_flat(state, centre):
                self._planes = np.vstack([self._planes, centre])
            elif state.margin(beyond := JUST_BEYOND * centre[None])[0] <= 0:
                self._waiting = np.vstack([self._waiting, beyond])

    def _is_flat(self, state: LimitState, centre: Floats) -> bool:
        beta = float(np.linalg.norm(centre))
        normal, noise = centre / beta, self._rng.standard_normal((_PLANE_TESTS, len(centre)))
        depths = np.linspace(0.5, 3, _PLANE_TESTS) / max(beta, 1)
        points = centre + noise + np.outer(depths - noise @ normal, normal)
        failing = state.margin(points) <= 0
        if failing.mean() < _FLAT_SHARE:
            return False
        self._members = np.vstack([self._members, points[failing]])
        self.probability = max(self.probability, 0.3 * float(special.ndtr(-beta)))
        return True

    def _beyond_a_plane(self, points: Floats) -> np.ndarray:
        return np.any(points @ self._planes.T >= 0.99 * np.sum(self._planes**2, axis=1), axis=1)

    def _newly_failing(self, state: LimitState, points: Floats) -> np.ndarray:
        failing = ~self._beyond_a_plane(points)
        if failing.any():
            failing[failing] = state.margin(points[failing]) <= 0
        return failing

    def _likeness(self, points: Floats) -> Floats:
        """The cosine of the smallest angle to a known failure."""
        one, other = (
            rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
            for rows in (points, self._members)
        )
        return np.max(one @ other.T, axis=1, initial=-1.0)

    def _joins_a_member(self, state: LimitState, failure: Floats) -> bool:
        """Whether the straight way to the nearest known failure fails too."""
        if not len(self._members):
            return False
        member = self._members[np.argmin(np.sum((self._members - failure) ** 2, axis=1))]
        # A failure that is clearly likelier may lie in a spur of the region.
        return failure @ failure > member @ member - 2 and all(
            state.margin((member + part * (failure - member))[None])[0] <= 0 for part in (0.5, 0.2)
        )

    def _is_covered(self, failure: Floats) -> bool:
        """Whether the fitted density is at home there, and gives it no heavy weight."""
        if not self.fitted:
            return False
        points = np.vstack([failure, self._members])
        weights = Mixture((1, self.fitted)).log_weights(points)
        densities = -np.sum(points**2, axis=1) / 2 - weights
        return bool(
            weights[0] <= np.log(_HEAVY * self.probability)
            and densities[0] >= np.median(densities[1:]) - 3
        )
