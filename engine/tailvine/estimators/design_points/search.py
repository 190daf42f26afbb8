"""Finds the design points: one descent from the origin, and more from failures that it does not explain."""

from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.errors import NoValueError
from tailvine.estimators.design_points.descent import DesignPoint, descend
from tailvine.estimators.limit_state import LimitState
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.results.estimates import Exploration
from tailvine.vines.sampling import generator

_MOST_STARTS = 16
# As normal scores: where to look while nothing is known, and where probabilities underflow.
_BLIND_SCORES, _FARTHEST = (1.0, 2.0, 3.0, 4.5, 6.0, 8.0, 12.0), 37.0
# A design point matters down to this share of the nearest one's probability.
_SMALLEST_SHARE = 1e-3
_SAME_POINT = 0.1


class Findings(NamedTuple):
    """If the origin fails, `side` is -1 and the points are those of the safe region."""

    points: list[DesignPoint]  # nearest first; their margins and gradients are times `side`
    side: float
    history: Floats  # rows of (start, model runs, signed distance)
    unexplained: bool  # whether a point beyond the limit led to no design point
    obstacle: str  # why there is no answer, if there is none


class DesignPointSearch:
    """A design point is a point of the limit state that is locally nearest the origin of standard space."""

    def __init__(self, state: LimitState, side: float | None = None) -> None:
        self.state, self._context, self._side = state, state.context, side or 0.0
        self._rng = generator(self._context.seed, 0)
        self._points: list[DesignPoint] = []
        # Near points beyond the limit where no descent converged: corners and steps.
        self.corners: list[Floats] = []
        self._history: list[tuple[float, float, float]] = []
        self._starts = 0
        self._nearest_beyond: Floats | None = None
        self._unexplained = False

    @property
    def centres(self) -> list[Floats]:
        return [*(point.point for point in self._points), *self.corners]

    def run(self) -> Findings:
        """Descends from the origin, then from points on spheres that no known region explains."""
        self._context.begin("Looking for the design point")
        origin, distance = np.zeros(self.state.dimension), self.state.law.distance_of_score
        value = float(self.state.margin(origin[None])[0])
        self._side = self._side or (-1.0 if value <= 0 else 1.0)
        if self._side * value < 0:
            return self.findings()
        self._start_from(origin, self._side * value)
        for score in _BLIND_SCORES:
            if not self._points:
                self.follow_failures(
                    distance(score) * self._directions(), or_lowest=score == _BLIND_SCORES[0]
                )
        if self._points:
            self._context.begin("Looking for other design points")
            self.follow_failures(self._reach() * self._directions())
            if len(self._points) > 1 or self.state.dimension == 2:
                # Far out, a flat guess at one region can hide another; nearer in it does not.
                self.follow_failures(
                    (0.8 * self._points[0].beta + 0.2 * self._reach()) * self._directions()
                )
            self._leave_saddles()
        elif self.state.lost_runs == self.state.runs:
            raise NoValueError
        return self.findings()

    def findings(self) -> Findings:
        """What has been found so far."""
        obstacle = ""
        if not self._points and self.corners:
            obstacle = (
                "The search for a design point did not converge; the limit state may have a "
                "corner or a step. Use auto"
                + (
                    "."
                    if not self._context.problem.model.is_costly
                    else ", or for a noisy solver set a longer difference_step."
                )
            )
        elif not self._points and self._side > 0:
            obstacle = (
                f"No failure region was found, out to {_BLIND_SCORES[-1]:g} standard deviations. "
                "Check the limit and its direction; the design may be unable to fail."
            )
        if obstacle and self.state.lost_runs:
            obstacle = (
                f"No design point was found, and {self.state.lost_runs:,} of {self.state.runs:,} runs had no "
                "value. The failure region may lie where the model gives none. Mend the model, or use auto."
            )
        points = [point for point in self._points if point.beta <= self._reach()]
        loose = any(
            np.linalg.norm(c) < self._reach() and not self._beyond_a_plane(c)
            for c in self.corners
            if points
        )
        return Findings(
            points,
            self._side,
            np.reshape(self._history, (-1, 3)),
            loose or self._unexplained,
            obstacle,
        )

    def follow_failures(self, probes: Floats, or_lowest: bool = False) -> None:
        """Descends from each probe that is beyond the limit, unless a known region accounts for it."""
        probes = probes[[not self._explained(probe) for probe in probes]]
        values = self._margin(probes) if len(probes) else np.zeros(0)
        beyond = np.flatnonzero(self._is_beyond(values))
        ranked = beyond[
            np.lexsort((values[beyond], np.linalg.norm(probes[beyond], axis=1).round(6)))
        ]
        if or_lowest and not len(ranked):
            ranked = np.argsort(values)[:1]
        for row in ranked:
            if self._starts >= _MOST_STARTS:
                self._unexplained |= not self._explained(probes[row])
            elif not self._explained(probes[row]):
                self._start_from(probes[row], float(values[row]))

    def _is_beyond(self, values: Floats) -> np.ndarray:
        return values <= 0 if self._side > 0 else values < 0

    def _margin(self, points: Floats) -> Floats:
        values = self._side * self.state.margin(points)
        for point in points[self._is_beyond(values)]:
            if (
                self._nearest_beyond is None
                or point @ point < self._nearest_beyond @ self._nearest_beyond
            ):
                self._nearest_beyond = point
        return values

    def _reach(self) -> float:
        law = self.state.law
        nearest = special.log_ndtr(-law.score_of_distance(self._points[0].beta))
        return law.distance_of_score(-float(special.ndtri_exp(nearest + np.log(_SMALLEST_SHARE))))

    def _start_from(self, start: Floats, value: float) -> None:
        self._starts += 1
        self._nearest_beyond = start if self._is_beyond(np.array(value)) else None
        farthest, known = self.state.law.distance_of_score(_FARTHEST), False

        def on_iteration(here: DesignPoint) -> bool:
            nonlocal known
            distance = float(np.linalg.norm(here.point))
            self._history.append((self._starts, self.state.runs, self._side * distance))
            if len(self._history) % 4 == 1:
                note = "No design point has been confirmed yet."
                self._context.publish(Exploration(summary=note, iterations=np.array(self._history)))
            known = any(
                np.linalg.norm(here.point - centre) < _SAME_POINT for centre in self.centres
            )
            return not known and distance < farthest

        found = descend(self._margin, start, value, on_iteration, self.state.step)
        # A point whose normal faces the origin is the far side of a region, not its nearest point.
        if found is not None and found.beta > -1e-6:
            self._points = sorted([*self._points, found], key=lambda point: point.beta)
        elif not known and self._nearest_beyond is not None:
            self.corners.append(self._pulled_in(self._nearest_beyond))

    def _pulled_in(self, point: Floats) -> Floats:
        """Bisects the ray from the origin, for models that give a descent nothing to follow."""
        low, high = 0.0, 1.0
        for _ in range(6):
            middle = (low + high) / 2
            low, high = (
                (low, middle)
                if self._is_beyond(self._margin(middle * point[None]))[0]
                else (middle, high)
            )
        return high * point

    def _directions(self) -> Floats:
        size = self.state.dimension
        if size <= 2:
            angles = np.linspace(0, 2 * np.pi, 24 if size == 2 else 2, endpoint=False)
            return np.column_stack([np.cos(angles), np.sin(angles)])[:, :size]
        scattered = self._rng.standard_normal((max(size, 24 - 3 * size), size))
        rows = np.vstack(
            [np.eye(size), -np.eye(size), scattered, *(-p.normal for p in self._points)]
        )
        return rows / np.linalg.norm(rows, axis=1, keepdims=True)

    def _beyond_a_plane(self, probe: Floats) -> bool:
        return any(
            point.normal @ probe >= point.beta - max(1e-3, self.state.step)
            for point in self._points
        )

    def _explained(self, probe: Floats) -> bool:
        return self._beyond_a_plane(probe) or any(
            corner @ probe >= 0.9 * corner @ corner for corner in self.corners
        )

    def _leave_saddles(self) -> None:
        """A symmetric model can hold a descent on a saddle. Then a neighbour at its distance fails."""
        for suspect in list(self._points):
            if self.state.dimension == 1 or suspect.beta < 0.5:
                continue
            tangents = tangent_basis(suspect.normal)[:8]
            around = suspect.point + 0.1 * suspect.beta * np.vstack([tangents, -tangents[:1]])
            around *= suspect.beta / np.linalg.norm(around, axis=1, keepdims=True)
            values = self._margin(around)
            closer = np.flatnonzero(
                values < -max(1e-4, self.state.step**2) * np.linalg.norm(suspect.gradient)
            )
            for row in closer[:4]:
                self._start_from(around[row], float(values[row]))
            if len(closer) and self._points[0].beta < suspect.beta:
                self._points = [point for point in self._points if point is not suspect]
            elif len(closer):
                self._unexplained = True


def usual_runs(problem: Problem) -> int:
    """Some eight gradients, and the probes for other design points."""
    return 14 * len(problem.active_inputs) + 50


def tangent_basis(normal: Floats) -> Floats:
    """Orthonormal rows that span the plane at right angles to `normal`."""
    return np.linalg.qr(np.column_stack([normal, np.eye(len(normal))]))[0].T[1:]
