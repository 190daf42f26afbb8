"""A second opinion on a rare event, from `auto`, which looks for failure regions in its own ways."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.problem import Limit
from tailvine.analyses.reliability.auto import by_auto
from tailvine.analyses.result import Interval
from tailvine.analyses.search.evaluation import Edges
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.objective import Objective
from tailvine.errors import AnalysisError
from tailvine.joint.law import JointLaw

_TARGET_COV, _MOST_RUNS = 0.03, 300_000
# Beyond its interval by this factor, a difference is no chance.
_SLACK = 1.12


class Confirmation(NamedTuple):
    """Of the probability beyond the limit, or beyond the quantile that was found."""

    expected: float
    estimate: float
    interval: Interval

    @property
    def agrees(self) -> bool:
        return self.interval[0] / _SLACK <= self.expected <= self.interval[1] * _SLACK

    def record(self) -> dict[str, Any]:
        return {**self._asdict(), "agrees": self.agrees}

    def sentence(self) -> str:
        return (
            f"A check by auto gives this tail a probability of {wording.span(self.interval)}, where "
            f"the search has {wording.number(self.expected)}. One of them has missed a region, or the "
            "output moves in steps: take the worse."
        )


def confirm(
    context: Context,
    objective: Objective,
    order: Sequence[int],
    vine: Edges,
    figure: Figure,
    runs: float,
) -> Confirmation | None:
    """None if `auto` reaches no answer within `runs`."""
    problem = context.problem
    expected = figure.estimate if objective.is_probability else objective.mass
    if not objective.is_probability:
        problem = replace(problem, limit=Limit(">=" if objective.upper else "<=", figure.quantile))
    try:
        with context.working_on(problem, "Confirming with auto"):
            law = JointLaw(problem.marginals, vine, order)
            result = by_auto(context, law, _TARGET_COV, min(runs, _MOST_RUNS))
    except AnalysisError:
        return None
    if result.estimate is None or result.interval is None:
        return None
    return Confirmation(expected, result.estimate, result.interval)
