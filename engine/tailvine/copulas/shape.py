"""A one-parameter path through a family, along which searches and solvers move."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from tailvine.copulas.families import FAMILIES
from tailvine.copulas.pair import PairCopula


@dataclass(frozen=True)
class Shape:
    """A family and one of its two orientations: a path of copulas from tau = -1 to +1."""

    family: str = "gaussian"
    flipped: bool = False
    # Parameters after the first, which tau does not fix; empty for the family's default.
    extra: tuple[float, ...] = ()

    @classmethod
    def of(cls, copula: PairCopula) -> "Shape":
        """A family that tau does not determine has no path. One with its heavier tail stands in."""
        if not copula.parameters:
            return cls()
        family = FAMILIES[copula.family]
        if not family.tunable:
            tails = copula.tail_coefficients()
            heaviest = max(tails, key=lambda corner: tails[corner])
            flipped = heaviest in ("lower", "upper_lower")
            return cls("gumbel", flipped) if tails[heaviest] else cls()
        flipped = copula.rotation in (180, 270) and not family.radially_symmetric
        return cls(copula.family, flipped, copula.parameters[1:])

    @classmethod
    def all_of(cls, families: Sequence[str]) -> tuple["Shape", ...]:
        return tuple(
            cls(name, flipped)
            for name in dict.fromkeys(families)
            for flipped in ((False,) if FAMILIES[name].radially_symmetric else (False, True))
        )

    @property
    def reach(self) -> float:
        return FAMILIES[self.family].reach

    def at(self, tau: float) -> PairCopula:
        """Beyond the family's reach the path goes on through Gaussian copulas."""
        return _copula_at(self if abs(tau) <= self.reach else Shape(), tau)


@lru_cache(maxsize=8192)
def _copula_at(shape: Shape, tau: float) -> PairCopula:
    rotation = (270 if tau < 0 else 180) if shape.flipped else None
    copula = PairCopula(shape.family, tau=tau, rotation=rotation)
    if shape.extra and copula.parameters:
        values = (copula.parameters[0], *shape.extra)
        return PairCopula(shape.family, parameters=values, rotation=copula.rotation)
    return copula
