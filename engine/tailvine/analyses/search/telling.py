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
        sentence = judged(
            f"Under any dependence {change(problem, objective, stated, worst)}{further}",
            problem,
            objective,
            details["verdict"],
        )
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
    clauses = []
    for judgement, verb in _VERBS.items():
        if own := [_PHRASES[rung["rung"]] for rung in rungs if rung["verdict"] == judgement]:
            clauses.append(
                f"{verb} {'on every rung' if len(own) == len(_PHRASES) else wording.listed(own)}"
            )
    if not clauses:
        return f"{sentence}."
    return f"{sentence}. {limit_name(problem, objective).replace('the', 'The', 1)} {', and '.join(clauses)}."
