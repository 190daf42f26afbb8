"""What a pair-copula family provides: mathematics only. Rotation and checks are in `pair`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from tailvine.copulas.argument import Argument
from tailvine.copulas.inversion import invert
from tailvine.numerics.arrays import Floats

Values = tuple[float, ...]
# The formulas divide by the distance from independence.
_NEAR_ZERO = 1e-12


class Parameter(NamedTuple):
    name: str
    low: float
    high: float


class Family(ABC):
    """An unrotated family. Arguments and h-values are normal scores.

    `h1(z1, z2)` is the score of P(Z2 <= z2 | Z1 = z1); `hinv1(z1, w)` solves it for z2.
    `h2` and `hinv2` condition on the second variable. An asymmetric family overrides `transposed`.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    # A radially symmetric family reaches negative tau by itself; the others need a rotation.
    radially_symmetric: ClassVar[bool] = False
    # Whether tau alone picks a member, and the largest tau that one has.
    tunable: ClassVar[bool] = True
    reach: ClassVar[float] = 1.0
    # The range of each coordinate that a fit moves; see `values_at`.
    fit_box: ClassVar[tuple[tuple[float, float], ...]] = ()
    # Whether exchanging the two variables can give a copula that no family here has.
    fit_both_orders: ClassVar[bool] = False

    def __init__(self, *values: float) -> None:  # noqa: B027
        """Takes the values of `parameters`."""

    @classmethod
    def is_independent(cls, tau: float) -> bool:
        """Whether a member with this tau is. Some families have dependent members with tau 0."""
        return abs(tau) < _NEAR_ZERO

    @classmethod  # noqa: B027
    def check(cls, *values: float) -> None:
        """Raises an InputError if values that are each within range do not go together."""

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        """A member with this tau: the only one if the family is tunable, else a typical one."""
        raise NotImplementedError

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        """A fit to data with this tau climbs from the best of these points. They need only be near."""
        return [cls.values_for_tau(tau)]

    @classmethod
    def values_at(cls, *point: float) -> Values:
        """The parameters at a point of `fit_box`."""
        return point

    @classmethod
    def point_of(cls, *values: float) -> Values:
        """The inverse of `values_at`."""
        return values

    @abstractmethod
    def tau(self) -> float: ...

    @abstractmethod
    def log_density(self, first: Argument, second: Argument) -> Floats: ...

    @abstractmethod
    def h1(self, z1: Floats, z2: Floats) -> Floats: ...

    def hinv1(self, z1: Floats, w: Floats) -> Floats:
        return invert(self.h1, z1, w, math.sin(math.pi / 2 * self.tau()))

    def transposed(self) -> "Family":
        """The copula of the two variables in the other order."""
        return self

    def h2(self, z1: Floats, z2: Floats) -> Floats:
        return self.transposed().h1(z2, z1)

    def hinv2(self, w: Floats, z2: Floats) -> Floats:
        return self.transposed().hinv1(z2, w)

    def tail(self, first_high: bool, second_high: bool) -> float:
        """The tail-dependence coefficient in one corner."""
        return 0.0
