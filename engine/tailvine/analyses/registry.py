"""The registry of methods, in the order that menus show them."""

from tailvine.analyses.method import Method
from tailvine.analyses.reliability.monte_carlo import MONTE_CARLO
from tailvine.analyses.search.tau_sweep import TAU_SWEEP
from tailvine.analyses.search.worst_case import WORST_CASE

METHODS: dict[str, Method] = {
    method.name: method for method in (WORST_CASE, MONTE_CARLO, TAU_SWEEP)
}

# The study format has these names, but this version cannot run them. A study that lists one
# still opens and keeps it, and its other analyses run.
RESERVED_METHODS = ("form", "sorm", "importance_sampling", "subset", "auto", "pce")
RESERVED_STRATEGIES = ("dense", "any")
