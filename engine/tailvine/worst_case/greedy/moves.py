"""The candidates of one greedy step: the current selection with one more pair."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tailvine.copulas.shape import Shape
from tailvine.joint.statements import ANY_TAU, Span, Ties
from tailvine.vines.edge import Pair, blocking_tie
from tailvine.worst_case.space import Candidate, Choice, SearchSpace, Selection, rounded_tau

# The quantile is neither monotone nor convex in tau, so the whole range is scanned. The most
# informative values come first, for a budget that cannot pay for all.
SCAN = (1.0, -1.0, 0.5, -0.5, 0.25, -0.25, 0.75, -0.75, 0.12, -0.12)
_LOOSENED = (0.5, 0.8)
_MOST_LOOSENED_INPUTS = 5


class Addition(NamedTuple):
    """A pair that can be added to `selection`, and the taus that it may take there."""

    selection: Selection
    pair: Pair
    span: Span


class Moves:
    """Lists the ways to add a pair, and turns each into vines that keep the statements."""

    def __init__(self, space: SearchSpace, pairs: Sequence[Pair], max_pairs: int) -> None:
        self._space, self._pairs, self._max_pairs = space, pairs, max_pairs
        self.open_pairs = len(pairs)
        self._stated = {edge.pair for edge in space.outcome(Selection(), exact=True).edges}

    def moved_pairs(self, candidate: Candidate) -> int:
        """Chosen pairs, and those made dependent to keep a statement true."""
        added = {edge.pair for edge in candidate.edges} - self._stated
        return len(added | {choice.pair for choice in candidate.selection.choices})

    def realise(self, selection: Selection, exact: bool = False) -> Candidate | None:
        """None if it breaks a statement, has too many pairs, or has a pair that does nothing."""
        outcome = self._space.feasible(selection, exact)
        if outcome is None or {c.pair for c in selection.choices} - {e.pair for e in outcome.edges}:
            return None
        candidate = Candidate(selection, outcome.edges)
        return None if self.moved_pairs(candidate) > self._max_pairs else candidate

    def additions(self, current: Candidate) -> tuple[list[Addition], list[Addition]]:
        """The plain additions, and those worth trying only when the plain ones gain nothing.

        Tied inputs count as one, so one pair stands for all between two classes. A pair that a
        found tie blocks, or binds to another pair's bounds, is opened by loosening that tie.
        """
        ties, chosen = Ties(current.edges), {choice.pair for choice in current.selection.choices}
        shared = ties.shared_spans(self._space.spans())
        plain: dict[tuple[Pair, bool], Addition] = {}
        blocked, narrowed = list[Addition](), list[Addition]()
        for selection in self._layouts(current.selection):
            for pair in (pair for pair in self._pairs if pair not in chosen):
                own = self._space.span(pair)
                trial = selection.adding(Choice(pair, Shape(), own.nearest(0.0)))
                given = self._space.outcome(trial, exact=False).given[pair]
                one, other = classes = ties.classes(pair)
                if one == other or blocking_tie(current.edges, pair, given):
                    blocked += [
                        Addition(d, pair, own) for d in _loosened(selection, {*pair, *given})
                    ]
                    continue
                span = own.within(shared.get(pair, ANY_TAU))
                if span != own:
                    members = {*ties.signs(pair[0]), *ties.signs(pair[1])}
                    narrowed += [Addition(d, pair, own) for d in _loosened(selection, members)]
                if given or span.low < span.high or span == own:
                    addition = Addition(selection, pair, own if given else span)
                    plain.setdefault((classes, selection.bounds_first), addition)
        reachable = {classes for classes, _ in plain} | {ties.classes(pair) for pair in chosen}
        only_way = [o for o in blocked if ties.classes(o.pair) not in reachable]
        return [*plain.values(), *only_way, *narrowed], [o for o in blocked if o not in only_way]

    def candidates(self, additions: Sequence[Addition], all_shapes: bool) -> Iterator[Candidate]:
        """Every addition at its first taus, then at the next; each vine once."""
        seen = set()
        for rounds in (slice(0, 2), slice(2, 4), slice(4, 6), slice(6, None)):
            for selection, pair, span in additions:
                for shape in self._space.shapes(pair)[: None if all_shapes else 1]:
                    reach = span.within(self._space.reach(pair, shape))
                    is_new = (
                        shape != self._space.bounded[pair].shape
                        if pair in self._space.bounded
                        else False
                    )
                    for tau in _scan(reach, is_new)[rounds]:
                        candidate = self.realise(selection.adding(Choice(pair, shape, tau)))
                        if candidate and candidate.edges not in seen:
                            seen.add(candidate.edges)
                            yield candidate

    def _layouts(self, selection: Selection) -> list[Selection]:
        bounded = self._space.bounded
        if bounded and any(pair not in bounded for pair in self._pairs):
            return [selection, selection._replace(bounds_first=not selection.bounds_first)]
        return [selection]


def _scan(span: Span, is_new_shape: bool) -> list[float]:
    """SCAN, shrunk to the span on each side of its tau nearest 0. That tau is news only in a new shape."""
    if span.low > span.high:
        return []
    rest = span.nearest(0.0)
    ends = [span.high if share > 0 else span.low for share in SCAN]
    taus = (
        end if abs(share) == 1 else rounded_tau(rest + abs(share) * (end - rest), span)
        for share, end in zip(SCAN, ends, strict=True)
    )
    return [tau for tau in dict.fromkeys(taus) if tau != rest or (rest and is_new_shape)]


def _loosened(selection: Selection, inside: set[int]) -> list[Selection]:
    """The selection with its found ties among a few inputs weakened, by several amounts."""
    tied = [c for c in selection.choices if abs(c.tau) == 1 and set(c.pair) <= inside]
    if not tied or len(inside) > _MOST_LOOSENED_INPUTS:
        return []
    return [
        selection._replace(
            choices=tuple(
                c._replace(tau=c.tau * share) if c in tied else c for c in selection.choices
            )
        )
        for share in _LOOSENED
    ]
