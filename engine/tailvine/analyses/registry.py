"""The registry of methods, in the order that menus show them."""

from tailvine.analyses.comparison import COMPARISON
from tailvine.analyses.method import Method
from tailvine.analyses.rectangle import RECTANGLE
from tailvine.analyses.reliability.auto import AUTO
from tailvine.analyses.reliability.cross_entropy import CROSS_ENTROPY
from tailvine.analyses.reliability.form import FORM
from tailvine.analyses.reliability.importance_sampling import IMPORTANCE_SAMPLING
from tailvine.analyses.reliability.monte_carlo import MONTE_CARLO
from tailvine.analyses.reliability.sorm import SORM
from tailvine.analyses.reliability.subset import SUBSET
from tailvine.analyses.search.bearable import BEARABLE_TAU
from tailvine.analyses.search.ladder import LADDER
from tailvine.analyses.search.synthesis import SYNTHESIS
from tailvine.analyses.search.tau_sweep import TAU_SWEEP
from tailvine.analyses.search.worst_case import WORST_CASE
from tailvine.analyses.surrogates.pce import PCE

_ALL = (
    LADDER,
    WORST_CASE,
    BEARABLE_TAU,
    SYNTHESIS,
    TAU_SWEEP,
    AUTO,
    MONTE_CARLO,
    FORM,
    SORM,
    IMPORTANCE_SAMPLING,
    SUBSET,
    CROSS_ENTROPY,
    PCE,
    COMPARISON,
    RECTANGLE,
)
METHODS: dict[str, Method] = {method.name: method for method in _ALL}
DEFAULT_METHOD = AUTO.name
