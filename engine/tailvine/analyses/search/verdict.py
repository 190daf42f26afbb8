"""The sentence that heads a search's result, and its verdict on the limit."""

from tailvine.analyses import wording
from tailvine.analyses.problem import Limit, Problem
from tailvine.analyses.result import Interval
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.objective import Objective

_CLAUSES = {
    "holds": "{} holds",
    "crossed": "{} is crossed",
    "undecided": "the runs cannot tell whether {} holds",
}


def toward_failure(limit: Limit) -> str:
    return "lowest" if limit.failure == "<=" else "highest"


def figure_limit(limit: Limit | None, objective: Objective) -> Limit | None:
    """What the figure is judged against. A search away from the limit says nothing about it."""
    if limit is None or objective.worst != toward_failure(limit):
        return None
    if not objective.is_probability:
        return limit
    return (
        None
        if objective.allowed_probability is None
        else Limit(">=", objective.allowed_probability)
    )


def verdict(limit: Limit | None, objective: Objective, interval: Interval | None) -> str | None:
    """Judged on the whole interval."""
    if (own := figure_limit(limit, objective)) is None:
        return None
    if interval is None:
        return "undecided"
    ends = [bool(own.fails(end)) for end in interval]
    return "crossed" if all(ends) else "undecided" if any(ends) else "holds"


def limit_warnings(limit: Limit | None, objective: Objective) -> list[str]:
    if limit is None or objective.reversed or objective.is_probability:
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


def figure_unit(problem: Problem, objective: Objective) -> str:
    return "" if objective.is_probability else problem.unit


def limit_name(problem: Problem, objective: Objective) -> str:
    own = figure_limit(problem.limit, objective)
    assert own is not None
    value = wording.with_unit(wording.plain(own.threshold), figure_unit(problem, objective))
    return (
        f"the allowed probability of {value}"
        if objective.is_probability
        else f"the limit of {value}"
    )


def judged(sentence: str, problem: Problem, objective: Objective, judgement: str | None) -> str:
    return (
        f"{sentence}; {_CLAUSES[judgement].format(limit_name(problem, objective))}."
        if judgement
        else f"{sentence}."
    )


def change(problem: Problem, objective: Objective, stated: Figure, worst: Figure) -> str:
    """As in "the median falls from 9.1 to 6.2 m"."""
    before, after = (figure_text(objective, own, stated, worst) for own in (stated, worst))
    if before == after or worst.estimate == stated.estimate:
        return f"the {objective.name} stays at about {wording.with_unit(after, figure_unit(problem, objective))}"
    verb = "falls" if worst.estimate < stated.estimate else "rises"
    return f"the {objective.name} {verb} from {before} to {wording.with_unit(after, figure_unit(problem, objective))}"


def figure_text(objective: Objective, figure: Figure, *others: Figure) -> str:
    """Figures of the output that are read together share their digits; probabilities have their own."""
    if objective.is_probability:
        unseen = not figure.estimate and figure.interval and figure.interval[1]
        return (
            f"below {wording.upper_end(figure.interval)}"
            if unseen and figure.interval
            else wording.number(figure.estimate, figure.interval)
        )
    intervals = [own.interval for own in (figure, *others) if own.interval]
    return wording.number(
        figure.estimate, max(intervals, key=lambda ends: ends[1] - ends[0], default=None)
    )


def summary(
    problem: Problem,
    objective: Objective,
    stated: Figure,
    worst: Figure,
    moved_pairs: int,
    judgement: str | None,
) -> str:
    if moved_pairs:
        pairs = wording.counted(
            moved_pairs, f"{'further ' * bool(problem.stated.edges)}dependent pair"
        )
        sentence = f"With {pairs} {change(problem, objective, stated, worst)}"
    else:
        figure = wording.with_unit(
            figure_text(objective, worst, stated), figure_unit(problem, objective)
        )
        sentence = f"No dependence was found that makes the {objective.name} worse than its stated {figure}"
    return judged(sentence, problem, objective, judgement)
