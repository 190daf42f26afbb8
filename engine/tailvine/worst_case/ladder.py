"""The ladder: as stated, with a few pairs, with every free pair, and under any dependence."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from tailvine.errors import AnalysisError
from tailvine.problem.context import Context
from tailvine.results.requirement import Grounds
from tailvine.results.searches import (
    DenseResult,
    FoundVine,
    GreedyResult,
    LadderResult,
    Rung,
    SearchResult,
    VineResult,
)
from tailvine.worst_case.conclusion import vine_in_words, with_attained
from tailvine.worst_case.dense.pruning import pruned_vine
from tailvine.worst_case.dense.search import DenseSearch
from tailvine.worst_case.greedy.search import GreedySearch
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.search import any_dependence
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import SearchSpace

# The budget is cut in this many parts: 3 for the greedy search, 3 for the dense one, the rest for any.
LADDER_STAGES = 10


def climb_ladder(
    families: Sequence[str],
    max_pairs: int | None,
    prune: bool,
    context: Context,
    objective: Objective,
    budget: int | None,
) -> LadderResult:
    """Each rung starts from the one before, so none is milder."""
    space = SearchSpace(context, context.problem.statements, families)
    part = (budget or 0) // LADDER_STAGES
    search = Search(context, objective, space, budget and 3 * part)
    greedy = GreedySearch(search, max_pairs, pruned_vine if prune else None)
    with context.presenting(partial(_joined, search)):
        few = greedy.run()
    search.sizes.allow(3 * part)
    with context.presenting(lambda _: _joined(search, few)):
        dense = DenseSearch(search, greedy, few).run()
    context.publish(ladder := _joined(search, few, dense))
    search.sizes.allow(4 * part)
    try:
        assert dense.estimate is not None
        found = any_dependence(
            search, greedy.stated_figure, greedy.figure._replace(estimate=dense.estimate)
        )
    except AnalysisError as error:
        return replace(ladder, warnings=(*ladder.warnings, f"The last rung has no figure. {error}"))
    ladder = replace(
        ladder,
        rungs=(*ladder.rungs, replace(_rung("any", found), kind=found.kind)),
        warnings=tuple(dict.fromkeys((*ladder.warnings, *found.warnings))),
        arranged_inputs=found.arranged_inputs,
        arrangement=found.arrangement,
    )
    context.publish(ladder)
    return with_attained(search, ladder, dense.estimate, dense.grounds, vine_in_words(dense), found)


def _rung(name: str, result: SearchResult) -> Rung:
    assert result.estimate is not None
    rung = Rung(
        rung=name, estimate=result.estimate, interval=result.interval, grounds=result.grounds
    )
    vine = result.fields_of(FoundVine) if isinstance(result, FoundVine) else {"pairs": ()}
    return replace(rung, **vine)


def _joined(search: Search, few: GreedyResult, dense: DenseResult | None = None) -> LadderResult:
    """The dense rung takes up where the greedy one ended, so only its warnings count."""
    grounds = Grounds(few.grounds.requirement, few.baseline_interval)
    stated = Rung(
        rung="stated", estimate=few.baseline, interval=few.baseline_interval, grounds=grounds
    )
    last = dense or few
    ladder = LadderResult(
        **replace(last, strategy="ladder").fields_of(VineResult),
        rungs=(stated, _rung("greedy", few), *([_rung("dense", dense)] if dense else [])),
        steps=few.steps,
        candidates=few.candidates,
    )
    assert last.estimate is not None
    return with_attained(search, ladder, last.estimate, last.grounds, vine_in_words(last))
