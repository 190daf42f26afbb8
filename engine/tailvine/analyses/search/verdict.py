"""The sentence that heads a search's result, and its verdict on the limit."""

from tailvine.analyses import wording
from tailvine.analyses.problem import Limit, Problem
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.objective import Objective

_CLAUSES = {
    "holds": "the limit of {} holds",
    "crossed": "the limit of {} is crossed",
    "undecided": "the runs cannot tell whether the limit of {} holds",
}


def toward_failure(limit: Limit) -> str:
    return "lowest" if limit.failure == "<=" else "highest"


def verdict(limit: Limit | None, objective: Objective, worst: Figure) -> str | None:
    """Judged on the whole interval. A search away from the limit says nothing about it."""
    if limit is None or objective.worst != toward_failure(limit):
        return None
    if worst.interval is None:
        return "undecided"
    ends = [bool(limit.fails(end)) for end in worst.interval]
    return "crossed" if all(ends) else "undecided" if any(ends) else "holds"


def limit_warnings(limit: Limit | None, objective: Objective) -> list[str]:
    if limit is None:
        return []
    if objective.worst != toward_failure(limit):
        return [
            f"The search looked for the {objective.worst} quantile, away from the limit, so it "
            f'gives no verdict. For one, set worst = "{toward_failure(limit)}".'
        ]
    allowed = objective.level if objective.worst == "lowest" else 1 - objective.level
    if allowed > 0.5:
        return [
            f"This quantile lies on the safe side of the output: the limit holds for it even if "
            f"{wording.percent(allowed)} of the cases fail. Did you mean {1 - objective.level:g}?"
        ]
    return []


def summary(
    problem: Problem,
    objective: Objective,
    stated: Figure,
    worst: Figure,
    moved_pairs: int,
    judgement: str | None,
) -> str:
    name = wording.quantile_name(objective.level)
    precision = wording.rougher(stated.interval, worst.interval)
    after = wording.with_unit(wording.number(worst.estimate, precision), problem.unit)
    if moved_pairs:
        verb = "falls" if worst.estimate < stated.estimate else "rises"
        before = wording.number(stated.estimate, precision)
        more = "further " if problem.stated.edges else ""
        pairs = wording.counted(moved_pairs, f"{more}dependent pair")
        sentence = f"With {pairs} the {name} {verb} from {before} to {after}"
    else:
        sentence = f"No dependence was found that makes the {name} worse than its stated {after}"
    if problem.limit and judgement:
        threshold = wording.with_unit(wording.plain(problem.limit.threshold), problem.unit)
        sentence += "; " + _CLAUSES[judgement].format(threshold)
    return sentence + "."
