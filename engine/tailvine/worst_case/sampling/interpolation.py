"""Interpolated marginals and h-functions. They steer a search and never give its figures."""

from functools import lru_cache

import numpy as np

from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats
from tailvine.vines.program import Step

# Scrambled Sobol points reach a score of 6.1; dependence moves one further only rarely.
_REACH = 6.4
# A weighted sample goes further, and its tables have more cells of the same size.
_WIDER = 1.75
_MARGINAL_CELLS, _COPULA_CELLS = 16384, 128
# Beyond this tau an h-function is too steep to interpolate; its inverse never is.
_STEEP = 0.7


def _cells(scores: Floats, cells: int) -> tuple[np.ndarray, Floats]:
    """The cell of each score, and the position inside it."""
    position = scores * (_COPULA_CELLS / (2 * _REACH))
    position += cells / 2
    position.clip(0, cells - 1e-9, out=position)
    cell = np.floor(position)
    position -= cell
    return cell.astype(np.intp), position


class MarginalTable:
    """The value at the centre of each of many narrow cells: an error of 0.0002 in the score."""

    def __init__(self, marginal: Marginal, variable: int, wide: bool = False) -> None:
        cells = int(_MARGINAL_CELLS * (_WIDER if wide else 1))
        centres = (np.arange(cells) + 0.5 - cells / 2) * (2 * _REACH / _MARGINAL_CELLS)
        # Without an offset of its own, two like inputs could be equal, and 1/(a - b) have no value.
        self._values = marginal.from_score(centres + 1e-9 * variable)

    def from_score(self, scores: Floats) -> Floats:
        position = scores * (_MARGINAL_CELLS / (2 * _REACH))
        position += len(self._values) / 2
        return self._values.take(position.astype(np.intp), mode="clip")


def apply_quickly(step: Step, own: Floats, partner: Floats, wide: bool = False) -> Floats:
    """One h-function or its inverse, by bilinear interpolation where that is quicker."""
    copula = step.copula
    if (
        copula.is_tie
        or copula.family in ("gaussian", "independent", "ordered")
        or (not step.inverse and abs(copula.tau) > _STEEP)
    ):
        return step.apply(own, partner)
    cells = int(_COPULA_CELLS * (_WIDER if wide else 1))
    table, width = _table(step._replace(own=0, partner=1), cells), cells + 1
    corner, along = _cells(own, cells)
    column, across = _cells(partner, cells)
    corner *= width
    corner += column
    low, low_next, high, high_next = (
        table[offset:].take(corner, mode="clip") for offset in (0, 1, width, width + 1)
    )
    low += across * (low_next - low)
    high += across * (high_next - high)
    return low + along * (high - low)


@lru_cache(maxsize=512)
def _table(step: Step, cells: int) -> Floats:
    knots = np.linspace(-_REACH, _REACH, cells + 1) * (cells / _COPULA_CELLS)
    return step.apply(knots[:, None], knots[None, :]).ravel()
