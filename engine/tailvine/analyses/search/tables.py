"""Interpolated marginals and h-functions. They steer a search and never give its figures."""

from functools import lru_cache

import numpy as np

from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats
from tailvine.vines.program import Step

# Scrambled Sobol points reach a score of 6.1; dependence moves one further only rarely.
_REACH = 6.4
_MARGINAL_CELLS, _COPULA_CELLS = 16384, 128
# Beyond this tau an h-function is too steep to interpolate; its inverse never is.
_STEEP = 0.7


def _cells(scores: Floats) -> tuple[np.ndarray, Floats]:
    """The cell of each score, and the position inside it."""
    position = scores * (_COPULA_CELLS / (2 * _REACH))
    position += _COPULA_CELLS / 2
    position.clip(0, _COPULA_CELLS - 1e-9, out=position)
    cell = np.floor(position)
    position -= cell
    return cell.astype(np.intp), position


class MarginalTable:
    """The value at the centre of each of many narrow cells: an error of 0.0002 in the score."""

    def __init__(self, marginal: Marginal, variable: int) -> None:
        centres = (np.arange(_MARGINAL_CELLS) + 0.5) * (2 * _REACH / _MARGINAL_CELLS) - _REACH
        # Without an offset of its own, two like inputs could be equal, and 1/(a - b) have no value.
        self._values = marginal.from_score(centres + 1e-9 * variable)

    def from_score(self, scores: Floats) -> Floats:
        position = scores * (_MARGINAL_CELLS / (2 * _REACH))
        position += _MARGINAL_CELLS / 2
        return self._values.take(position.astype(np.intp), mode="clip")


def apply_quickly(step: Step, own: Floats, partner: Floats) -> Floats:
    copula = step.copula
    if (
        copula.is_tie
        or copula.family == "gaussian"
        or (not step.inverse and abs(copula.tau) > _STEEP)
    ):
        return step.apply(own, partner)
    table, width = _table(step._replace(own=0, partner=1)), _COPULA_CELLS + 1
    corner, along = _cells(own)
    column, across = _cells(partner)
    corner *= width
    corner += column
    low, low_next, high, high_next = (
        table[offset:].take(corner, mode="clip") for offset in (0, 1, width, width + 1)
    )
    low += across * (low_next - low)
    high += across * (high_next - high)
    return low + along * (high - low)


@lru_cache(maxsize=512)
def _table(step: Step) -> Floats:
    knots = np.linspace(-_REACH, _REACH, _COPULA_CELLS + 1)
    return step.apply(knots[:, None], knots[None, :]).ravel()
