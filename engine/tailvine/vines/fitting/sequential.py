"""Fits a vine tree by tree. Each tree's copulas give the conditional scores of the next."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tailvine.copulas.argument import Argument
from tailvine.copulas.families import FAMILIES
from tailvine.copulas.fitting import INDEPENDENCE, Candidate, Wanted, fit_families
from tailvine.numerics.arrays import Floats
from tailvine.numerics.likelihood import Criterion
from tailvine.numerics.ranks import Ranked, independence_p_value, kendall_tau
from tailvine.vines.building import Position
from tailvine.vines.edge import Edge, Pair
from tailvine.vines.fitting.trees import Plan, Variables, choose_tree
from tailvine.vines.program import conditional_program

_USUAL_LEVEL = 0.05


class Rules(NamedTuple):
    families: tuple[str, ...]
    criterion: Criterion
    # A pair is independent unless the test rejects that at this level; None for no test.
    independence_level: float | None
    trees: int
    # Pairs with one of these variables take one-parameter families only, and are always tested.
    coarse: frozenset[int] = frozenset()

    def for_pair(self, pair: Pair) -> "Rules":
        if self.coarse.isdisjoint(pair):
            return self
        plain = tuple(name for name in self.families if len(FAMILIES[name].parameters) == 1)
        level = self.independence_level or _USUAL_LEVEL
        return self._replace(families=plain or self.families, independence_level=level)


class FittedEdge(NamedTuple):
    """`tau` and its test are those of the data. `candidates` are best first, and the edge has the `chosen` one."""

    position: Position
    rows: int
    tau: float
    p_value: float
    candidates: tuple[Candidate, ...]
    chosen: Candidate

    @property
    def edge(self) -> Edge:
        first, second, given = self.position
        ends = (second, first) if self.chosen.swapped else (first, second)
        return Edge(*ends, self.chosen.copula, given)


def edge_scores(
    edge: FittedEdge, edges: Sequence[FittedEdge], scores: Mapping[int, Floats]
) -> list[Floats]:
    """The two columns that the edge was fitted to, in the order of its position."""
    first, second, given = edge.position
    inside = {first, second, *given}
    below = [
        e.edge for e in edges if e is not edge and {*e.position[:2], *e.position.given} <= inside
    ]
    program = conditional_program(below, max(scores) + 1, (first, second), given)
    return program.run([scores.get(v, np.empty(0)) for v in range(max(scores) + 1)])


class _Column(Argument):
    """The scores of one variable, given those of a node's others."""

    @cached_property
    def ranked(self) -> Ranked:
        return Ranked(self.z)


class _Node:
    """A variable, or an edge of the tree before. `familiar` if an earlier fit had the same scores."""

    def __init__(
        self, columns: dict[int, _Column], edge: Edge | None, below: Pair, familiar: bool
    ) -> None:
        self.variables: Variables = edge.variables if edge else frozenset(columns)
        self.below, self.familiar = below, familiar
        self._arguments, self._edge = columns, edge
        self._columns = columns if edge is None or edge.copula.is_independent else {}

    def column(self, variable: int) -> _Column:
        if self._edge and variable not in self._columns:
            first, second, copula, _ = self._edge
            h = copula.h2 if variable == first else copula.h1
            self._columns[variable] = _Column(
                h(self._arguments[first].z, self._arguments[second].z)
            )
        return self._columns[variable]


class SequentialFit:
    """`choices` overrule the criterion. `earlier` edges, fitted to the same scores with the same
    families, are reused wherever nothing below them has changed. `check` may raise, to stop."""

    def __init__(
        self,
        rules: Rules,
        plan: Plan,
        choices: Mapping[Position, Wanted],
        earlier: Sequence[FittedEdge],
        check: Callable[[], None],
    ) -> None:
        self._rules, self._plan, self._choices, self._check = rules, plan, choices, check
        self._earlier = {edge.position: edge for edge in earlier}

    def edges(self, scores: Mapping[int, Floats]) -> Iterator[FittedEdge]:
        nodes = [_Node({v: _Column(z)}, None, (-1, -1), True) for v, z in scores.items()]
        for _ in range(min(self._rules.trees, len(nodes) - 1)):
            nodes = yield from self._tree(nodes)

    def _tree(self, nodes: list[_Node]) -> Generator[FittedEdge, None, list[_Node]]:
        def arguments(link: Pair) -> dict[int, _Column]:
            one, other = (nodes[index] for index in link)
            (a,), (b,) = one.variables - other.variables, other.variables - one.variables
            return dict(sorted({a: one.column(a), b: other.column(b)}.items()))

        @cache
        def tau(link: Pair) -> float:
            self._check()
            return kendall_tau(*(column.ranked for column in arguments(link).values()))

        allowed = [
            (i, j)
            for i, j in combinations(range(len(nodes)), 2)
            if set(nodes[i].below) & set(nodes[j].below)
        ]
        sets = [node.variables for node in nodes]
        above = []
        for link in choose_tree(self._plan, sets, allowed, lambda link: abs(tau(link))):
            columns = arguments(link)
            first, second = columns
            position = Position(first, second, tuple(sorted(sets[link[0]] & sets[link[1]])))
            familiar = all(nodes[index].familiar for index in link)
            earlier = self._earlier.get(position) if familiar else None
            fitted = self._fitted(position, columns[first], columns[second], tau(link), earlier)
            yield fitted
            # After a joint refit, the earlier choice is no longer the one that the next tree saw.
            same = earlier is not None and earlier.chosen == fitted.chosen
            above.append(_Node(columns, fitted.edge, link, same))
        return above

    def _fitted(
        self,
        position: Position,
        one: _Column,
        other: _Column,
        tau: float,
        earlier: FittedEdge | None,
    ) -> FittedEdge:
        rules, rows = self._rules.for_pair(position[:2]), len(one.z)
        found = list(earlier.candidates) if earlier else [INDEPENDENCE]
        for candidate in fit_families(one, other, tau, () if earlier else rules.families):
            found.append(candidate)
            self._check()
        # The sort is stable and the rounding coarse, so that of two equals the plainer family leads.
        found.sort(key=lambda candidate: round(candidate.score(rules.criterion, rows), 6))
        p_value = independence_p_value(one.ranked, other.ranked, tau)
        chosen = INDEPENDENCE if p_value > (rules.independence_level or 1.0) else found[0]
        if wanted := self._choices.get(position):
            chosen = next(filter(wanted.accepts, found), chosen)
        return FittedEdge(position, rows, tau, p_value, tuple(found), chosen)
