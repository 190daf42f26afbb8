from tailvine.copulas.pair import PairCopula
from tailvine.errors import InputError
from tailvine.marginals.marginal import Marginal
from tailvine.vines.edge import Edge
from tailvine.vines.structure import VineStructure
from tailvine.vines.vine import Vine

__all__ = ["PairCopula", "InputError", "Marginal", "Edge", "Vine", "VineStructure"]
