"""Links the inputs of each group in one pass, where a greedy step for every pair would take too long."""

from collections.abc import Iterator, Sequence
from itertools import islice

from tailvine.estimators.intervals import standard_error
from tailvine.vines.edge import Pair, linked
from tailvine.worst_case.greedy.moves import Addition, Moves
from tailvine.worst_case.sampling.smoothed_objective import SmoothedObjective
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import Candidate

_TAUS, _SCRAMBLES = 4, 3
_TRIES_FOR_AN_INPUT = 3
# What a budget must keep for the test of the whole pass.
_SPARED_BATCHES = 64


def quick_links(
    search: Search,
    moves: Moves,
    smoothed: SmoothedObjective,
    pairs: Sequence[Pair],
    start: Candidate,
) -> Iterator[Candidate]:
    """Each vine has one pair more than the last. None has been tested on a fresh sample.

    The pairs are taken in their order, and not raced. One that joins two parts not yet linked is
    tried at both ends of its range and half-way, so a monotone model ends with each group tied in
    its worse directions.
    """
    current, tries = start, _TRIES_FOR_AN_INPUT * search.context.problem.dimension
    needed = _SPARED_BATCHES + (_TAUS + 1) * _SCRAMBLES
    for done, pair in enumerate(pairs):
        if linked(current.edges).together(*pair):
            continue
        if (tries := tries - 1) < 0 or search.sizes.batches(needed) < needed:
            return
        addition = Addition(current.selection, pair, search.space.span(pair))
        candidates = list(islice(moves.candidates([addition], all_shapes=False), _TAUS))
        if not candidates:
            continue
        smoothed.forget(search.density(current.edges))
        base = moves.realise(current.selection) or current
        gains = smoothed.gains(base.edges, [own.edges for own in candidates], _SCRAMBLES)
        best = int(gains.mean(axis=1).argmax())
        if gains[best].mean() > max(standard_error(gains[best]), smoothed.smallest_gain / 10) and (
            exact := moves.realise(candidates[best].selection, exact=True)
        ):
            yield (current := exact)
        search.context.advance(done / len(pairs))
