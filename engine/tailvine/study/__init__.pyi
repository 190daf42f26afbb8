from .counts import MEMBER as MEMBER, CountsTable as CountsTable
from .entries import (
    marginal_caveat as marginal_caveat,
    marginal_of as marginal_of,
    only_with as only_with,
)
from .gathering import gathered as gathered
from .mistakes import Mistake as Mistake, validated as validated
from .model import StudyModel as StudyModel, kind_of as kind_of
from .model_tables import (
    KINDS as KINDS,
    MOST_OUTPUTS as MOST_OUTPUTS,
    READING_KEYS as READING_KEYS,
    CommandTable as CommandTable,
)
from .pairs import (
    MEASURES as MEASURES,
    is_bare_order as is_bare_order,
    statement_of as statement_of,
)
from .review import Review as Review
from .schema import (
    FORMAT as FORMAT,
    MOST_ANALYSES as MOST_ANALYSES,
    MOST_INPUTS as MOST_INPUTS,
    REQUIREMENT_KEYS as REQUIREMENT_KEYS,
    InputTable as InputTable,
    LimitTable as LimitTable,
)
from .simulating import (
    MOST_WORKERS as MOST_WORKERS,
    forecast as forecast,
    usual_workers as usual_workers,
)
from .simulators import tokens_of as tokens_of
from .stored_runs import (
    import_runs as import_runs,
    output_names as output_names,
    runs_table as runs_table,
    surrogate_of_store as surrogate_of_store,
    surrogate_of_table as surrogate_of_table,
)
from .study import (
    find_analysis as find_analysis,
    problem_of as problem_of,
    with_dependence as with_dependence,
)
