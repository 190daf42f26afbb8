"""What the canvas shows, as plain data: the nodes and links of each tree."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from tailvine import Edge
from tailvine.joint import Statement, entry_edge, entry_family, pair_entry
from tailvine.results import FoundVine
from tailvine.study import is_bare_order, statement_of
from tailvine.vines import Pair, Wish, grow_trees, sorted_pair

_MOST_GIVEN_SHOWN = 2
_DESCRIPTIONS = {
    "known": "known",
    "fitted": "fitted to the data",
    "found": "found by the search",
    "holding": "added to keep a statement true",
}


class Link(NamedTuple):
    """`kind` is known, ordered, fitted, independent, bounded, found, holding, or idle for a pair that nothing sets."""

    pair: Pair
    given: tuple[int, ...]
    kind: str
    tau: float
    label: str
    description: str
    # Of an order: the input that is never the larger.
    lower: int | None = None


class Node(NamedTuple):
    variables: frozenset[int]
    label: str
    description: str


class Tree(NamedTuple):
    nodes: list[Node]
    # Each link with the positions of its two nodes in the list.
    links: list[tuple[int, int, Link]]


def signed(tau: float) -> str:
    return f"{round(tau, 2):+g}".replace("-", "−") if round(tau, 2) else "0"


class Picture:
    def __init__(
        self,
        names: Sequence[str],
        statements: Sequence[Statement],
        stated: Sequence[Edge],
        found: FoundVine | None = None,
        origin: str = "known",
        orders: Sequence[Pair] = (),
    ) -> None:
        """The pairs of a vine that a search `found` replace the stated edges.

        `origin` is the kind of link that the stated edges are drawn as.
        """
        self.names, self._statements, self._origin = list(names), statements, origin
        self._orders = {sorted_pair(*order): order for order in orders}
        roles = (
            [(edge, "stated") for edge in stated] if found is None else _found_edges(found, names)
        )
        self._placed = [edge for edge, _ in roles]
        self.edges = [edge for edge in self._placed if not edge.copula.is_independent]
        self._links = [self._edge_link(edge, role) for edge, role in roles]
        self._roles = {edge.pair: role for edge, role in roles}

    def dependent_in(self, level: int) -> int:
        return sum(len(edge.given) == level for edge in self.edges)

    def tree(self, level: int) -> Tree:
        return self._first_tree() if level == 0 else self._later_tree(level)

    def _first_tree(self) -> Tree:
        """Every unconditional statement, even one that closes a loop, and the found pairs."""
        links = {s.pair: self._statement_link(s) for s in self._statements if not s.given}
        links |= {
            k.pair: k
            for k in self._links
            if not k.given and (self._roles[k.pair] != "stated" or k.pair not in links)
        }
        links |= {pair: self._order_link(pair, links.get(pair)) for pair in self._orders}
        nodes = [Node(frozenset([i]), name, name) for i, name in enumerate(self.names)]
        return Tree(nodes, [(*pair, link) for pair, link in links.items()])

    def _order_link(self, pair: Pair, other: Link | None) -> Link:
        lower, upper = self._orders[pair]
        kind = "found" if other and other.kind == "found" else "ordered"
        tau = other.tau if other else 0.0
        description = f"{self.names[lower]} never exceeds {self.names[upper]}"
        return Link(pair, (), kind, tau, "≤", description, lower)

    @cached_property
    def _positions(self) -> list[list[Any]]:
        pinned = [Wish(edge.first, edge.second, edge.given) for edge in self._placed]
        taken = {edge.pair for edge in self._placed}
        loose = [
            Wish(s.first, s.second) for s in self._statements if s.copula and s.pair not in taken
        ]
        return list(grow_trees(range(len(self.names)), [*pinned, *loose]))

    def _later_tree(self, level: int) -> Tree:
        nodes = [
            Node(
                frozenset((a, b, *given)),
                self._title((a, b), given, _MOST_GIVEN_SHOWN),
                self._title((a, b), given),
            )
            for a, b, given in self._positions[level - 1]
        ]
        index = {node.variables: i for i, node in enumerate(nodes)}
        known = {link.pair: link for link in self._links}
        links = []
        for a, b, given in self._positions[level]:
            idle = Link(
                (a, b), given, "idle", 0.0, "", f"{self._title((a, b), given)}: independent"
            )
            links.append(
                (
                    index[frozenset((a, *given))],
                    index[frozenset((b, *given))],
                    known.get((a, b), idle),
                )
            )
        return Tree(nodes, links)

    def _title(self, pair: Pair, given: Sequence[int], most: int | None = None) -> str:
        listed = ", ".join(self.names[k] for k in given)
        if most is not None and len(given) > most:
            listed = f"{len(given)} others"
        return f"{self.names[pair[0]]}, {self.names[pair[1]]}" + (f" | {listed}" if given else "")

    def _edge_link(self, edge: Edge, role: str) -> Link:
        kind, copula = self._origin if role == "stated" else role, edge.copula
        if copula.is_independent:
            description = (
                f"{self._title(edge.pair, edge.given)}: independent, {_DESCRIPTIONS[kind]}"
            )
            return Link(edge.pair, edge.given, "independent", 0.0, "0", description)
        family = entry_family(pair_entry(edge, self.names))
        description = f"{self._title(edge.pair, edge.given)}: {family}, tau {copula.tau:.3g}, {_DESCRIPTIONS[kind]}"
        return Link(edge.pair, edge.given, kind, copula.tau, signed(copula.tau), description)

    def _statement_link(self, statement: Statement) -> Link:
        title, (low, high) = self._title(statement.pair, ()), statement.span
        if statement.copula is None:
            label = f"{signed(low)}…{signed(high)}"
            return Link(
                statement.pair,
                (),
                "bounded",
                (low + high) / 2,
                label,
                f"{title}: tau from {low:g} to {high:g}",
            )
        return self._edge_link(Edge(statement.first, statement.second, statement.copula), "stated")


def picture_of_result(study: Mapping[str, Any], found: FoundVine) -> Picture:
    names = [entry["name"] for entry in study["inputs"]]
    entries = study.get("pairs", ())
    statements = [statement_of(entry, names) for entry in entries if not is_bare_order(entry)]
    orders = [
        (names.index(e["between"][0]), names.index(e["between"][1]))
        for e in entries
        if e.get("ordered")
    ]
    return Picture(names, statements, (), found, orders=orders)


def _found_edges(found: FoundVine, names: Sequence[str]) -> list[tuple[Edge, str]]:
    edges = (entry_edge(entry, names) for entry in found.pairs)
    return list(zip(edges, found.pair_roles, strict=True))
