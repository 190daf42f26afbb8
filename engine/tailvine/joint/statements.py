"""What an engineer states about pairs of inputs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tailvine.copulas.pair import PairCopula
from tailvine.copulas.shape import Shape
from tailvine.joint.ordered.copula import OrderedShape
from tailvine.joint.ordered.order import Order
from tailvine.vines.edge import Edge, Pair, sorted_pair


class Span(NamedTuple):
    """An interval of Kendall's tau; empty when low > high."""

    low: float
    high: float

    def nearest(self, tau: float) -> float:
        return min(max(tau, self.low), self.high)

    def signed(self, sign: float) -> "Span":
        return self if sign > 0 else Span(-self.high, -self.low)

    def within(self, other: "Span") -> "Span":
        return Span(max(self.low, other.low), min(self.high, other.high))

    def reached_by(self, shape: Shape) -> "Span | None":
        """The part that the shape's own family reaches."""
        part = self.within(Span(-shape.reach, shape.reach))
        return part if part.low <= part.high else None


ANY_TAU = Span(-1.0, 1.0)


class Member(NamedTuple):
    """A shape, and the taus at which it has what is known of a pair."""

    shape: Shape
    span: Span


class Statement(NamedTuple):
    """A known pair has a copula; a bounded one has only its span, and maybe families.

    Where more than tau is known of a bounded pair, it has `members`, and its span is their hull.
    An ordered pair has a copula that keeps its `order`, and a `path` of others if a search may move it.
    """

    first: int
    second: int
    span: Span
    copula: PairCopula | None = None
    given: tuple[int, ...] = ()
    families: tuple[str, ...] = ()
    members: tuple[Member, ...] = ()
    order: Order | None = None
    path: OrderedShape | None = None

    @classmethod
    def known(
        cls, first: int, second: int, copula: PairCopula, given: Sequence[int] = ()
    ) -> "Statement":
        return cls(first, second, Span(copula.tau, copula.tau), copula, tuple(sorted(given)))

    @property
    def pair(self) -> Pair:
        return sorted_pair(self.first, self.second)

    @property
    def is_independence(self) -> bool:
        """Whether it says only that the two are independent, given nothing."""
        return bool(self.copula and self.copula.is_independent and not (self.given or self.order))

    @property
    def shape(self) -> Shape:
        if self.copula is not None:
            return Shape.of(self.copula)
        if self.members:
            return min(self.members, key=lambda member: abs(member.span.nearest(0.0))).shape
        shapes = (Shape(name) for name in self.families)
        return next((shape for shape in shapes if self.span.reached_by(shape)), Shape())


class Ties:
    """Classes of inputs that are monotone functions of each other, and so count as one."""

    def __init__(self, edges: Iterable[Edge]) -> None:
        self._signs: dict[int, dict[int, float]] = {}
        for edge in edges:
            if edge.copula.is_tie and not edge.given:
                one, other = self.signs(edge.first), self.signs(edge.second)
                turn = edge.copula.tau * one[edge.first] * other[edge.second]
                merged = one | {member: sign * turn for member, sign in other.items()}
                self._signs.update(dict.fromkeys(merged, merged))

    def signs(self, variable: int) -> dict[int, float]:
        """The members of the variable's class, each with its direction."""
        return self._signs.get(variable, {variable: 1.0})

    def classes(self, pair: Pair) -> Pair:
        return sorted_pair(min(self.signs(pair[0])), min(self.signs(pair[1])))

    def sign(self, pair: Pair) -> float:
        return self.signs(pair[0])[pair[0]] * self.signs(pair[1])[pair[1]]

    def shared_spans(self, spans: Mapping[Pair, Span]) -> dict[Pair, Span]:
        """A bound on one pair binds every pair between the same two classes."""
        merged: dict[Pair, Span] = defaultdict(lambda: ANY_TAU)
        for pair, span in spans.items():
            key = self.classes(pair)
            merged[key] = merged[key].within(span.signed(self.sign(pair)))
        shared = {}
        for (one, other), span in merged.items():
            if one != other:
                for pair in (sorted_pair(a, b) for a in self.signs(one) for b in self.signs(other)):
                    shared[pair] = span.signed(self.sign(pair))
        return shared
