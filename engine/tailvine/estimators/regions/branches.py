"""Failures from each mode that a formula shows, however small its numbers are beside the others'."""

from contextlib import suppress

import numpy as np

from tailvine.estimators.design_points.descent import descend
from tailvine.estimators.limit_state import LimitState, OutOfRuns
from tailvine.estimators.subset_simulation import Levels
from tailvine.models.model import FINEST_STEP
from tailvine.numerics.arrays import Floats
from tailvine.problem.balancing import balanced, failure_modes
from tailvine.problem.problem import Problem

_LEVEL, _LEVEL_FOR_AN_INPUT, _GRADIENTS, _KEPT = 100, 5, 15, 6
JUST_BEYOND = 1.0002


def modes_of(problem: Problem) -> list[Problem]:
    """None for a model that shows no branches."""
    if modes := failure_modes(problem):
        return modes
    whole = balanced(problem)
    return [] if whole is problem else [whole]


def failures_of(
    state: LimitState, mode: Problem, rarest: float, rng: np.random.Generator
) -> Floats:
    """A few, in the coordinates of `state`; none if the mode is rarer than `rarest`."""
    origin = np.zeros(state.dimension)
    with state.context.working_on(mode, "One failure mode"):
        with suppress(OutOfRuns):
            margin = state.within(_GRADIENTS * (state.dimension + 2)).margin
            value = float(margin(origin[None])[0])
            found = descend(margin, origin, value, lambda here: abs(here.beta) < 37, FINEST_STEP)
            if found and margin(beyond := JUST_BEYOND * found.point[None])[0] <= 0:
                return beyond
        with suppress(OutOfRuns):
            levels = Levels(state, max(_LEVEL, _LEVEL_FOR_AN_INPUT * state.dimension), rng)
            while levels.probability > rarest and levels.descend():
                pass
            return rng.permutation(np.unique(levels.points[levels.failing], axis=0))[:_KEPT]
    return np.zeros((0, state.dimension))
