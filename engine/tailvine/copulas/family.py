"""What a pair-copula family provides: mathematics only. Rotation and checks are in `pair`."""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

from tailvine.numerics.arrays import Floats


class Parameter(NamedTuple):
    name: str
    low: float
    high: float


class Family(ABC):
    """An unrotated family. Arguments and h-values are normal scores.

    `h1(z1, z2)` is the score of P(Z2 <= z2 | Z1 = z1); `hinv1(z1, w)` solves it for z2.
    `h2` and `hinv2` condition on the second variable. Their defaults hold for exchangeable
    families; an asymmetric one overrides them.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    # A radially symmetric family reaches negative tau by itself; the others need a rotation.
    radially_symmetric: ClassVar[bool] = False

    def __init__(self, *values: float) -> None:
        self.values = values

    @classmethod
    @abstractmethod
    def values_for_tau(cls, tau: float) -> tuple[float, ...]: ...

    @abstractmethod
    def tau(self) -> float: ...

    @abstractmethod
    def log_density(self, z1: Floats, z2: Floats) -> Floats: ...

    @abstractmethod
    def h1(self, z1: Floats, z2: Floats) -> Floats: ...

    @abstractmethod
    def hinv1(self, z1: Floats, w: Floats) -> Floats: ...

    def h2(self, z1: Floats, z2: Floats) -> Floats:
        return self.h1(z2, z1)

    def hinv2(self, w: Floats, z2: Floats) -> Floats:
        return self.hinv1(z2, w)

    def tail(self, first_high: bool, second_high: bool) -> float:
        """The tail-dependence coefficient in one corner."""
        return 0.0
