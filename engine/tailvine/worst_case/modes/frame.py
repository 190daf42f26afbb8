"""Which inputs the statements leave free to be rearranged, and the coordinates in which that is done.

There is one coordinate, a standard normal score, for each input. That of a free input is its own
score. Inputs whose joint law is stated are made from independent coordinates, so they keep that
law whatever one of those coordinates is coupled with.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tailvine.joint.law import JointLaw
from tailvine.joint.stated import stated_outcome
from tailvine.joint.statements import ANY_TAU, Span, Statement
from tailvine.numerics.arrays import Floats
from tailvine.numerics.groups import Groups
from tailvine.problem.problem import Problem
from tailvine.vines.edge import Edge, Pair, linked
from tailvine.vines.implied import implied_taus

Part = tuple[int, ...]


class FreeSet(NamedTuple):
    """Parts whose first coordinates may depend on each other in any way that keeps the bounds.

    A part is one input, or several that keep their stated law. Pairs are places in `parts`.
    """

    parts: tuple[Part, ...]
    stated_taus: Floats
    bounds: dict[Pair, Span]
    # The bounds between an input of a larger part and one outside it.
    outer_bounds: tuple[Span, ...]

    @property
    def coordinates(self) -> list[int]:
        return [part[0] for part in self.parts]

    @property
    def inputs(self) -> list[int]:
        return [variable for part in self.parts for variable in part]

    @property
    def is_bounded(self) -> bool:
        return bool(self.bounds or self.outer_bounds)


class Frame:
    """The map from coordinates to inputs. The sets are independent of each other and of the rest."""

    def __init__(self, problem: Problem, sets: Sequence[FreeSet], edges: Sequence[Edge]) -> None:
        self.problem, self.sets = problem, tuple(sets)
        free = {part[0] for own in sets for part in own.parts if len(part) == 1}
        kept = [edge for edge in edges if edge.first not in free]
        self._law, self._linked = JointLaw(problem.marginals, kept), linked(kept)
        self.wholes = [part for own in sets for part in own.parts if len(part) > 1]
        for whole in self.wholes:
            for variable in whole:
                self._linked.join(whole[0], variable)
        in_sets = {coordinate for own in sets for coordinate in own.coordinates}
        moving = {*self._law.coordinates_moving(problem.active_inputs), *sum(self.wholes, ())}
        # The coordinates that stay independent of all others, and those that matter at all.
        self.held = sorted(moving - in_sets)
        self.active = sorted(moving | in_sets)
        self._mirrors: dict[Part, Floats] = {}

    def aim(self, whole: Part, direction: Floats) -> None:
        """Reflects a part's coordinates so that the first one points this way. That keeps their law."""
        normal = direction / np.linalg.norm(direction) - np.eye(len(whole))[0]
        if (length := np.linalg.norm(normal)) > 1e-9:
            self._mirrors[whole] = np.eye(len(whole)) - 2 * np.outer(normal, normal) / length**2

    def scores(self, coordinates: Floats) -> list[Floats]:
        """The normal score of each input, from a row for each coordinate."""
        standard = coordinates.copy() if self._mirrors else coordinates
        for whole, mirror in self._mirrors.items():
            standard[list(whole)] = mirror @ coordinates[list(whole)]
        return self._law.scores(standard)

    def inputs(
        self, coordinates: Floats, known: Sequence[Floats] = (), moved: Sequence[int] = ()
    ) -> list[Floats]:
        """`known` may give the inputs of points that differ only in the coordinates `moved`."""
        changed = {self._linked.root(coordinate) for coordinate in moved}
        return [
            known[i]
            if known and self._linked.root(i) not in changed
            else self.problem.marginals[i].from_score(scores)
            for i, scores in enumerate(self.scores(coordinates))
        ]


def ignoring_statements(problem: Problem) -> Frame:
    """All active inputs are free."""
    return Frame(problem, [_free_set([(i,) for i in problem.active_inputs], (), ())], ())


def frames(problem: Problem, statements: Sequence[Statement], order: Sequence[int]) -> list[Frame]:
    """The ways to rearrange the unknown groups that keep `statements`; none if nothing is free.

    Two inputs stay independent either in separate sets or inside one part. Neither way includes the
    other, so both are given. Inputs early in `order` have the first choice of a set.
    """
    edges = stated_outcome(tuple(statements), problem.names).edges
    found: dict[tuple[tuple[Part, ...], ...], Frame] = {}
    for separate in (True, False):
        sets = [
            parts
            for group in problem.unknown_groups
            for parts in _parted(sorted(group, key=order.index), statements, edges, separate)
            if len(parts) > 1
        ]
        if sets and (key := tuple(sets)) not in found:
            found[key] = Frame(problem, [_free_set(own, statements, edges) for own in sets], edges)
    return list(found.values())


def bounds_tau_only(statement: Statement) -> bool:
    """Whether any copula with such a tau keeps it. A tau of +1 or -1 leaves only one."""
    names_more = statement.copula is not None or statement.families or statement.members
    return not names_more and abs(statement.span.nearest(0.0)) < 1


def _is_independence(statement: Statement) -> bool:
    copula = statement.copula
    return copula is not None and copula.is_independent and not (statement.given or statement.order)


def _parted(
    group: Sequence[int], statements: Sequence[Statement], edges: Sequence[Edge], separate: bool
) -> list[tuple[Part, ...]]:
    """The parts of each set. Inputs that the stated law links always share a set."""
    exact = [s for s in statements if not bounds_tau_only(s) and not _is_independence(s)]
    links = [*(e.pair for e in edges), *((s.first, k) for s in exact for k in (s.second, *s.given))]
    joined = Groups(links)
    roots = {joined.root(variable) for variable in group}
    apart = [
        s.pair for s in statements if _is_independence(s) and {*map(joined.root, s.pair)} <= roots
    ]
    if not separate:
        joined = Groups([*links, *apart])
    fixed = {joined.root(s.first) for s in exact}
    fixed |= {joined.root(first) for first, second in apart if joined.together(first, second)}
    known = sorted({*group, *(variable for link in links for variable in link)})
    sets: list[list[Part]] = []
    for root in dict.fromkeys(map(joined.root, group)):
        bundle = tuple(variable for variable in known if joined.root(variable) == root)
        barred = {b for pair in apart for a, b in (pair, pair[::-1]) if a in bundle}
        home = next((own for own in sets if barred.isdisjoint(sum(own, ()))), None)
        if home is None:
            sets.append(home := [])
        home += [bundle] if root in fixed else [(variable,) for variable in bundle]
    return [tuple(sorted(own)) for own in sets]


def _free_set(
    parts: Sequence[Part], statements: Sequence[Statement], edges: Sequence[Edge]
) -> FreeSet:
    place = {variable: index for index, part in enumerate(parts) for variable in part}
    taus, pairs = np.eye(len(parts)), list(combinations(range(len(parts)), 2))
    firsts = [(parts[i][0], parts[j][0]) for i, j in pairs]
    for (i, j), tau in zip(pairs, implied_taus(edges, firsts), strict=True):
        taus[i, j] = taus[j, i] = tau
    bounds, outer = {}, []
    for statement in statements:
        if statement.span != ANY_TAU and set(statement.pair) <= place.keys():
            i, j = (place[variable] for variable in statement.pair)
            if len(parts[i]) == len(parts[j]) == 1:
                bounds[i, j] = statement.span
            elif i != j:
                outer.append(statement.span)
    return FreeSet(tuple(parts), taus, bounds, tuple(outer))
