from .bearable import BearableTau as BearableTau
from .dense.search import DenseSearch as DenseSearch
from .greedy.search import GreedySearch as GreedySearch
from .grid.points import GridKind as GridKind
from .grid.search import GridSearch as GridSearch
from .ladder import LADDER_STAGES as LADDER_STAGES, climb_ladder as climb_ladder
from .objective import Objective as Objective
from .on_surrogate.one_design import on_one_surrogate as on_one_surrogate
from .rearrangement.search import any_dependence as any_dependence
from .search import Search as Search
from .space import DEFAULT_FAMILIES as DEFAULT_FAMILIES, SearchSpace as SearchSpace
from .strategy import Strategy as Strategy, both_ways as both_ways, within_budget as within_budget
from .synthesis import (
    QUALITATIVE as QUALITATIVE,
    QUANTITATIVE as QUANTITATIVE,
    Synthesis as Synthesis,
)
from .tau_sweep import TauSweep as TauSweep
