"""From a Pearson, Spearman or Kendall correlation to the parameter of an elliptical copula."""

import math
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy import special

from tailvine.copulas.pair import PairCopula
from tailvine.errors import InputError
from tailvine.marginals.marginal import Marginal
from tailvine.numerics.roots import solve_between

Kind = Literal["pearson", "spearman", "kendall", "copula"]

_RANKS = Marginal("uniform", lower=0, upper=1)
_NODES, _WEIGHTS = special.roots_hermitenorm(72)
_WEIGHTS /= _WEIGHTS.sum()


def elliptical(rho: float, nu: float | None) -> PairCopula:
    if nu is None:
        return PairCopula("gaussian", parameters=[rho])
    return PairCopula("student", parameters=[rho, nu])


@lru_cache(maxsize=8192)
def copula_correlation(
    value: float, kind: Kind, one: Marginal, other: Marginal, nu: float | None
) -> float:
    """Nataf's fictive correlation. Raises an InputError with the range that can be attained."""
    if kind == "copula":
        return value
    if kind == "kendall":
        return math.sin(math.pi / 2 * value)
    if kind == "spearman":
        if nu is None or abs(value) == 1:
            return value if abs(value) == 1 else 2 * math.sin(math.pi / 6 * value)
        one = other = _RANKS
    if one.is_discrete or other.is_discrete:
        raise InputError("a Pearson correlation needs continuous inputs. Use Spearman or Kendall.")
    if not all(0 < marginal.moments()[1] < math.inf for marginal in (one, other)):
        raise InputError(
            "a Pearson correlation needs two finite variances. Use Spearman or Kendall."
        )
    if value == 0 and nu is None:
        return 0.0
    low, high = (_pearson(PairCopula("gaussian", tau=tau), one, other) for tau in (-1, 1))
    if not low - 1e-9 <= value <= high + 1e-9:
        raise InputError(
            f"these marginals allow a Pearson correlation from {low:.3g} to {high:.3g} only, not "
            f"{value:g}. Change it, or state a Spearman or Kendall matrix."
        )
    if min(value - low, high - value) < 1e-9:
        return math.copysign(1.0, value)
    rho = solve_between(lambda rho: _pearson(elliptical(rho, nu), one, other) - value, -1.0, 1.0)
    assert rho is not None
    return rho


def spearman(copula: PairCopula) -> float:
    return _pearson(copula, _RANKS, _RANKS)


def _pearson(copula: PairCopula, one: Marginal, other: Marginal) -> float:
    """By Gauss-Hermite quadrature, with means and variances from the same rule."""
    first, alone = one.from_score(_NODES), other.from_score(_NODES)
    given_first = other.from_score(copula.hinv1(_NODES[:, None], _NODES[None, :])) @ _WEIGHTS
    first, mean = first - _WEIGHTS @ first, _WEIGHTS @ alone
    variances = (_WEIGHTS @ first**2) * (_WEIGHTS @ (alone - mean) ** 2)
    return float(_WEIGHTS @ (first * (given_first - mean)) / np.sqrt(variances))


def stated_correlation(
    rho: float, kind: Kind, one: Marginal, other: Marginal, nu: float | None
) -> float:
    """The inverse of `copula_correlation`."""
    if kind in ("copula", "kendall"):
        return rho if kind == "copula" else math.asin(rho) / (math.pi / 2)
    if kind == "spearman" and nu is None:
        return 6 / math.pi * math.asin(rho / 2)
    return _pearson(
        elliptical(rho, nu), *((_RANKS, _RANKS) if kind == "spearman" else (one, other))
    )
