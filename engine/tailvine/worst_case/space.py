"""The vines that a search may visit: the stated pairs, plus its own choices."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from tailvine.copulas.shape import Shape
from tailvine.joint.holding import Outcome, Request, hold
from tailvine.joint.stated import binding_statements, bounded_requests, known_requests
from tailvine.joint.statements import ANY_TAU, Span, Statement
from tailvine.numerics.groups import Groups
from tailvine.problem.context import Context
from tailvine.vines.edge import Pair, sorted_pair
from tailvine.worst_case.sampling.evaluation import Edges

DEFAULT_FAMILIES = ("gaussian", "clayton", "gumbel", "frank", "joe")


class Choice(NamedTuple):
    """For a bounded pair tau is unconditional; for a free one it is that of its edge."""

    pair: Pair
    shape: Shape
    tau: float
    # The place of a free pair. Without one, it takes the earliest tree that it can.
    given: tuple[int, ...] | None = None


class Selection(NamedTuple):
    """What a search adds to the statements, in order of choice."""

    choices: tuple[Choice, ...] = ()
    # Whether bounded pairs that were not chosen take the first tree before the free ones. If so,
    # free pairs are conditional on them and cannot break them; if not, they stay easier to read.
    bounds_first: bool = False

    def adding(self, choice: Choice) -> "Selection":
        return self._replace(choices=(*self.choices, choice))

    def changing(self, index: int, choice: Choice) -> "Selection":
        return self._replace(choices=(*self.choices[:index], choice, *self.choices[index + 1 :]))


class Candidate(NamedTuple):
    """A selection, and the vine that it gives with the statements."""

    selection: Selection
    edges: Edges

    @property
    def pair(self) -> Pair:
        return self.selection.choices[-1].pair


def rounded_tau(tau: float, span: Span) -> float:
    """Hundredths read well, and let interpolation tables be reused."""
    return span.nearest(round(tau, 2) + 0.0)


class SearchSpace:
    """Says which pairs may move and how, and turns a selection into a vine that keeps the statements."""

    def __init__(
        self, context: Context, statements: Sequence[Statement], families: Sequence[str]
    ) -> None:
        self._context, self._families = context, families
        self.may_vary = context.problem.may_vary
        self._known_pairs = {s.pair for s in statements if s.copula is not None and not s.path}
        self._ordered = {s.pair: (s, s.path) for s in statements if s.path}
        self.bounded = {s.pair: s for s in statements if s.copula is None}
        self._binding = binding_statements(statements)
        self._known = known_requests(statements)
        self._stated_bounded = bounded_requests(statements)
        # The Gaussian approximation is useless where it already rejects the statements themselves.
        self._always_exact = (
            bool(self.outcome(Selection(), exact=False).broken) if statements else False
        )

    def open_pairs(self, order: Sequence[int]) -> list[Pair]:
        """Those that the search may move, the pairs of inputs early in `order` first."""
        active = set(self._context.problem.active_inputs) - self._context.problem.in_blocks
        ranked = [variable for variable in order if variable in active]
        ranks = sorted(combinations(range(len(ranked)), 2), key=lambda r: (r[0] + 1) * (r[1] + 1))
        pairs = (sorted_pair(ranked[i], ranked[j]) for i, j in ranks)
        return [
            p
            for p in pairs
            if self.may_vary(p) and p not in self._known_pairs and self._can_move(p)
        ]

    def _can_move(self, pair: Pair) -> bool:
        low, high = self.span(pair)
        return low < high or (0 < abs(low) < 1 and len(self.shapes(pair)) > 1)

    def span(self, pair: Pair) -> Span:
        """The taus that the statements leave to a pair."""
        if pair in self._ordered:
            return Span(*self._ordered[pair][1].span)
        return self.bounded[pair].span if pair in self.bounded else ANY_TAU

    def reach(self, pair: Pair, shape: Shape) -> Span:
        """The taus that the pair can take in one of its `shapes`."""
        members = dict(self.bounded[pair].members) if pair in self.bounded else {}
        return members.get(shape) or self.span(pair).reached_by(shape) or self.span(pair)

    def spans(self) -> dict[Pair, Span]:
        """The bounds that a move could break. No move reaches a group that is as stated."""
        return {pair: own.span for pair, own in self._binding.items() if self.may_vary(pair)}

    def families(self, pair: Pair) -> Sequence[str]:
        return (pair in self.bounded and self.bounded[pair].families) or self._families

    def shapes(self, pair: Pair) -> tuple[Shape, ...]:
        """The best to screen with come first: those that reach furthest, and the quick Gaussian."""
        if pair in self._ordered:
            return (self._ordered[pair][1],)
        shapes = [s for s in Shape.all_of(self.families(pair)) if self.span(pair).reached_by(s)]
        if pair in self.bounded and (members := self.bounded[pair].members):
            allowed = [shape for shape, _ in members if shape.family in self.families(pair)]
            shapes = allowed or [shape for shape, _ in members]
        shapes.sort(key=lambda shape: (-shape.reach, shape.family != "gaussian"))
        return tuple(shapes) or (Shape(),)

    def outcome(self, selection: Selection, exact: bool) -> Outcome:
        """The vine, and any statements that it breaks. Unless `exact`, implied taus are Gaussian ones."""
        self._context.check()
        return hold(self._requests(selection), self._binding, exact)

    def feasible(self, selection: Selection, exact: bool = False) -> Outcome | None:
        """The outcome, or None if it breaks a statement."""
        outcome = self.outcome(selection, exact or self._always_exact)
        return None if outcome.broken else outcome

    def _requests(self, selection: Selection) -> list[Request]:
        chosen, free, moved = {}, [], {}
        for pair, shape, tau, given in selection.choices:
            if pair in self._ordered:
                statement, path = self._ordered[pair]
                moved[pair] = Request(statement.first, statement.second, path.at(tau), given=())
            elif pair in self.bounded:
                chosen[pair] = Request(*pair, shape.at(tau), Span(tau, tau), shape)
            else:
                free.append(Request(*pair, shape.at(tau), given=given))
        stated = self._stated_bounded
        strong = [chosen.pop(r.pair, r) for r in stated if not r.copula.is_independent]
        weak = [r for r in stated if r.copula.is_independent and r.pair not in chosen]
        requests = [*(moved.get(r.pair, r) for r in self._known), *strong, *chosen.values(), *weak]
        if selection.bounds_first and free:
            groups = Groups(request.pair for request in requests)
            requests += [
                Request.at(*pair, statement.shape, statement.span)
                for pair, statement in self.bounded.items()
                if groups.join(*pair)
            ]
        return requests + free
