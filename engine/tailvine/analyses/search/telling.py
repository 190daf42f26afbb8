"""The sentence of a result that is put together from others: a ladder, a range, or one on a surrogate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tailvine.analyses import wording
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.verdict import (
    change,
    figure_limit,
    figure_text,
    figure_unit,
    judged,
    limit_name,
    summary,
)

RUNG_LABELS = {
    "stated": "As stated",
    "greedy": "A few pairs",
    "dense": "Every free pair",
    "any": "Any dependence",
}
_PHRASES = {
    "stated": "as stated",
    "greedy": "with a few pairs",
    "dense": "with every free pair",
    "any": "under any dependence",
}
_VERBS = {"holds": "holds", "undecided": "is in doubt", "crossed": "is crossed"}


def _figure(estimate: float | None, interval: Any) -> Figure:
    return Figure(
        np.nan if estimate is None else estimate, interval and tuple(interval), np.empty(0), 0.0
    )


def figure_digits(estimate: float | None, interval: Any) -> str:
    """A value that an arrangement attains has no interval, and is good to about four digits."""
    if interval is None and estimate is not None:
        return wording.plain(estimate, 4)
    return wording.number(estimate, interval)


def _only_not_crossed(problem: Problem, objective: Objective, entry: Mapping[str, Any]) -> bool:
    """Whether it is an attained figure that passes, which says nothing of other arrangements."""
    limit = figure_limit(problem.limit, objective)
    return (
        entry.get("kind") == "attained" and limit is not None and not limit.fails(entry["estimate"])
    )


def told(problem: Problem, objective: Objective, result: Result) -> Result:
    details, unit = result.details, figure_unit(problem, objective)
    stated, worst = (
        _figure(details["baseline"], details["baseline_interval"]),
        _figure(result.estimate, result.interval),
    )
    if "rungs" in details:
        sentence = _of_ladder(problem, objective, details["rungs"])
    elif details["strategy"] == "any":
        further = "" if details["kind"] == "bracket" else ", or further"
        sentence = f"Under any dependence {change(problem, objective, stated, worst)}{further}"
        if _only_not_crossed(problem, objective, {**details, "estimate": result.estimate}):
            sentence += f"; no arrangement that was found crosses {limit_name(problem, objective)}."
        else:
            sentence = judged(sentence, problem, objective, details["verdict"])
    else:
        moved = sum(role != "stated" for role in details["pair_roles"])
        sentence = summary(problem, objective, stated, worst, moved, details["verdict"])
    if details.get("best") and "rungs" not in details:
        best = figure_text(
            objective, _figure(details["best"]["estimate"], details["best"]["interval"]), worst
        )
        sentence += f" The best case found is {wording.with_unit(best, unit)}."
    if details.get("stop_reason") == "budget":
        sentence = f"The budget ran out. {sentence}"
    if "surrogate" in details:
        sentence = f"On a surrogate: {sentence[0].lower()}{sentence[1:]}"
    return replace(result, summary=sentence)


def _of_ladder(problem: Problem, objective: Objective, rungs: Sequence[Mapping[str, Any]]) -> str:
    figures, unit = (
        [_figure(rung["estimate"], rung["interval"]) for rung in rungs],
        figure_unit(problem, objective),
    )
    parts = [
        f"{wording.with_unit(figure_text(objective, own, *figures), unit)} {_PHRASES[rung['rung']]}"
        for rung, own in zip(rungs, figures, strict=True)
    ]
    sentence = f"The {objective.name} is {wording.listed(parts)}"
    clauses, ending = [], ""
    if _only_not_crossed(problem, objective, rungs[-1]):
        rungs, ending = rungs[:-1], "; no arrangement that was found crosses it"
    for judgement, verb in _VERBS.items():
        if own := [_PHRASES[rung["rung"]] for rung in rungs if rung["verdict"] == judgement]:
            clauses.append(
                f"{verb} {'on every rung' if len(own) == len(_PHRASES) else wording.listed(own)}"
            )
    if not clauses:
        return f"{sentence}."
    return f"{sentence}. {limit_name(problem, objective).replace('the', 'The', 1)} {', and '.join(clauses)}{ending}."
