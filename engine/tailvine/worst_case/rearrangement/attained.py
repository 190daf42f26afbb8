"""The worst arrangement found that keeps every statement."""

import math
from typing import NamedTuple

from tailvine import wording
from tailvine.results.searches import ArrangementResult
from tailvine.wording import Interval
from tailvine.worst_case.modes.frame import frames
from tailvine.worst_case.modes.probe import TooFewRuns
from tailvine.worst_case.rearrangement.across_groups import Found, worst_law
from tailvine.worst_case.rearrangement.description import (
    joined,
    named,
    of_cases,
    of_law,
    of_mild_cases,
)
from tailvine.worst_case.rearrangement.search import VINE_WENT_FURTHER, is_grouped, open_statements
from tailvine.worst_case.search import Search

# The cases of an event this rare can be rearranged at will, and move no tau by more than 0.04.
_RARE = 0.02
# Of a sampled figure that has no interval, so that no conclusion rests on it.
_UNKNOWN = (-math.inf, math.inf)
_UNTRIED = (
    "The budget left too few runs to rearrange the inputs within the statements. "
    "A larger one may find a worse case."
)


class Attained(NamedTuple):
    """A conclusion may rest on `interval`. `law` follows the words "This happens when"."""

    estimate: float
    interval: Interval
    law: str
    remarks: tuple[str, ...] = ()


def keeping_statements(search: Search, found: ArrangementResult) -> Attained | None:
    """`found` is the result of `any_dependence`. None where nothing may be rearranged."""
    problem = search.context.problem
    if not problem.unknown_groups:
        return None
    if not open_statements(problem) and (attained := _as_found(search, found)):
        return attained
    if not (ways := frames(problem, problem.statements, search.pilot.order)):
        return None
    search.context.begin("Rearranging the inputs within the statements")
    assert found.baseline is not None
    try:
        worst = worst_law(search, ways, found.baseline, search.sizes.runs_left)
    except TooFewRuns:
        return Attained(
            found.baseline, found.baseline_interval or _UNKNOWN, joined([]), (_UNTRIED,)
        )
    clauses = [
        of_law(problem.names, free, law, mixed, worst.cases)
        for free, law, mixed in zip(worst.law.frame.sets, worst.law.laws, worst.mixed, strict=True)
    ]
    return Attained(
        worst.figure.estimate,
        worst.figure.interval or _UNKNOWN,
        joined(clauses),
        _remarks(search, worst),
    )


def _as_found(search: Search, found: ArrangementResult) -> Attained | None:
    """None if the figure is a vine's, and nothing is left of the arrangement's own."""
    problem, objective, estimate = search.context.problem, search.objective, found.estimate
    assert estimate is not None and found.arrangement is not None
    overtaken = VINE_WENT_FURTHER in found.warnings
    if overtaken and found.interval is None:
        return None
    law = joined(
        [
            of_cases(problem.names, group, found.arrangement.T)
            if objective.sign == objective.inward
            else of_mild_cases(problem.names, group)
            for group in problem.unknown_groups
        ]
    )
    # A vine may have moved the other end of an interval or a bracket, but never the mild one.
    reached = (max if objective.figure_sign > 0 else min)(found.interval or (estimate,))
    if is_grouped(problem):
        return Attained(reached if overtaken else estimate, found.interval or _UNKNOWN, law)
    return Attained(reached, (reached, reached), law)


def _remarks(search: Search, worst: Found) -> tuple[str, ...]:
    objective, names = search.objective, search.context.problem.names
    chance = worst.figure.estimate if objective.is_probability else objective.mass
    weak = {
        free.parts[place][0]
        for free, law in zip(worst.law.frame.sets, worst.law.laws, strict=True)
        for pair in free.bounds
        if 0 < 0.9 * chance <= law.mass and law.sides[list(pair)].any(axis=1).all()
        for place in pair
    }
    if not weak or chance > _RARE:
        return ()
    return (
        f"A bound on Kendall's tau does little for so rare an event. Tau describes the bulk of the "
        f"cases of {named(names, sorted(weak))}, and leaves open how they meet in the rarest "
        f"{wording.percent(chance, 2)}. To narrow the result, put inputs that are independent in "
        "separate groups, name the family of their copula, or bound its tail coefficient.",
    )
