"""The worst law found for sets of inputs that are independent of each other."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.numerics.arrays import Floats
from tailvine.vines.sampling import generator
from tailvine.worst_case.modes.frame import Frame, FreeSet
from tailvine.worst_case.modes.probe import Probe
from tailvine.worst_case.modes.sides import Modes, find_sides, locate
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.arranged import signed_threshold
from tailvine.worst_case.rearrangement.base_copula import (
    base_toward,
    base_within_bounds,
    cancelling,
    stated_base,
)
from tailvine.worst_case.rearrangement.joint import ArrangedLaw, drawn, fitted_density, measure
from tailvine.worst_case.rearrangement.level import Attempt, approach
from tailvine.worst_case.rearrangement.packing import Packing
from tailvine.worst_case.rearrangement.tail_law import TailLaw
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.sampling.streams import Stream, power_of_two_below
from tailvine.worst_case.search import Search

_ROWS, _SCAN_POINTS, _ROUNDS = 2048, 1 << 15, 6
# The masses tried for a set's packed rows, as multiples of the one that they were packed for.
_SCALES = (1.0, 0.75, 0.5, 0.25, 1 / 16, 1 / 128, 1e-3, 1.4, 2.5)
_FINER = ((0.88, 1.12), (0.95, 1.05), (0.98, 1.02))
# The masses tried for all the tails of a set whose taus are bounded.
_EXTENTS = (1e-3, 0.003, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7)
_TRIALS = 3 + len(_SCALES) + 2 * len(_FINER) + len(_EXTENTS)
# A law that is harder to describe must gain this share.
_GAIN = 1e-3


class Found(NamedTuple):
    """`cases` has a row of scores for each input. `mixed` is the mass of each set's packed rows."""

    figure: Figure
    cases: Floats
    law: ArrangedLaw
    mixed: tuple[float, ...]


class _Trial(NamedTuple):
    # On the sample that chose it, signed so that a lower one is worse.
    merit: float
    law: ArrangedLaw
    mixed: tuple[float, ...]


def worst_law(search: Search, frames: Sequence[Frame], start: float, runs: float) -> Found:
    """The worst of the frames, within `runs`. `start` is a figure that some dependence gives."""
    context, objective = search.context, search.objective
    last, rng = context.model_runs + runs, generator(context.seed, Stream.ARRANGING, 0)
    trials = []
    for frame in frames:
        probe = Probe(context, frame, objective.inward, 0.7 * runs / len(frames))
        trials.append(_FrameSearch(search, probe, start, rng).worst())
    _, law, mixed = min(trials, key=lambda trial: trial.merit)
    context.begin("Measuring the arrangement")
    probe = Probe(context, law.frame, objective.inward, last - context.model_runs)
    return Found(*measure(probe, law, objective, rng), law, mixed)


class _FrameSearch:
    """Finds the modes once. For each threshold it then packs every set, and chooses how much to mix."""

    def __init__(
        self, search: Search, probe: Probe, start: float, rng: np.random.Generator
    ) -> None:
        objective, frame = search.objective, probe.frame
        self._objective, self._probe, self._frame, self._rng = objective, probe, frame, rng
        self._start = objective.inward * start
        if frame.problem.limit and objective.is_probability:
            toward = Objective.of_probability(frame.problem.limit)
            self._start = signed_threshold(toward, frame.problem.limit.threshold)
        self._trials: list[_Trial] = []
        if frame.wholes:
            self._aim_wholes()
        self._sides = find_sides(probe, self._start, rng, probe.runs_left / 6)

    def worst(self) -> _Trial:
        objective, start, probe = self._objective, self._start, self._probe
        if objective.sign != objective.inward:
            return self._thinned()
        if objective.is_probability:
            self._attempt(probe.runs_left, True, start)
        else:
            # Tied sets come near the quantile at little cost.
            tied = partial(self._attempt, probe.runs_left / 20, False)
            start = approach(tied, start, objective.mass, 3 if probe.runs_left > 2e4 else 0)
            rounds = 2 if probe.runs_left < 1e5 else _ROUNDS if len(self._frame.sets) < 6 else 3
            # Aiming a little past the level keeps the quantile inside the tail that was packed for it.
            packed = partial(self._attempt, probe.runs_left / rounds, True)
            approach(packed, start, 1.012 * objective.mass, rounds)
        return min(self._trials, key=lambda trial: trial.merit)

    def _aim_wholes(self) -> None:
        """A part with a stated law is coupled through the direction in which it fails."""
        probe, runs = self._probe, self._probe.runs_left / 10
        sides = find_sides(probe, self._start, self._rng, runs)
        points = locate(probe, sides, self._start, self._rng, runs, tied=False).points
        aims = {}
        for whole in self._frame.wholes:
            rows = list(whole)
            if (point := next((own for own in points.T if own[rows].any()), None)) is not None:
                steps = 0.01 * np.eye(len(point))[:, rows]
                slopes = probe.at(point[:, None] - steps) - probe.at(point[:, None] + steps)
                slopes /= np.abs(slopes).max() + 1e-300
                # The gradient is the more precise of the two, except at a corner of the limit.
                lengths = np.linalg.norm(slopes) * np.linalg.norm(point[rows])
                aims[whole] = slopes if slopes @ point[rows] > 0.95 * lengths else point[rows]
        for whole, direction in aims.items():
            self._frame.aim(whole, direction)

    def _attempt(self, runs: float, mixing: bool, threshold: float) -> Attempt:
        probe, sets, objective, rng = self._probe, self._frame.sets, self._objective, self._rng
        modes = locate(probe, self._sides, threshold, rng, runs / 6)
        packings = [Packing(modes, free.coordinates) for free in sets]
        needed = [index for index, packing in enumerate(packings) if mixing and packing.mass]
        # Many sets take fewer rows and points each, so that the time grows slowly.
        share = min(1, 3 / len(sets))
        for index in needed:
            packings[index].pack(probe, threshold, int(_ROWS * share), rng, runs / 3 / len(sets))
        laws = [_widest(free, own, 0.0) for free, own in zip(sets, packings, strict=True)]
        law = ArrangedLaw.of(self._frame, laws, *self._guides(modes, packings))
        size = min(_SCAN_POINTS * share, runs / 2 / (1 + _TRIALS * len(needed)))
        by_excess = objective.measure == "shortfall"
        scan = _Scan(probe, law, power_of_two_below(size), rng, threshold, by_excess)
        mixed = [0.0] * len(sets)
        for index in needed:
            mixed[index], laws[index] = _chosen(sets[index], packings[index], scan.trying(index))
            scan.adopt(index, laws[index])
            probe.context.advance((index + 1) / len(sets))
        sample, law = scan.sample(), law._replace(laws=tuple(laws))
        self._trials.append(_Trial(self._merit(sample), law, tuple(mixed)))
        # Only a law that mixes about as much as it was packed for depends closely on the threshold.
        sharp = any(mixed[index] > packings[index].mass / 3 for index in needed)
        return Attempt(
            beyond=float(sample.weights[: sample.count_beyond(threshold)].sum()),
            reached=float(sample.depth_at(objective.mass)),
            within=0.006 if sharp else 0.4,
        )

    def _guides(self, modes: Modes, packings: Sequence[Packing]) -> tuple[Floats, Floats]:
        """Each mode's design point in the scores that drive the law, and its share of the points."""
        sets = self._frame.sets
        centres = np.r_[np.zeros((len(sets), len(modes.distances))), modes.points]
        through_base = centres.copy()
        for index, (free, packing) in enumerate(zip(sets, packings, strict=True)):
            own = np.flatnonzero(packing.places >= 0)
            tied = special.ndtr(-np.abs(modes.points[free.coordinates][:, own]).max(axis=0))
            # The driver passes through the other modes too, and packed rows reach further than tied ones.
            level = packing.mass * np.sqrt(tied / packing.masses[packing.places[own]])
            centres[index, own] = -special.ndtri(level.clip(1e-300, 0.5))
            centres[len(sets) + np.array(free.coordinates)] = 0
        shares = _shares(modes)
        if not any(free.is_bounded for free in sets):
            return centres, shares
        for index in (index for index, free in enumerate(sets) if not free.is_bounded):
            through_base[index] = centres[index]
        return np.c_[centres, through_base], np.r_[shares, shares / 4]

    def _merit(self, sample: WeightedSample) -> float:
        objective = self._objective
        if objective.is_probability:
            beyond = float(sample.weights[: sample.count_beyond(self._start)].sum())
            return objective.figure_sign * beyond
        if objective.measure == "shortfall":
            shares = np.diff(np.minimum(np.r_[0, sample.masses], objective.mass)) / objective.mass
            depth = float(shares @ sample.depths)
        else:
            # The quantile is read a little short, so that no law is chosen for standing on a cliff.
            depth = float(sample.depth_at(min(1.005 * objective.mass, 1)))
        return objective.sign * objective.inward * depth

    def _thinned(self) -> _Trial:
        """To make a tail mild, inputs must cancel inside a mode, and the modes must fail together."""
        probe, frame, rng = self._probe, self._frame, self._rng
        modes = locate(probe, self._sides, self._start, rng, probe.runs_left / 6, tied=False)
        runs = probe.runs_left / (4 * len(frame.sets) + 2)
        shares = _shares(modes)

        def trial(laws: Sequence[TailLaw]) -> _Trial:
            centres = np.r_[np.zeros((len(laws), len(shares))), modes.points]
            law = ArrangedLaw.of(frame, laws, centres, shares)
            density = fitted_density(probe, law, self._objective, rng, runs)
            points, weights = drawn(density, power_of_two_below(min(_SCAN_POINTS / 4, runs)), rng)
            sample = WeightedSample(probe.at(law.coordinates(points)), weights)
            return _Trial(self._merit(sample), law, (0.0,) * len(laws))

        best = trial([TailLaw.gaussian(stated_base(free)) for free in frame.sets])
        for index, free in enumerate(frame.sets):
            points = modes.points[free.coordinates]
            leaning = np.where(points @ shares < 0, -1.0, 1.0)
            slopes = next((point for point in points.T if point.any()), points[:, 0])
            for correlations in (cancelling(slopes, rng), np.outer(leaning, leaning)):
                laws = list(best.law.laws)
                laws[index] = TailLaw.gaussian(base_toward(free, correlations))
                best = min(best, trial(laws), key=lambda own: own.merit)
        return best


class _Scan:
    """Compares laws for one set at a time, on common random numbers."""

    def __init__(
        self,
        probe: Probe,
        law: ArrangedLaw,
        size: int,
        rng: np.random.Generator,
        threshold: float,
        by_excess: bool,
    ) -> None:
        self._probe, self._frame = probe, law.frame
        self._threshold, self._by_excess = threshold, by_excess
        points, self._weights = drawn(law.density(), size, rng)
        self._standard, self._coordinates = law.spread(points), law.coordinates(points)
        self._inputs = law.frame.inputs(self._coordinates)

    def trying(self, index: int) -> Callable[[TailLaw], float]:
        """What a law for one set adds to the probability beyond the threshold, or to the mean excess.

        It is a share of the present one, less its standard error, so that noise picks no milder law.
        """
        present = self._harms()

        def gain(law: TailLaw) -> float:
            self.adopt(index, law)
            change = self._harms() - present
            return float(change.sum() - np.linalg.norm(change)) / (present.sum() + 1e-100)

        return gain

    def _harms(self) -> Floats:
        excess = self._threshold - self._probe.tried(self._inputs)
        return self._weights * (excess.clip(min=0) if self._by_excess else excess >= 0)

    def adopt(self, index: int, law: TailLaw) -> None:
        moved = self._frame.sets[index].coordinates
        own = self._standard[len(self._frame.sets) :][moved]
        self._coordinates[moved] = law.scores(self._standard[index], own)
        self._inputs = self._frame.inputs(self._coordinates, self._inputs, moved)

    def sample(self) -> WeightedSample:
        return WeightedSample(self._probe.tried(self._inputs), self._weights)


def _shares(modes: Modes) -> Floats:
    return special.softmax(special.log_ndtr(-modes.distances)) + 0.3 / len(modes.distances)


def _bounded(free: FreeSet, packing: Packing, mixed: float, extent: float) -> TailLaw | None:
    base = base_within_bounds(free, extent, packing.tau_terms(mixed, extent))
    return None if base is None else packing.law(mixed, extent)._replace(base=base)


def _widest(free: FreeSet, packing: Packing, mixed: float) -> TailLaw:
    """With as much tied after the packed rows as the bounds allow. They must allow those rows."""
    if packing.mass and not free.is_bounded:
        return packing.law(mixed, 1.0)
    extents = [*(e for e in _EXTENTS[::-1] if e > mixed), mixed] if packing.mass else []
    laws = (law for extent in extents if (law := _bounded(free, packing, mixed, extent)))
    return next(laws, None) or TailLaw.gaussian(stated_base(free))


def _most_mixed(free: FreeSet, packing: Packing) -> float:
    """The largest mass of packed rows that the bounds allow."""
    low, high = 0.0, 1.0
    for _ in range(20 * free.is_bounded):
        mass = (low + high) / 2
        fits = base_within_bounds(free, mass, packing.tau_terms(mass, mass)) is not None
        low, high = (mass, high) if fits else (low, mass)
    return low if free.is_bounded else high


def _chosen(
    free: FreeSet, packing: Packing, gain: Callable[[TailLaw], float]
) -> tuple[float, TailLaw]:
    """The mass of the packed rows, and the law, that gain most over tied rows alone."""
    most, gains = _most_mixed(free, packing), {0.0: _GAIN}
    for factors in (_SCALES, *_FINER):
        around = packing.mass if factors is _SCALES else max(gains, key=gains.__getitem__)
        for mass in (min(factor * around, most) for factor in factors):
            if mass not in gains:
                gains[mass] = gain(_widest(free, packing, mass))
    mixed = max(gains, key=gains.__getitem__)
    if not free.is_bounded:
        return mixed, _widest(free, packing, mixed)
    # Tied rows use up the bounds, and may leave a milder base. The fewest that do as much are kept.
    options = [(0.0, TailLaw.gaussian(stated_base(free)))]
    for extent in (mixed, *(e for e in _EXTENTS if e > mixed)):
        if extent and (law := _bounded(free, packing, mixed, extent)):
            options.append((mixed, law))
    values = 1 + np.array([gain(law) for _, law in options])
    return options[int(np.argmax(values >= values.max() - 3 * _GAIN * abs(values.max())))]
