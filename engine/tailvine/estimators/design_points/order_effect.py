"""How much beta changes with the conditioning order, at no cost in model runs."""

from collections.abc import Iterator

import numpy as np

from tailvine.estimators.design_points.descent import DesignPoint, descend
from tailvine.estimators.limit_state import LimitState
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats
from tailvine.vines.implied import is_gaussian

_MOST_ORDERS = 8
_DIFFERENCE = 1e-5


def betas_by_order(state: LimitState, nearest: DesignPoint) -> dict[tuple[int, ...], float]:
    """For other orders, the model is replaced by its tangent plane in the inputs' own units."""
    betas = {state.law.order: nearest.beta}
    if is_gaussian(state.law.edges):
        return betas
    active = state.context.problem.active_inputs
    centre = state.inputs(nearest.point[None])[active]
    jacobian = (
        state.inputs(nearest.point + _DIFFERENCE * np.eye(state.dimension))[active] - centre
    ) / _DIFFERENCE
    units = np.maximum(np.linalg.norm(jacobian, axis=1), 1e-300)
    slopes = np.linalg.lstsq((jacobian / units[:, None]).T, nearest.gradient)[0] / units
    for law in _other_orders(state.law):
        other = LimitState(state.context, law)

        def tangent(points: Floats, other: LimitState = other) -> Floats:
            state.context.check()
            return nearest.margin + slopes @ (other.inputs(points)[active] - centre)

        origin = np.zeros(other.dimension)
        if found := descend(
            tangent,
            origin,
            float(tangent(origin[None])[0]),
            lambda here: bool(np.linalg.norm(here.point) < 37),
        ):
            betas[law.order] = found.beta
    return betas


def _other_orders(law: JointLaw) -> Iterator[JointLaw]:
    """The reverse order, and each linked input as early as the vine allows."""
    linked = [v for v in law.order if any(v in edge.pair for edge in law.edges)]
    seen = {tuple(linked)}
    for preferred in (law.order[::-1], *((v, *(w for w in law.order if w != v)) for v in linked)):
        other = JointLaw(law.marginals, law.edges, preferred)
        key = tuple(v for v in other.order if v in linked)
        if key not in seen and len(seen) <= _MOST_ORDERS:
            seen.add(key)
            yield other
