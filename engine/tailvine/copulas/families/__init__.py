"""The registry of pair-copula families, in the order that menus show them."""

from tailvine.copulas.families.clayton import Clayton
from tailvine.copulas.families.frank import Frank
from tailvine.copulas.families.frechet_bounds import Comonotone, Countermonotone
from tailvine.copulas.families.gaussian import Gaussian
from tailvine.copulas.families.gumbel import Gumbel
from tailvine.copulas.families.independent import Independent
from tailvine.copulas.families.joe import Joe
from tailvine.copulas.families.student import Student
from tailvine.copulas.family import Family

_ALL: tuple[type[Family], ...] = (
    Independent,
    Gaussian,
    Student,
    Clayton,
    Gumbel,
    Frank,
    Joe,
    Comonotone,
    Countermonotone,
)
FAMILIES = {family.name: family for family in _ALL}
# Those that a search can move along tau.
TUNABLE_FAMILIES = tuple(family.name for family in _ALL if family.parameters)
