"""Fits pair copulas by maximum likelihood."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tailvine.copulas.argument import Argument
from tailvine.copulas.families import FAMILIES
from tailvine.copulas.family import Family, Values
from tailvine.copulas.pair import PairCopula
from tailvine.copulas.specification import MIRRORING_ROTATIONS, ROTATIONS, mirrors
from tailvine.numerics.arrays import Floats
from tailvine.numerics.likelihood import Criterion, Point, information_criterion, maximise

# In log-likelihood: a parameter is then within 0.03 standard errors of its best value.
_TOLERANCE = 5e-4
_STRONGEST_START = 0.995


class Candidate(NamedTuple):
    """A fitted family. With `swapped`, its first argument is the pair's second variable."""

    family: str
    rotation: int
    swapped: bool
    parameters: Values
    loglik: float

    @property
    def copula(self) -> PairCopula:
        return PairCopula(self.family, parameters=self.parameters, rotation=self.rotation)

    def score(self, criterion: Criterion, rows: int) -> float:
        return information_criterion(criterion, self.loglik, len(self.parameters), rows)


class Wanted(NamedTuple):
    """A family that the user chose, for the variables in this order; any rotation if it is None."""

    family: str
    rotation: int | None
    swapped: bool

    def accepts(self, candidate: Candidate) -> bool:
        if candidate.family != self.family or self.rotation is None:
            return candidate.family == self.family
        if FAMILIES[self.family].fit_both_orders:
            return (candidate.rotation, candidate.swapped) == (self.rotation, self.swapped)
        turned = self.swapped and self.rotation in MIRRORING_ROTATIONS
        return candidate.rotation == (360 - self.rotation if turned else self.rotation)


INDEPENDENCE = Candidate("independent", 0, False, (), 0.0)


def fit_families(
    first: Argument, second: Argument, tau: float, families: Sequence[str]
) -> Iterator[Candidate]:
    """Each family in every orientation that can have the sign of the data's `tau`."""
    tau = math.copysign(min(abs(tau), _STRONGEST_START), tau)
    for family in (FAMILIES[name] for name in families):
        for rotation in _rotations(family, tau):
            for swapped in (False, True) if family.fit_both_orders else (False,):
                pair = (second, first) if swapped else (first, second)
                one, other = (a.mirrored if mirrors(rotation, i) else a for i, a in enumerate(pair))
                own_tau = -tau if rotation in MIRRORING_ROTATIONS else tau
                values, loglik = _fit(family, one, other, own_tau)
                if math.isfinite(loglik):
                    yield Candidate(family.name, rotation, swapped, values, loglik)


def written(values: Values) -> Values:
    """With the digits that a study file shows; a rho next to 1 needs more."""
    return tuple(float(f"{value:.{14 if 0.999 < abs(value) < 1 else 8}g}") for value in values)


def _rotations(family: type[Family], tau: float) -> Sequence[int]:
    if family.radially_symmetric:
        return (0,)
    if family.parameters[0].low < 0:
        return ROTATIONS
    return MIRRORING_ROTATIONS if tau < 0 else (0, 180)


def _fit(
    family: type[Family], first: Argument, second: Argument, tau: float
) -> tuple[Values, float]:
    def terms(point: Point) -> Floats:
        return family(*family.values_at(*point)).log_density(first, second)

    best = maximise(terms, family.fit_starts(tau), family.fit_box, _TOLERANCE)
    return written(family.values_at(*best.point)), best.loglik
