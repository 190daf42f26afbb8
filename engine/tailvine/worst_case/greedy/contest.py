"""Chooses the pair of one greedy step: a race, a polish of its winner, and a test on fresh points."""

from collections.abc import Sequence
from itertools import islice

from tailvine.vines.edge import Pair, linked
from tailvine.worst_case.greedy.moves import Addition, Moves
from tailvine.worst_case.greedy.pattern_search import PatternSearch
from tailvine.worst_case.sampling.sizes import FEWEST_BATCHES
from tailvine.worst_case.sampling.smoothed_objective import SmoothedObjective
from tailvine.worst_case.sampling.successive_halving import race
from tailvine.worst_case.space import Candidate, SearchSpace

# The shares of a step's batches that the race leaves for the rest.
_POLISH, _TEST = 0.15, 0.2
_MOST_POLISH, _MOST_TEST = 250, 400
_PAIRS_GIVEN_ALL_FAMILIES, _BATCHES_FOR_FAMILIES = 6, 650
_FINALISTS_TESTED = 2
_POLISHED_TOGETHER = 8


class Contest:
    def __init__(
        self,
        space: SearchSpace,
        moves: Moves,
        smoothed: SmoothedObjective,
        pattern_search: PatternSearch,
    ) -> None:
        self._space, self._moves, self._smoothed = space, moves, smoothed
        self._pattern_search = pattern_search
        self._tried: dict[Pair, float] = {}

    def best_addition(
        self,
        current: Candidate,
        additions: Sequence[Addition],
        batches: int,
        tried: dict[Pair, float],
    ) -> Candidate | None:
        """None if no finalist is confirmed. `tried` receives the best gain that each pair showed."""
        self._tried = tried
        end = self._smoothed.batches + batches
        polishing = int(min(_POLISH * batches, _MOST_POLISH))
        testing = int(min(_TEST * batches, _MOST_TEST))
        finalists = self._finalists(current, additions, batches - polishing - testing)
        for finalist in finalists[:_FINALISTS_TESTED]:
            left = end - self._smoothed.batches
            if left < 8:
                break
            allowance = min(polishing, left // 3)
            exact = self.settled(
                self._pattern_search.polish(finalist, _neighbours(finalist), allowance)
            )
            allowance = min(max(testing, 32), end - self._smoothed.batches)
            if exact and self._smoothed.confirms(current.edges, exact.edges, allowance):
                return exact
        return None

    def _finalists(
        self, current: Candidate, additions: Sequence[Addition], allowance: int
    ) -> list[Candidate]:
        """The best candidate of each pair that gains, best first.

        All pairs race with one family; the most promising race again with all.
        """
        several = any(len(self._space.shapes(addition.pair)) > 1 for addition in additions)
        twice = several and allowance >= 8 * FEWEST_BATCHES
        share = min(allowance // 2, _BATCHES_FOR_FAMILIES) if twice else 0
        best, effects = self._race(current, additions, allowance - share, all_shapes=False)
        if twice:
            # A pair that one family moves the mild way, another may move the other way.
            strongest = sorted(effects, key=lambda pair: -effects[pair])
            promising = [
                *list(best)[:_PAIRS_GIVEN_ALL_FAMILIES],
                *strongest[: _PAIRS_GIVEN_ALL_FAMILIES // 2],
            ]
            again = [o for pair in dict.fromkeys(promising) for o in additions if o.pair == pair]
            best, _ = self._race(current, again, share, all_shapes=True)
        return [candidate for pair, candidate in best.items() if self._tried[pair] > 0]

    def _race(
        self, current: Candidate, additions: Sequence[Addition], allowance: int, all_shapes: bool
    ) -> tuple[dict[Pair, Candidate], dict[Pair, float]]:
        affordable = allowance * 2 // 3 - 1
        candidates = list(islice(self._moves.candidates(additions, all_shapes), affordable))
        # Candidates are measured with the Gaussian approximation's solutions, so their base must be too.
        base = self._moves.realise(current.selection) or current
        vines, pairs = [c.edges for c in candidates], [c.pair for c in candidates]
        best: dict[Pair, Candidate] = {}
        effects: dict[Pair, float] = {}
        for entrant, gain in race(self._smoothed, base.edges, vines, pairs, allowance):
            pair = pairs[entrant]
            effects[pair] = max(effects.get(pair, 0.0), abs(gain))
            if pair not in best:
                best[pair], self._tried[pair] = candidates[entrant], gain
        return best, effects

    def settled(self, candidate: Candidate) -> Candidate | None:
        """With the true families in every implied tau; the last pair gives way if it must."""
        selection, last = candidate.selection, len(candidate.selection.choices) - 1
        choice = selection.choices[last]
        rest = self._space.span(choice.pair).nearest(0.0)
        for share in (1.0, 0.95, 0.85, 0.7, 0.5):
            tau = choice.tau if share == 1 else rest + share * (choice.tau - rest)
            if exact := self._moves.realise(
                selection.changing(last, choice._replace(tau=tau)), exact=True
            ):
                return exact
        return None


def _neighbours(candidate: Candidate) -> list[int]:
    """The new choice, and those linked to it: the ones that share an input with it first."""
    groups, choices = linked(candidate.edges), candidate.selection.choices
    near = [i for i, c in enumerate(choices) if groups.together(c.pair[0], candidate.pair[0])]
    near.sort(key=lambda i: (len(set(choices[i].pair) & set(candidate.pair)), i), reverse=True)
    return near[:_POLISHED_TOGETHER]
