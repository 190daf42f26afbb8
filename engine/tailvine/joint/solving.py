"""The conditional copula that gives a pair the unconditional tau wanted for it."""

import math
from functools import lru_cache
from typing import NamedTuple

from tailvine.copulas.pair import INDEPENDENT, PairCopula
from tailvine.copulas.shape import Shape
from tailvine.joint.statements import ANY_TAU, Span
from tailvine.vines.building import Position
from tailvine.vines.edge import Edge, sorted_pair
from tailvine.vines.implied import as_gaussian, implied_taus, is_gaussian

# How far an implied tau may lie outside a statement: rounding, or twice the sampling error.
EXACT_SLACK, SAMPLED_SLACK = 1e-6, 2e-3
_MOST_STEPS = 12


class Solution(NamedTuple):
    copula: PairCopula
    implied: float


@lru_cache(maxsize=4096)
def solve_pair(
    below: tuple[Edge, ...], position: Position, shape: Shape, aim: Span, exact: bool
) -> Solution:
    """The weakest copula at `position` that brings the pair into `aim`, or as near as any does.

    `below` holds the edges among the position's variables. Without `exact`, every copula is
    measured as if it were Gaussian.
    """
    stand_in = tuple(as_gaussian(below))
    linear = not exact or (is_gaussian(below) and shape == Shape())
    at_rest = _implied(stand_in if linear else below, position, INDEPENDENT)
    target = aim.nearest(at_rest)
    if abs(target - at_rest) <= (EXACT_SLACK if linear else SAMPLED_SLACK / 2):
        return Solution(INDEPENDENT, at_rest)
    gaussian = _GaussianResponse(stand_in, position)
    tau = gaussian.conditional_tau(target)
    if linear:
        # The stand-in is good to about 0.01 for other families; rounding lets their tables be reused.
        rounded = tau if shape == Shape() else round(tau, 2)
        return Solution(shape.at(rounded), gaussian.implied_tau(tau))

    # The implied tau rises with the conditional one, nearly as the Gaussian stand-in's does.
    low, high = ANY_TAU
    for _ in range(_MOST_STEPS):
        solution = Solution(shape.at(tau), _implied(below, position, shape.at(tau)))
        miss = target - solution.implied
        low, high = (tau, high) if miss > 0 else (low, tau)
        if abs(miss) < SAMPLED_SLACK / 10 or high - low < 1e-4:
            break
        corrected = gaussian.conditional_tau(ANY_TAU.nearest(gaussian.implied_tau(tau) + miss))
        tau = corrected if low <= corrected <= high and corrected != tau else (low + high) / 2
    return solution


def _implied(below: tuple[Edge, ...], position: Position, copula: PairCopula) -> float:
    top = (
        []
        if copula.is_independent
        else [Edge(position.first, position.second, copula, position.given)]
    )
    return implied_taus([*below, *top], [sorted_pair(position.first, position.second)])[0]


class _GaussianResponse:
    """In a Gaussian vine a correlation is linear in the partial correlation."""

    def __init__(self, below: tuple[Edge, ...], position: Position) -> None:
        self._centre = _rho(_implied(below, position, INDEPENDENT))
        self._reach = _rho(_implied(below, position, Shape().at(1.0))) - self._centre

    def conditional_tau(self, implied: float) -> float:
        if self._reach < 1e-12:
            return 0.0
        partial = (_rho(implied) - self._centre) / self._reach
        return math.copysign(1.0, partial) if abs(partial) > 1 - 1e-11 else _tau(partial)

    def implied_tau(self, conditional: float) -> float:
        return _tau(self._centre + self._reach * _rho(conditional))


def _rho(tau: float) -> float:
    return math.sin(math.pi / 2 * tau)


def _tau(rho: float) -> float:
    return math.asin(ANY_TAU.nearest(rho)) / (math.pi / 2)
