"""A second opinion on a rare event, from `auto`, which looks for failure regions in its own ways."""

from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from tailvine import wording
from tailvine.errors import AnalysisError
from tailvine.estimators.auto import by_auto
from tailvine.joint.law import JointLaw
from tailvine.results.requirement import Doubt, Limit
from tailvine.results.result import Result
from tailvine.results.searches import Confirmation, GreedyResult, SynthesisResult, VineResult
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.search import Search

Checked = TypeVar("Checked", VineResult, GreedyResult, SynthesisResult)

_RARE, _TARGET_COV, _MOST_RUNS = 2e-3, 0.03, 300_000
# Beyond its interval by this factor, a difference is no chance.
_SLACK = 1.12


def confirmed(search: Search, result: Checked, vine: Edges, figure: Figure) -> Checked:
    """With the check, if the figure is of a rare tail. Where the two differ, the design is not cleared."""
    context, objective, problem = search.context, search.objective, search.context.problem
    expected = figure.estimate if objective.is_probability else objective.mass
    if not objective.weighted or not expected < _RARE or figure.failed_share:
        return result
    if not objective.is_probability:
        problem = replace(problem, limit=Limit(">=" if objective.upper else "<=", figure.quantile))
    law, found = JointLaw(problem.marginals, vine, search.pilot.order), Result()
    with suppress(AnalysisError), context.working_on(problem, "Confirming with auto"):
        found = by_auto(context, law, _TARGET_COV, min(search.sizes.runs_left, _MOST_RUNS))
    if found.estimate is None or found.interval is None:
        warnings = (*result.warnings, "auto could not confirm this figure.")
        return replace(result, checked=True, warnings=warnings)
    agrees = found.interval[0] / _SLACK <= expected <= found.interval[1] * _SLACK
    check = Confirmation(
        expected=expected, estimate=found.estimate, interval=found.interval, agrees=agrees
    )
    grounds = result.grounds.doubting(Doubt.CHECK_DISAGREES, not agrees)
    warning = (
        f"A check by auto gives this tail a probability of {wording.span(found.interval)}, where "
        f"the search has {wording.number(expected)}. One of them has missed a region, or the "
        "output moves in steps: take the worse."
    )
    return replace(result, confirmation=check, grounds=grounds).warning(*[warning] * (not agrees))
