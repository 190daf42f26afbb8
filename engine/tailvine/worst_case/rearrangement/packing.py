"""Packs as much probability as it can into the failure modes, inside one set of coordinates.

This is the rearrangement algorithm without a sum. Column by column, each row's need is found by
bisection: how far out that coordinate must lie for the row to fail. The neediest row gets the outermost
slice. Each mode then takes the most probability at which all its rows still fail.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.worst_case.modes.probe import Probe
from tailvine.worst_case.modes.sides import Modes
from tailvine.worst_case.rearrangement.tail_law import TailLaw

_SWEEPS, _HALVINGS, _LOG_RANGE = 6, 15, 12.0
# Modes that share a tail take turns in it, in layers that grow by this factor.
_LAYER, _THINNEST = 1.25, 1e-3


class Packing:
    """The modes that need the set, each with its `masses` and its rows."""

    def __init__(self, modes: Modes, coordinates: Sequence[int]) -> None:
        self._coordinates = list(coordinates)
        own = modes.sides[self._coordinates] + 0.0
        _, first, kinds = np.unique(own, axis=1, return_index=True, return_inverse=True)
        needed = np.flatnonzero(own[:, first].any(axis=0))
        first = first[needed]
        self.sides = own[:, first]
        # For each of `modes`, its place here, or -1.
        self.places = np.array([np.flatnonzero(np.r_[needed, k] == k)[0] for k in kinds.ravel()])
        self.places[self.places == len(needed)] = -1
        # The other coordinates are held where the mode's failures lie on average, just past its design point.
        self._held = (modes.points * (1 + 1 / np.maximum(modes.distances, 1) ** 2))[:, first]
        tied = (self.sides * modes.points[self._coordinates][:, first]).sum(axis=0)
        self.masses = special.ndtr(-tied / np.abs(self.sides).sum(axis=0))
        self._mode = np.arange(len(first))
        self._ranks = np.tile(self._mode + 0.0, (len(own), 1))

    @property
    def mass(self) -> float:
        return float(self.masses.sum())

    def pack(
        self, probe: Probe, threshold: float, rows: int, rng: np.random.Generator, runs: float
    ) -> None:
        """With about `rows` rows, or as many as `runs` allow. With 1, each mode stays tied."""
        mixing = np.abs(self.sides).sum(axis=0) - 1
        columns = np.flatnonzero(self.sides.any(axis=1)).tolist()
        sweeps = 0 if rows == 1 else _SWEEPS if mixing.max() > 1 or len(mixing) > 1 else 1
        affordable = runs / (_HALVINGS * (2 + sweeps * (len(columns) + 2))) - len(mixing)
        if affordable < 0:
            return
        counts = np.maximum(min(rows, affordable) * mixing / max(mixing.sum(), 1), 1).astype(int)
        self._mode = np.repeat(np.arange(len(counts)), counts)
        self._ranks = rng.random((len(self.sides), len(self._mode)))
        self._grow(probe, threshold, together=False)
        for _ in range(sweeps):
            for column in columns:
                self._order(probe, threshold, column)
            self._grow(probe, threshold, together=False)
        self._grow(probe, threshold, together=True)

    def law(self, mixed: float, extent: float, coarse: bool = False) -> TailLaw:
        """The packed rows with the probability `mixed`, then each mode tied, up to `extent` in all.

        If `coarse`, one row stands for all the packed rows of a mode.
        """
        kinds, shares = np.arange(len(self.masses)), self.masses / self.mass
        mode, ranks = (kinds, np.zeros(self.sides.shape)) if coarse else (self._mode, self._ranks)
        counts = np.bincount(mode)
        weights = (mixed * shares / counts)[mode]
        # The modes take turns, each from its outermost rows, so that the driver's far end holds them all.
        outermost = np.where(self.sides[:, mode] == 0, np.inf, ranks).min(axis=0)
        turn = np.argsort(np.lexsort((outermost, mode))) - (np.cumsum(counts) - counts)[mode]
        order = np.argsort((turn + 0.5) / counts[mode], kind="stable")[: len(mode) * (mixed > 0)]
        edges = np.array([mixed, extent] if extent > mixed else [mixed])
        if len(kinds) > 1 and extent > (start := mixed or _THINNEST * min(self.mass, extent)):
            layers = math.ceil(math.log(extent / start) / math.log(_LAYER))
            edges = np.unique(np.r_[mixed, np.geomspace(start, extent, layers + 1)])
        tied = np.outer(np.diff(edges), shares).ravel()
        later = np.tile(2 + ranks.max() + np.arange(len(tied)), (len(ranks), 1))
        return TailLaw.stacked(
            np.r_[weights[order], tied],
            self.sides[:, np.r_[mode[order], np.tile(kinds, len(edges) - 1)]],
            np.c_[ranks[:, order], later],
        )

    def tau_terms(self, mixed: float, extent: float) -> tuple[Floats, Floats]:
        """Those of `law`. The packed rows are compared with each other only once."""
        constant, factor = self.law(mixed, extent, coarse=True).tau_terms()
        return (constant + mixed**2 * self._finer if mixed else constant), factor

    @cached_property
    def _finer(self) -> Floats:
        return self.law(1, 1).concordance() - self.law(1, 1, coarse=True).concordance()

    def _ends(self) -> Floats:
        """The probability from the end of its tail to the mild end of each slice."""
        weights = (self.masses / np.bincount(self._mode))[self._mode]
        return TailLaw.stacked(weights, self.sides[:, self._mode], self._ranks).starts + weights

    def _points(self, ends: Floats) -> Floats:
        points = self._held[:, self._mode]
        scores = -special.ndtri(ends.clip(1e-300, 1 - 1e-9))
        points[self._coordinates] = self.sides[:, self._mode] * scores
        return points

    def _grow(self, probe: Probe, threshold: float, together: bool) -> None:
        """Scales the modes: each as if it had its tails to itself, or all by one factor."""
        ends, inputs = self._ends(), probe.frame.inputs(self._held[:, self._mode])
        weights = (self.masses / np.bincount(self._mode))[self._mode]
        high = -np.log(np.full_like(self.masses, self.mass) if together else self.masses)
        low = least = np.full_like(high, -_LOG_RANGE)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            points = self._points(ends * np.exp(middle)[self._mode])
            inputs = probe.frame.inputs(points, inputs, self._coordinates)
            spared = np.bincount(self._mode, weights * (probe.tried(inputs) > threshold))
            fails = np.full(len(low), spared.sum() <= 1e-3 * self.mass) if together else spared == 0
            low, high = np.where(fails, middle, low), np.where(fails, high, middle)
        # A mode that fails at no scale keeps its mass, for the next sweep to work on.
        self.masses = self.masses * np.exp(np.where(low == least, 0, low))
        self.masses /= max(self.mass, 1)

    def _order(self, probe: Probe, threshold: float, column: int) -> None:
        coordinate, side, ends = self._coordinates[column], self.sides[column], self._ends()
        points = self._points(ends)
        inputs = probe.frame.inputs(points)

        def depths(scores: Floats) -> Floats:
            points[coordinate] = side[self._mode] * scores
            return probe.tried(probe.frame.inputs(points, inputs, [coordinate]))

        mildest = -special.ndtri(min(ends[column].max(), 0.999))
        low, high = (np.full(len(self._mode), mildest + step) for step in (-2.0, 5.0))
        for _ in range(_HALVINGS):
            fails = depths(middle := (low + high) / 2) <= threshold
            low, high = np.where(fails, low, middle), np.where(fails, middle, high)
        self._ranks[column] = np.argsort(np.lexsort((-depths(high), -high)))
