from .building import Wish as Wish, grow_trees as grow_trees
from .edge import Pair as Pair, linked as linked, sorted_pair as sorted_pair
from .fitting.sequential import FittedEdge as FittedEdge, edge_scores as edge_scores
from .implied import tau_matrix as tau_matrix
from .sampling import DEFAULT_SEED as DEFAULT_SEED
