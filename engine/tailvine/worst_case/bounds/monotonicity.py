"""Tests the user's statement that a simulator is monotone against its runs."""

from collections.abc import Callable, Sequence

import numpy as np

from tailvine import wording
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.simulators.model import SimulatorModel
from tailvine.worst_case.bounds.optimiser.shares import BoxTest

_MOST_KEPT, _FEWEST_COMPARED, _PAIRS_IN_A_BATCH, _ROUNDING = 4000, 32, 2_000_000, 1e-9


class MonotonicityWatch:
    """Compares each run with earlier ones: none may be safer than one whose every input is milder.

    Each run meets up to 4,000 others. After that many runs of a cheap model, each meets a changing 32.
    """

    def __init__(self, context: Context, model: SimulatorModel, sign: float) -> None:
        problem, self._names = context.problem, model.simulator.inputs
        self._sides = [problem.worse_sides(sign)[problem.names.index(name)] for name in self._names]
        self._sign, self._is_costly = sign, model.is_costly
        self._points, self._margins = np.empty((0, len(self._names))), np.empty(0)
        self._rng = np.random.default_rng(0)
        self.contradiction = ""
        model.observers.append(self.see)
        if model.runner:
            stored = model.runner.store.runs()
            sound = np.isfinite(stored.values[:, model.output])
            self.see(stored.points[sound], stored.values[sound, model.output])

    def see(self, points: Floats, outputs: Floats) -> None:
        """A run without a value counts as the worst."""
        if self.contradiction or not len(points):
            return
        margins = np.where(np.isfinite(outputs), self._sign * outputs, -np.inf)
        # Once it is full, each batch still replaces a few of the kept runs.
        fresh = self._rng.permutation(len(points))[: max(_MOST_KEPT - len(self._margins), 64)]
        self._points = np.vstack([self._points, points[fresh]])[-_MOST_KEPT:]
        self._margins = np.r_[self._margins, margins[fresh]][-_MOST_KEPT:]
        is_thorough = self._is_costly or len(self._margins) < _MOST_KEPT
        rows = self._rng.permutation(len(self._margins))[
            : None if is_thorough else _FEWEST_COMPARED
        ]
        step = max(_PAIRS_IN_A_BATCH // len(points), 1)
        for part in (rows[start : start + step] for start in range(0, len(rows), step)):
            self._compare(points, margins, self._points[part], self._margins[part])
            self._compare(self._points[part], self._margins[part], points, margins)

    def _compare(self, worse: Floats, own: Floats, milder: Floats, theirs: Floats) -> None:
        with np.errstate(invalid="ignore"):
            wrong = own[:, None] - _ROUNDING * np.abs(own[:, None]) > theirs
        for column, side in enumerate(self._sides):
            one, other = worse[:, column, None], milder[:, column]
            wrong &= one >= other if side > 0 else one <= other if side < 0 else one == other
        if wrong.any() and not self.contradiction:
            first, second = np.unravel_index(wrong.argmax(), wrong.shape)
            moved = np.flatnonzero(worse[first] != milder[second])[:6]
            steps = ", ".join(
                f"{self._names[i]} from {wording.plain(milder[second, i], 5)} to {wording.plain(worse[first, i], 5)}"
                for i in moved
            )
            before, after = (
                wording.plain(self._sign * v) if np.isfinite(v) else "no value"
                for v in (theirs[second], own[first])
            )
            self.contradiction = (
                f"moving {steps or 'nothing'} takes the output from {before} to {after}"
            )


def probed_plane(
    context: Context, run: Callable[[Sequence[Floats]], Floats], sign: float
) -> Callable[[float], BoxTest]:
    """Moves each input alone, which tests its statement. For a threshold, it gives a plane through those runs."""
    problem, active = context.problem, context.problem.active_inputs
    steps = (3.0, -1.5) if problem.model.is_costly else (3.0, *np.linspace(-5, 5, 41))
    scores = np.full((problem.dimension, 1 + len(steps) * len(active)), 1.0)
    for place, variable in enumerate(active):
        scores[variable, 1 + place * len(steps) :][: len(steps)] = steps
    values = [
        m.from_score(side * z)
        for m, side, z in zip(problem.marginals, problem.worse_sides(sign), scores, strict=True)
    ]
    outputs = sign * run(values)
    with np.errstate(all="ignore"):
        moved = {i: 1 + place * len(steps) for place, i in enumerate(active)}
        slopes = {
            i: np.nan_to_num((outputs[at] - outputs[0]) / (values[i][at] - values[i][0]))
            for i, at in moved.items()
        }

    def plane(threshold: float) -> BoxTest:
        return lambda lows, highs: np.asarray(
            outputs[0]
            + sum(s * ((lows if s > 0 else highs)[i] - values[i][0]) for i, s in slopes.items())
            > sign * threshold
        )

    return plane
