"""Fits a vine tree by tree. Each tree's copulas give the conditional scores of the next."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

from tailvine.copulas.argument import Argument
from tailvine.copulas.fitting import INDEPENDENCE, Candidate, fit_families
from tailvine.numerics.arrays import Floats
from tailvine.numerics.likelihood import Criterion
from tailvine.numerics.ranks import Ranked, independence_p_value, kendall_tau
from tailvine.vines.building import Position
from tailvine.vines.edge import Edge, Pair
from tailvine.vines.fitting.trees import Plan, Variables, choose_tree


class Rules(NamedTuple):
    families: tuple[str, ...]
    criterion: Criterion
    # A pair is independent unless the test rejects that at this level; None for no test.
    independence_level: float | None
    trees: int


class FittedEdge(NamedTuple):
    """`tau` is that of the data. `candidates` are best first, and the edge has the `chosen` one."""

    position: Position
    rows: int
    tau: float
    candidates: tuple[Candidate, ...]
    chosen: Candidate

    @property
    def p_value(self) -> float:
        return independence_p_value(self.tau, self.rows)

    @property
    def edge(self) -> Edge:
        first, second, given = self.position
        ends = (second, first) if self.chosen.swapped else (first, second)
        return Edge(*ends, self.chosen.copula, given)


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
        choices: Mapping[Position, tuple[str, int, bool]],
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
            found = list(earlier.candidates) if earlier else [INDEPENDENCE]
            if earlier is None:
                for candidate in fit_families(*columns.values(), tau(link), self._rules.families):
                    found.append(candidate)
                    self._check()
            fitted = self._selected(position, len(columns[first].z), tau(link), found)
            yield fitted
            same = earlier is not None and earlier.chosen == fitted.chosen
            above.append(_Node(columns, fitted.edge, link, same))
        return above

    def _selected(
        self, position: Position, rows: int, tau: float, found: list[Candidate]
    ) -> FittedEdge:
        # The sort is stable and the rounding coarse, so that of two equals the plainer family leads.
        found.sort(key=lambda candidate: round(candidate.score(self._rules.criterion, rows), 6))
        level = self._rules.independence_level
        passes = level is not None and independence_p_value(tau, rows) > level
        wanted = (c for c in found if c.kind == self._choices.get(position))
        chosen = next(wanted, INDEPENDENCE if passes else found[0])
        return FittedEdge(position, rows, tau, tuple(found), chosen)
