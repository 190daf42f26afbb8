"""How a failure probability stands: its beta, the requirement, and the dependence that it assumes."""

import math
from collections.abc import Collection
from itertools import chain

from tailvine import wording
from tailvine.problem.problem import Problem
from tailvine.report.table import Row
from tailvine.results.requirement import Doubt, Limit, judge
from tailvine.vines.edge import Pair
from tailvine.wording import Interval


def beta_text(estimate: float | None, interval: Interval | None = None) -> str:
    """Where no run failed, or none was safe, the bound that the interval gives."""
    if interval and not estimate and 0 < interval[1] < 1:
        return f"above {_beta_ends(interval)[0]}"
    if interval and estimate == 1 and 0 < interval[0] < 1:
        return f"below {_beta_ends(interval)[1]}"
    return "none" if estimate in (0, 1) else wording.beta(estimate)


def beta_cells(estimate: float | None, interval: Interval | None) -> Row:
    """Beta and its interval."""
    return beta_text(estimate, interval), " to ".join(_beta_ends(interval)) if interval else "none"


def _beta_ends(interval: Interval) -> tuple[str, str]:
    """Rounded outward, so the text still covers."""
    low, high = (
        f"{way(100 * index) / 100:.2f}"
        if math.isfinite(index := wording.reliability_index(end))
        else wording.beta(end)
        for end, way in zip(interval[::-1], (math.floor, math.ceil), strict=True)
    )
    return low, high


def sampled_sentences(
    problem: Problem, estimate: float | None, interval: Interval, runs: int, lost: int
) -> str:
    """All that is said of a sampled failure probability. `lost` runs had no value."""
    beta, span = beta_cells(estimate, interval)
    return joined(
        wording.probability_sentence(estimate, interval, runs, lost),
        f"Beta lies in the range {span}." if lost else f"Beta is {beta}.",
        standing(problem, estimate, interval),
        independence_note(problem),
    )


def allowed_name(allowed: float) -> str:
    return f"the allowed {wording.plain(allowed, 3)} (beta {wording.beta(allowed)})"


def standing(
    problem: Problem,
    estimate: float | None,
    interval: Interval | None,
    subject: str = "The failure probability",
    doubts: Collection[Doubt] = (),
    on_surrogate: bool = False,
) -> str:
    """Against the study's requirement, if it has one. A figure without an interval is an approximation."""
    allowed = problem.allowed_probability
    if allowed is None or estimate is None:
        return ""
    name = allowed_name(allowed)
    verdict = judge(Limit(">=", allowed), interval or (estimate, estimate), doubts)
    if verdict == "undecided":
        return f"{subject} cannot be told from {name} by these runs."
    side = f"{subject} is {'below' if verdict == 'holds' else 'above'} {name}"
    if verdict == "holds" and problem.unknown_groups:
        return f"{side}, but that does not clear the design: another dependence may be worse."
    if interval is None or on_surrogate or problem.is_surrogate:
        return f"{side}, by an approximation whose error is not known."
    return f"{side}, so the requirement is met." if verdict == "holds" else f"{side}."


def independence_note(problem: Problem, varied: Pair | None = None) -> str:
    """That unknown pairs were taken as independent, if there are any but the one that was `varied`."""
    pairs = [pair for pair in problem.unknown_pairs if pair != varied]
    if not pairs:
        return ""
    inside = {variable for pair in pairs for variable in pair}
    linked = inside.intersection(chain(varied or (), *(edge.pair for edge in problem.stated.edges)))
    which = (
        f"The dependence of {wording.listed([problem.names[i] for i in pairs[0]])} is unknown; they are"
        if len(pairs) == 1
        else f"The dependence of {len(pairs):,} pairs is unknown; they are"
    )
    return f"{which} taken as independent{', given the other pairs' * bool(linked)}."


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
