"""From one start to the nearest point of the limit state.

This is sequential quadratic programming. With the identity for its Hessian it would be the
Hasofer-Lind-Rackwitz-Fiessler step; BFGS updates add the curvature, and a line search on a merit
function keeps it from cycling or from stepping where the model has no value.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tailvine.estimators.limit_state import Margin
from tailvine.models.model import FINEST_STEP
from tailvine.numerics.arrays import Floats

_MOST_ITERATIONS, _MOST_HALVINGS, _LONGEST_STEP = 60, 10, 5.0
# In standard space: the distance to the limit state, and that from the line of its normal.
_ON_SURFACE, _ON_NORMAL = 1e-5, 1e-3
_ONE_SIDED = 0.02


class DesignPoint(NamedTuple):
    """A point in standard space, with the margin and its gradient there."""

    point: Floats
    margin: float
    gradient: Floats

    @property
    def normal(self) -> Floats:
        """The unit vector along which the margin falls."""
        return -self.gradient / np.linalg.norm(self.gradient)

    @property
    def beta(self) -> float:
        """The signed distance from the origin to the tangent plane."""
        return float(self.normal @ self.point + self.margin / np.linalg.norm(self.gradient))


def descend(
    margin: Margin,
    start: Floats,
    value: float,
    on_iteration: Callable[[DesignPoint], bool],
    difference: float = FINEST_STEP,
) -> DesignPoint | None:
    """None unless it converged. It also gives up when `on_iteration` returns False."""
    hessian, here = np.eye(len(start)), _linearised(margin, start, value, difference)
    # Rounding, which called for a long difference, also limits how near it can come.
    on_surface, on_normal = max(_ON_SURFACE, difference**2 / 4), max(_ON_NORMAL, difference)
    for _ in range(_MOST_ITERATIONS):
        if here is None or not on_iteration(here):
            return None
        point, normal, scale = here.point, here.normal, float(np.linalg.norm(here.gradient))
        gap = here.margin / scale
        if abs(gap) < on_surface and np.linalg.norm(point - (normal @ point) * normal) < on_normal:
            return here
        # Minimise |u|^2 / 2 on the tangent plane, with the margin in units of its gradient.
        pull, push = np.linalg.solve(hessian, np.column_stack([point, normal])).T
        multiplier = (gap + normal @ pull) / (normal @ push)
        moved = _line_search(margin, here, multiplier * push - pull, 2 * abs(multiplier) + 1)
        if moved is None:
            if np.array_equal(hessian, np.eye(len(start))):
                return None
            hessian = np.eye(len(start))
            continue
        there = _linearised(margin, *moved, difference)
        if there is not None:
            step = there.point - point
            hessian = _updated(
                hessian, step, step + multiplier * (there.gradient - here.gradient) / scale
            )
        here = there
    return None


def _linearised(
    margin: Margin, point: Floats, value: float, difference: float
) -> DesignPoint | None:
    offsets = difference * np.eye(len(point))
    if not np.isfinite(value):
        return None
    gradient = (margin(point + offsets) - value) / difference
    # A long difference is taken to both sides, or the curvature would bend the gradient.
    if (again := ~np.isfinite(gradient) | (difference > _ONE_SIDED)).any():
        both = np.array([gradient[again], (value - margin(point - offsets[again])) / difference])
        with np.errstate(invalid="ignore"):
            gradient[again] = np.where(np.isfinite(both), both, 0).sum(axis=0) / np.isfinite(
                both
            ).sum(axis=0)
    size = np.abs(gradient).max()
    return DesignPoint(point, value, gradient) if 1e-150 < size < 1e150 else None


def _line_search(
    margin: Margin, here: DesignPoint, step: Floats, penalty: float
) -> tuple[Floats, float] | None:
    scale = float(np.linalg.norm(here.gradient))

    def merit(point: Floats, value: float) -> float:
        return float(point @ point / 2 + penalty * abs(value) / scale)

    before = merit(here.point, here.margin)
    slope = here.point @ step - penalty * abs(here.margin) / scale
    longest = max(_LONGEST_STEP, float(np.linalg.norm(here.point)))
    share = min(1.0, longest / max(float(np.linalg.norm(step)), 1e-300))
    for attempt in range(_MOST_HALVINGS):
        point = here.point + share * step
        value = float(margin(point[None])[0])
        enough = before + 1e-4 * share * slope
        if merit(point, value) <= enough:
            return point, value
        if attempt == 0 and abs(value) / scale < 1:
            # A good step along a curved surface leaves it; step back on before judging it.
            point = point + here.normal * value / scale
            value = float(margin(point[None])[0])
            if merit(point, value) <= enough:
                return point, value
        share /= 2
    return None


def _updated(hessian: Floats, step: Floats, change: Floats) -> Floats:
    """Powell's damped BFGS update, which stays positive definite."""
    image = hessian @ step
    expected, seen = step @ image, step @ change
    if not expected > 1e-18:
        return hessian
    if seen < 0.2 * expected:
        share = 0.8 * expected / (expected - seen)
        change = share * change + (1 - share) * image
    updated = (
        hessian + np.outer(change, change) / (step @ change) - np.outer(image, image) / expected
    )
    return updated if np.linalg.cond(updated) < 1e8 else np.eye(len(step))
