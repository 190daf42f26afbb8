"""The worst arrangement found that keeps every statement."""

from typing import NamedTuple

from tailvine.results.searches import ArrangementResult
from tailvine.wording import Interval
from tailvine.worst_case.rearrangement.description import described
from tailvine.worst_case.search import Search


class Attained(NamedTuple):
    """A conclusion may rest on `interval`. `law` follows the words "This happens when"."""

    estimate: float
    interval: Interval
    law: str
    remarks: tuple[str, ...] = ()


def keeping_statements(search: Search, found: ArrangementResult) -> Attained | None:
    """`found` is the result of `any_dependence`. None where nothing may be rearranged."""
    problem = search.context.problem
    groups = problem.unknown_groups
    if not groups or problem.statements or problem.groups or found.arrangement is None:
        return None
    assert found.estimate is not None
    ends = found.interval or (found.estimate,)
    mildest = max(ends) if search.objective.figure_sign > 0 else min(ends)
    law = described(problem.names, groups, found.arrangement.T)
    return Attained(mildest, (mildest, mildest), law)
