"""One argument of a copula, in the forms that densities need. A fit computes each form once."""

from functools import cached_property

from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import to_loglog


class Argument:
    def __init__(self, z: Floats) -> None:
        self.z = z

    @cached_property
    def u(self) -> Floats:
        return special.ndtr(self.z)

    @cached_property
    def log(self) -> Floats:
        return special.log_ndtr(self.z)

    @cached_property
    def loglog(self) -> Floats:
        """log(-log u)."""
        return to_loglog(self.z)

    @cached_property
    def mirrored(self) -> "Argument":
        """That of 1 - u."""
        return Argument(-self.z)
