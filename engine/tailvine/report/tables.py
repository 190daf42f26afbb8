"""The tables of a result, as text with the digits that the intervals support."""

from collections.abc import Callable

from tailvine.analyses import wording
from tailvine.analyses.registry import METHODS
from tailvine.analyses.result import Result
from tailvine.report import reliability_tables, search_tables
from tailvine.report.table import TextTable

_ENDINGS = {
    "no_gain": "No further pair gave a significant gain.",
    "no_free_pair": "No pair was left to move.",
    "max_pairs": "The search reached its most pairs.",
    "target_cov": "The target CoV was reached.",
}


def result_tables(result: Result, unit: str) -> list[TextTable]:
    tables = (
        build(result, unit) for key, build in _BUILDERS if result.details.get(key) is not None
    )
    return [table for table in tables if table.rows]


def closing_lines(result: Result) -> list[str]:
    """How the run ended, what it cost, and what it does not show."""
    ending = _ENDINGS.get(result.details.get("stop_reason", ""), "")
    lines = [
        f"{ending} {wording.counted(result.model_runs, 'model run')}, seed {result.seed}.".strip()
    ]
    if result.method in METHODS and not METHODS[result.method].runs_model:
        lines.clear()
    method = METHODS.get(result.method)
    # That a search found no crossing needs its caveat as much as a figure does.
    if method and (result.estimate is not None or (method.explores and result.status == "ok")):
        lines.append(method.caveat)
    return lines


_BUILDERS: tuple[tuple[str, Callable[[Result, str], TextTable]], ...] = (
    ("rungs", search_tables.rungs),
    ("steps", search_tables.steps),
    ("curves", search_tables.sweep),
    ("baseline", search_tables.comparison),
    ("bounds", search_tables.bounds),
    ("compatible", search_tables.compatible),
    ("confirmation", search_tables.confirmation),
    ("surrogate", search_tables.surrogate),
    ("pair_roles", search_tables.other_pairs),
    ("quantiles", reliability_tables.statistics),
    ("shapley", reliability_tables.sensitivities),
    ("cases", reliability_tables.cases),
    ("stages", reliability_tables.stages),
    ("approximations", reliability_tables.approximations),
    ("design_points", reliability_tables.design_points),
    ("design_points", reliability_tables.nearest_point),
    ("failed", reliability_tables.failed_runs),
)
