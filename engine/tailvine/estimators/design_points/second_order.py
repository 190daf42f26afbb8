"""The second-order reliability method, by the formulas of Breitung, Hohenbichler and Tvedt."""

import math

import numpy as np
from scipy import special

from tailvine.errors import AnalysisError
from tailvine.estimators.design_points.descent import DesignPoint
from tailvine.estimators.design_points.search import tangent_basis
from tailvine.estimators.limit_state import LimitState
from tailvine.numerics.arrays import Floats, floats
from tailvine.numerics.scores import normal_log_density

_DIFFERENCE = 1e-2


def curvatures(state: LimitState, at: DesignPoint, side: float) -> Floats:
    """Positive where the limit state bends away from the origin."""
    step = _DIFFERENCE if state.step <= 1e-4 else min(3 * math.sqrt(state.step), 1.0)
    basis = step * tangent_basis(at.normal)
    rows, columns = np.triu_indices(len(basis), 1)
    offsets = np.vstack([basis, basis[rows] + basis[columns]])
    if not len(offsets):
        return np.zeros(0)
    forward, backward = (side * state.margin(at.point + sign * offsets) for sign in (1, -1))
    along = (forward + backward - 2 * at.margin) / step**2
    if np.isnan(along).any():
        raise AnalysisError(
            "The model has no value beside the design point, so it has no curvature there. Use FORM."
        )
    hessian = np.diag(along[: len(basis)])
    hessian[rows, columns] = hessian[columns, rows] = (
        along[len(basis) :] - along[rows] - along[columns]
    ) / 2
    return np.linalg.eigvalsh(hessian / np.linalg.norm(at.gradient))


def second_order(beta: float, kappas: Floats, tail: float) -> dict[str, float]:
    """NaN where a formula does not apply, or gives no probability."""
    hazard = float(np.exp(normal_log_density(floats(beta)) - special.log_ndtr(-beta)))

    def factor(shift: complex) -> float:
        terms = 1 + shift * kappas.astype(complex)
        return float(np.exp(-np.log(terms).sum() / 2).real) if np.all(terms.real > 0) else math.nan

    plain = factor(beta)
    correction = (plain - factor(beta + 1)) + (beta + 1) * (plain - factor(beta + 1j))
    found = {
        "breitung": tail * plain,
        "hohenbichler": tail * factor(hazard),
        "tvedt": tail * (plain + (beta - hazard) * correction),
    }
    return {name: value if 0 < value < 1 else math.nan for name, value in found.items()}
