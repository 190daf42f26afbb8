"""Keeps the unconditional taus of a complete vine within what was stated.

They are those of the Gaussian vine with the same edge taus, which has them in closed form, plus
offsets that are measured now and then with the true families.
"""

from collections.abc import Callable, Mapping

import numpy as np

from tailvine.joint.solving import EXACT_SLACK, SAMPLED_SLACK
from tailvine.joint.statements import Span
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Pair
from tailvine.vines.implied import PRECISE_POINTS, implied_taus, is_gaussian
from tailvine.worst_case.dense.complete_vine import CompleteVine, TunedEdges

_DIFFERENCE = 1e-6
_MOST_PROJECTIONS, _MOST_MEASUREMENTS = 25, 5
# No step moves a tau further than this, so a constraint that is further off cannot matter.
_WITHIN_REACH = 0.25


class TauConstraints:
    """Projects a step of the edges' taus onto the bounds of the pairs that are no edge of the first tree."""

    def __init__(
        self, complete: CompleteVine, spans: Mapping[Pair, Span], pause: Callable[[], None]
    ) -> None:
        self._complete, self._spans, self._pause = complete, spans, pause
        direct = {e.pair for e in complete.fixed if not e.given}
        direct |= {
            pair
            for pair, tunable in zip(complete.pairs, complete.tunables, strict=True)
            if not tunable.given
        }
        self._pairs = [
            pair
            for pair, span in spans.items()
            if pair not in direct and set(pair) <= complete.variables and span != (-1, 1)
        ]
        self._low, self._high = np.reshape([spans[pair] for pair in self._pairs], (-1, 2)).T
        self._offsets = np.zeros(len(self._pairs))

    def moved(self, state: TunedEdges, step: Floats, scales: Floats) -> TunedEdges:
        """The nearest to `step` that keeps the linearised constraints, in batches of `scales`."""
        low, high = self._complete.box(state, self._spans)
        if not self._pairs:
            return state._replace(taus=np.clip(state.taus + step, low, high))
        taus, slopes = self._implied(state.taus)
        rows = np.vstack([slopes, -slopes, np.eye(len(step)), -np.eye(len(step))])
        needs = np.r_[self._low - taus, taus - self._high, low - state.taus, state.taus - high]
        # If it cannot mend all that is broken at once, it mends a part, or at least breaks no more.
        for share in (1.0, 0.3, 0.0):
            wanted = (
                np.where(needs > 0, share * np.minimum(needs, _WITHIN_REACH), needs) - rows @ step
            )
            near = wanted > -_WITHIN_REACH
            correction = _shortest(rows[near] * scales, wanted[near] - 1e-10)
            if correction is not None and np.abs(scales * correction).max() < 2 * _WITHIN_REACH:
                return state._replace(
                    taus=np.clip(state.taus + step + scales * correction, low, high)
                )
        return state._replace(taus=np.clip(state.taus, low, high))

    def measure(self, state: TunedEdges, points: int = PRECISE_POINTS // 4) -> float:
        """Renews the offsets, and says by how much the worst pair is beyond its statement."""
        if not self._pairs:
            return 0.0
        exact = np.array(
            implied_taus(self._complete.edges(state), self._pairs, points, self._pause)
        )
        self._offsets += exact - self._implied(state.taus)[0]
        return float(np.max([self._low - exact, exact - self._high]))

    def projected(self, state: TunedEdges) -> TunedEdges:
        """The nearest state that keeps the bounds, by repeated linearisation."""
        for _ in range(_MOST_PROJECTIONS):
            self._pause()
            before, state = state, self.moved(state, 0 * state.taus, np.ones(len(state.taus)))
            if np.abs(state.taus - before.taus).max() < 1e-9:
                break
        return state

    def settled(self, state: TunedEdges) -> TunedEdges | None:
        """The nearest state in which every statement holds; None if none is found."""
        gaussian = is_gaussian(self._complete.edges(state))
        self._offsets *= not gaussian
        for left in reversed(range(_MOST_MEASUREMENTS)):
            state = self.projected(state)
            slack = EXACT_SLACK if gaussian else SAMPLED_SLACK / (2 if left else 1)
            if self.measure(state, PRECISE_POINTS) <= slack:
                return state
        return None

    def _implied(self, taus: Floats) -> tuple[Floats, Floats]:
        """The taus and their slopes in each tunable, from one run of the Gaussian vine on all the differences."""
        complete, size = self._complete, len(self._complete.program.outputs)
        shifts = np.where(taus > 0, -_DIFFERENCE, _DIFFERENCE)
        angles = np.pi / 2 * (taus + np.vstack([0 * shifts, np.diag(shifts)]))[:, :, None]
        sines, cosines, columns = np.sin(angles), np.cos(angles), sorted(complete.variables)
        slots = list(
            np.broadcast_to(np.eye(size)[:, None, columns], (size, len(angles), len(columns)))
        )
        for step, tunable in zip(complete.program.steps, complete.tunable_of_step, strict=True):
            angle = np.pi / 2 * step.copula.tau
            rho, spread = (
                (np.sin(angle), np.cos(angle))
                if tunable is None
                else (sines[:, tunable], cosines[:, tunable])
            )
            own, partner = slots[step.own], slots[step.partner]
            if step.inverse:
                slots.append(spread * own + rho * partner)
            else:
                slots.append(0 * own if step.copula.is_tie else (own - rho * partner) / spread)
        loadings = np.stack([slots[slot] for slot in complete.program.outputs], axis=1)
        first, second = np.transpose(self._pairs)
        rhos = (loadings @ loadings.transpose(0, 2, 1))[:, first, second]
        implied = np.arcsin(np.clip(rhos, -1, 1)) / (np.pi / 2)
        return implied[0] + self._offsets, (implied[1:] - implied[0]).T / shifts


def _shortest(rows: Floats, needs: Floats) -> Floats | None:
    """The shortest x with rows @ x >= needs, by Lawson and Hanson's reduction to non-negative squares."""
    from scipy.optimize import nnls

    if not np.any(needs > 0):
        return np.zeros(rows.shape[1])
    matrix, target = np.vstack([rows.T, needs]), np.r_[np.zeros(rows.shape[1]), 1.0]
    try:
        residual = matrix @ nnls(matrix, target, maxiter=20 * len(needs))[0] - target
    except RuntimeError:
        return None
    return -residual[:-1] / residual[-1] if residual[-1] < -1e-9 else None
