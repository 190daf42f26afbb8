"""A complete vine around a start, and which of its edges are tunable."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tailvine.copulas.pair import PairCopula
from tailvine.copulas.shape import Shape
from tailvine.joint.holding import Outcome
from tailvine.joint.statements import Span, Statement
from tailvine.numerics.arrays import Floats
from tailvine.vines.building import Position, Wish, grow_trees
from tailvine.vines.edge import Edge, Pair, blocking_tie, sorted_pair, without_idle_conditions
from tailvine.vines.program import conditioning_order, sampling_program
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.space import SearchSpace

# All those among 24 inputs.
MOST_PAIRS = 276
# At a tie the edges above it lose their meaning, and its own slope vanishes.
NEARLY_TIED, _LOOSENED = 0.995, 0.9


class TunedEdges(NamedTuple):
    """Of each tunable edge: its tau, which may be conditional, and its family."""

    taus: Floats
    shapes: tuple[Shape, ...]

    @property
    def copulas(self) -> list[PairCopula]:
        return [shape.at(tau) for shape, tau in zip(self.shapes, self.taus.tolist(), strict=True)]


class CompleteVine:
    """`program` draws from the vine. `tunable_of_step` is None where a step's edge is fixed."""

    def __init__(
        self,
        space: SearchSpace,
        statements: Sequence[Statement],
        start: Outcome,
        order: Sequence[int],
        tuned: Sequence[Pair],
    ) -> None:
        """Pairs early in `tuned` take the early trees."""
        self._space, self._stated = space, {statement.pair: statement for statement in statements}
        present = {edge.pair: edge for edge in start.edges}
        free = dict.fromkeys(filter(space.may_vary, (sorted_pair(*pair) for pair in tuned)))
        # A stated pair has first call on an early tree, where its statement is simplest to keep.
        loose = sorted(
            (pair for pair in free if pair not in start.given),
            key=lambda pair: pair not in self._stated,
        )
        wishes = [
            *(Wish(*pair, given) for pair, given in start.given.items()),
            *(Wish(*pair) for pair in loose),
        ]
        variables = sorted(
            set().union(*tuned)
            | {*(v for wish in wishes for v in (*wish[:2], *(wish.given or ())))}
        )
        self.fixed: list[Edge] = []
        self.tunables: list[Position] = []
        for position in (position for tree in grow_trees(variables, wishes) for position in tree):
            edge = present.get(pair := position[:2])
            if blocking_tie(self.fixed, pair, position.given):
                continue
            if self._moves(position, pair in free):
                self.tunables.append(
                    position if edge is None else Position(edge.first, edge.second, position.given)
                )
            elif edge is not None:
                self.fixed.append(edge._replace(given=position.given))
        self.pairs = [sorted_pair(tunable.first, tunable.second) for tunable in self.tunables]
        self.variables = frozenset(variables)
        self.start = self._started([present.get(pair) for pair in self.pairs])
        # Copulas that stand for nothing but their tunable's number.
        tags = {
            Shape("student", extra=(1.5,)).at(1e-6 * (i + 1)): i for i in range(len(self.tunables))
        }
        tagged = self._edges(list(tags))
        self.program = sampling_program(tagged, conditioning_order(tagged, order))
        self.tunable_of_step = [tags.get(step.copula) for step in self.program.steps]

    def shapes(self, tunable: int) -> tuple[Shape, ...]:
        """The families that a tunable edge may take."""
        statement = self._stated.get(self.pairs[tunable])
        return (
            (statement.shape,)
            if statement and statement.copula
            else self._space.shapes(self.pairs[tunable])
        )

    def box(self, state: TunedEdges, spans: Mapping[Pair, Span]) -> Floats:
        """The lowest and the highest tau of each tunable. A first-tree edge keeps its bounds itself."""
        rows = []
        for tunable, pair, shape in zip(self.tunables, self.pairs, state.shapes, strict=True):
            most = min(shape.reach, NEARLY_TIED)
            span = Span(-most, most)
            if not tunable.given:
                own = self._space.reach(pair, shape)
                own = Span(*map(own.nearest, spans.get(pair, own)))
                span = Span(*map(own.nearest, span))
            rows.append(span)
        return np.reshape(rows, (-1, 2)).T

    def whole(self, state: TunedEdges) -> Edges:
        """With its independent edges, which settle the order in which the inputs are drawn."""
        return self._edges(state.copulas)

    def edges(self, state: TunedEdges) -> Edges:
        """The dependent edges alone."""
        return without_idle_conditions(
            [e for e in self.whole(state) if not e.copula.is_independent]
        )

    def _edges(self, copulas: Sequence[PairCopula]) -> Edges:
        moving = (
            Edge(first, second, copula, given)
            for (first, second, given), copula in zip(self.tunables, copulas, strict=True)
        )
        return (*self.fixed, *moving)

    def _moves(self, position: Position, is_tuned: bool) -> bool:
        if not self._space.may_vary(position[:2]):
            return False
        statement = self._stated.get(position[:2])
        if statement is None or statement.given:
            return statement is None and is_tuned
        # A pair that closes a loop must follow the others, to keep its own tau.
        if position.given:
            return True
        return statement.copula is None and abs(statement.span.nearest(0.0)) < 1 and is_tuned

    def _started(self, edges: Sequence[Edge | None]) -> TunedEdges:
        taus, shapes = [], []
        for tunable, edge in enumerate(edges):
            allowed, tau = self.shapes(tunable), edge.copula.tau if edge else 0.0
            own = Shape.of(edge.copula) if edge else None
            shapes.append(own if own in allowed else allowed[0])
            taus.append(tau * _LOOSENED if abs(tau) == 1 else tau)
        return TunedEdges(np.array(taus), tuple(shapes))
