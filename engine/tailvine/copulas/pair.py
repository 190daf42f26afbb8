"""A pair copula: a family, its parameters and a rotation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.families import FAMILIES
from tailvine.copulas.family import Family
from tailvine.copulas.integration import integrate_conditional
from tailvine.copulas.specification import mirrors, specify
from tailvine.numerics.arrays import Floats, floats

_BLOCK = 1 << 14


@dataclass(frozen=True, init=False)
class PairCopula:
    """The dependence of two variables, such as `PairCopula("clayton", tau=-0.4)`.

    Every argument and h-value is a normal score z, with u = Phi(z), so both tails keep their
    digits. Rotation 90 mirrors the first variable, 270 the second and 180 both. A family that
    reaches independence, or tau = +1 or -1, becomes that limit exactly.
    """

    family: str
    parameters: tuple[float, ...]
    rotation: int
    tau: float = field(compare=False)
    _base: Family = field(compare=False, repr=False)

    def __init__(
        self,
        family: str,
        *,
        tau: float | None = None,
        parameters: Sequence[float] | None = None,
        rotation: int | None = None,
    ) -> None:
        found = specify(family, tau, parameters, rotation)
        for name, value in found._asdict().items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "_base", FAMILIES[found.family](*found.parameters))

    @property
    def is_independent(self) -> bool:
        return self.family == "independent"

    @property
    def is_tie(self) -> bool:
        """Whether it is a Frechet bound."""
        return abs(self.tau) == 1

    def log_density(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        """The logarithm of the copula density c(u1, u2)."""
        return self._base.log_density(*map(Argument, self._unrotated(z1, z2)))

    def density(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        return np.exp(self.log_density(z1, z2))

    def cdf(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        """P(Z1 <= z1, Z2 <= z2), with relative precision in the tails."""
        first, second = np.broadcast_arrays(floats(z1), floats(z2))
        low, high = np.minimum(first, second), np.maximum(first, second)
        if self.is_tie:
            overlap = special.ndtr(-high) if self.tau < 0 else 0.0
            return np.maximum(special.ndtr(low) - overlap, 0.0)
        result = np.array(special.ndtr(low) * special.ndtr(high))
        if not self.is_independent:
            # Integrate along the variable that holds less probability.
            finite = np.isfinite(low) & np.isfinite(high)
            by_first, by_second = finite & (first <= second), finite & (first > second)
            result[by_first] = integrate_conditional(
                self.h1, low[by_first], high[by_first], self.hinv2(0.0, high[by_first])
            )
            result[by_second] = integrate_conditional(
                lambda t, z: self.h2(z, t),
                low[by_second],
                high[by_second],
                self.hinv1(high[by_second], 0.0),
            )
        return result

    def h1(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        """The score of P(Z2 <= z2 | Z1 = z1)."""
        return self._turned(self._base.h1(*self._unrotated(z1, z2)), 1)

    def h2(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        """The score of P(Z1 <= z1 | Z2 = z2)."""
        return self._turned(self._base.h2(*self._unrotated(z1, z2)), 0)

    def hinv1(self, z1: ArrayLike, w: ArrayLike) -> Floats:
        """The z2 at which `h1(z1, z2)` is w."""
        return self._turned(_in_blocks(self._base.hinv1, *self._unrotated(z1, w)), 1)

    def hinv2(self, w: ArrayLike, z2: ArrayLike) -> Floats:
        """The z1 at which `h2(z1, z2)` is w."""
        return self._turned(_in_blocks(self._base.hinv2, *self._unrotated(w, z2)), 0)

    def tail_coefficients(self) -> dict[str, float]:
        """Tail dependence in each corner; `lower_upper` has the first variable low."""
        corners = {
            "lower": (False, False),
            "upper": (True, True),
            "lower_upper": (False, True),
            "upper_lower": (True, False),
        }
        return {
            name: self._base.tail(first != self._mirrors(0), second != self._mirrors(1))
            for name, (first, second) in corners.items()
        }

    def _mirrors(self, position: int) -> bool:
        return mirrors(self.rotation, position)

    def _turned(self, z: Floats, position: int) -> Floats:
        return -z if self._mirrors(position) else z

    def _unrotated(self, z1: ArrayLike, z2: ArrayLike) -> tuple[Floats, Floats]:
        first, second = floats(z1), floats(z2)
        if first.shape != second.shape:
            first, second = np.broadcast_arrays(first, second)
        return self._turned(first, 0), self._turned(second, 1)


def _in_blocks(function: Callable[[Floats, Floats], Floats], one: Floats, other: Floats) -> Floats:
    """An iteration makes many temporary arrays, and is much quicker while they fit the cache."""
    if one.ndim != 1 or len(one) <= 4 * _BLOCK:
        return function(one, other)
    blocks = (slice(start, start + _BLOCK) for start in range(0, len(one), _BLOCK))
    return np.concatenate([function(one[block], other[block]) for block in blocks])


INDEPENDENT = PairCopula("independent")
