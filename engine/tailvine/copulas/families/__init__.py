"""The registry of pair-copula families, in the order that menus show them."""

from tailvine.copulas.families.amh import AMH
from tailvine.copulas.families.bb1 import BB1
from tailvine.copulas.families.bb6 import BB6
from tailvine.copulas.families.bb7 import BB7
from tailvine.copulas.families.bb8 import BB8
from tailvine.copulas.families.clayton import Clayton
from tailvine.copulas.families.fgm import FGM, AsymmetricFGM, IteratedFGM
from tailvine.copulas.families.frank import Frank
from tailvine.copulas.families.frechet_bounds import Comonotone, Countermonotone
from tailvine.copulas.families.gaussian import Gaussian
from tailvine.copulas.families.gumbel import Gumbel
from tailvine.copulas.families.independent import Independent
from tailvine.copulas.families.joe import Joe
from tailvine.copulas.families.partial_frank import PartialFrank
from tailvine.copulas.families.plackett import Plackett
from tailvine.copulas.families.student import Student
from tailvine.copulas.families.tawn import Tawn, Tawn1, Tawn2
from tailvine.copulas.family import Family

_ALL: tuple[type[Family], ...] = (
    Independent,
    Gaussian,
    Student,
    Clayton,
    Gumbel,
    Frank,
    Joe,
    Plackett,
    AMH,
    PartialFrank,
    FGM,
    AsymmetricFGM,
    IteratedFGM,
    BB1,
    BB6,
    BB7,
    BB8,
    Tawn1,
    Tawn2,
    Tawn,
    Comonotone,
    Countermonotone,
)
FAMILIES = {family.name: family for family in _ALL}
PARAMETRIC_FAMILIES = tuple(family.name for family in _ALL if family.parameters)
# Those that a search can move along tau.
TUNABLE_FAMILIES = tuple(family.name for family in _ALL if family.tunable)
