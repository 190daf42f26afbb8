"""What the canvas shows, as plain data: the nodes, links and enclosures of each tree."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from tailvine import Edge
from tailvine.joint import InputGroup, Statement, entry_edge, entry_family, pair_entry
from tailvine.results import FoundVine
from tailvine.study import Review, is_bare_order, statement_of
from tailvine.vines import Pair, Wish, grow_trees, sorted_pair
from tailvine_gui.canvas.knowledge import Knowledge
from tailvine_gui.project.drafts.groups import REST, groups_in

_MOST_GIVEN_SHOWN = 2
_DESCRIPTIONS = {
    "known": "known",
    "fitted": "fitted to the data",
    "found": "found by the search",
    "holding": "added to keep a statement true",
}


class Link(NamedTuple):
    """`kind` is known, ordered, fitted, independent, bounded, found or holding.

    A pair that nothing sets is unknown, or idle where that makes it independent.
    A stated pair that joins two groups is refused.
    """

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


class Enclosure(NamedTuple):
    # The position of its group in the study; None for the inputs that are in no group.
    group: int | None
    # The positions of its nodes in the tree's list.
    nodes: list[int]
    name: str
    caption: str
    unknown: bool
    description: str


class Tree(NamedTuple):
    nodes: list[Node]
    # Each link with the positions of its two nodes in the list.
    links: list[tuple[int, int, Link]]
    enclosures: Sequence[Enclosure] = ()


def signed(tau: float) -> str:
    return f"{round(tau, 2):+g}".replace("-", "−") if round(tau, 2) else "0"


class Picture:
    def __init__(
        self,
        names: Sequence[str],
        statements: Sequence[Statement],
        stated: Sequence[Edge] | None,
        found: FoundVine | None = None,
        origin: str = "known",
        orders: Sequence[Pair] = (),
        groups: Sequence[InputGroup] = (),
        blocks: Sequence[Sequence[int]] = (),
        matrices: Sequence[Sequence[int]] = (),
        refused: Sequence[Pair] = (),
    ) -> None:
        """The pairs of a vine that a search `found` replace the stated edges.

        `stated` is None if no vine keeps the statements.
        `origin` is the kind of link that its edges are drawn as.
        """
        self.names, self._statements, self._origin = list(names), statements, origin
        self.has_law = stated is not None
        self.is_found, self._named, self._refused = found is not None, len(groups), refused
        if origin == "fitted":
            groups = [InputGroup("", tuple(range(len(names))), as_stated=True)]
        self.knowledge = Knowledge(len(names), statements, groups, orders, blocks, matrices)
        self._orders = {sorted_pair(*order): order for order in orders}
        roles = (
            [(edge, "stated") for edge in stated or ()]
            if found is None
            else _found_edges(found, names)
        )
        self._placed = [edge for edge, _ in roles]
        self.edges = [edge for edge in self._placed if not edge.copula.is_independent]
        self._links = [self._edge_link(edge, role) for edge, role in roles]
        self._roles = {edge.pair: role for edge, role in roles}

    def dependent_in(self, level: int) -> int:
        return sum(len(edge.given) == level for edge in self.edges)

    @property
    def depth(self) -> int:
        """How many trees there are."""
        return max([1, *(len(members) - 1 for members in self._vines)])

    def group_name(self, index: int) -> str:
        rest = REST if self._named else "All inputs"
        return self.knowledge.groups[index].name if index < self._named else rest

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
        # Between groups, the space says it.
        links = {
            pair: link
            for pair, link in links.items()
            if link.kind != "independent" or not self.knowledge.across(*pair)
        }
        for pair in self._refused:
            description = f"{self._title(pair, ())}: stated, but it reaches across groups"
            links[pair] = Link(pair, (), "refused", 0.0, "!", description)
        nodes = [Node(frozenset([i]), name, name) for i, name in enumerate(self.names)]
        return Tree(nodes, [(*pair, link) for pair, link in links.items()], self._enclose(nodes))

    def _enclose(self, nodes: Sequence[Node]) -> list[Enclosure]:
        if self._origin == "fitted" or any(self.knowledge.across(*n.variables) for n in nodes):
            return []
        enclosures = []
        for index, group in enumerate(self.knowledge.groups):
            if inside := [
                i for i, node in enumerate(nodes) if min(node.variables) in group.members
            ]:
                name, (caption, unknown) = self.group_name(index), self.knowledge.inside(group)
                apart = "Independent of every input outside it." * (len(self.knowledge.groups) > 1)
                inner = "Inside it, any dependence that keeps the stated pairs may hold." * unknown
                description = "\n".join(filter(None, [name, apart, inner]))
                place = index if index < self._named else None
                enclosures.append(Enclosure(place, inside, name, caption, unknown, description))
        return enclosures

    def _order_link(self, pair: Pair, other: Link | None) -> Link:
        lower, upper = self._orders[pair]
        kind = "found" if other and other.kind == "found" else "ordered"
        tau = other.tau if other else 0.0
        description = f"{self.names[lower]} never exceeds {self.names[upper]}"
        return Link(pair, (), kind, tau, "≤", description, lower)

    @cached_property
    def _vines(self) -> list[Sequence[int]]:
        """The inputs of each group have a vine of their own, unless an edge reaches across."""
        if any(self.knowledge.across(*edge.pair, *edge.given) for edge in self.edges):
            return [range(len(self.names))]
        return [group.members for group in self.knowledge.groups]

    @cached_property
    def _positions(self) -> list[list[Any]]:
        pinned = [Wish(edge.first, edge.second, edge.given) for edge in self._placed]
        taken = {edge.pair for edge in self._placed}
        loose = [
            Wish(s.first, s.second) for s in self._statements if s.copula and s.pair not in taken
        ]
        trees: list[list[Any]] = [[] for _ in range(self.depth)]
        for members in self._vines:
            wishes = [
                w for w in (*pinned, *loose) if {w.first, w.second, *(w.given or ())} <= {*members}
            ]
            for level, tree in enumerate(grow_trees(members, wishes)):
                trees[level] += tree
        return trees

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
            ends = index[frozenset((a, *given))], index[frozenset((b, *given))]
            links.append((*ends, known.get((a, b)) or self._unset_link((a, b), given)))
        return Tree(nodes, links, self._enclose(nodes))

    def _unset_link(self, pair: Pair, given: tuple[int, ...]) -> Link:
        knowledge, title = self.knowledge, self._title(pair, given)
        if knowledge.across(*pair) or knowledge.group_at(pair[0]).as_stated:
            return Link(pair, given, "idle", 0.0, "", f"{title}: independent")
        return Link(pair, given, "unknown", 0.0, "?", f"{title}: unknown")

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


def picture_of_study(
    study: Mapping[str, Any], review: Review, found: FoundVine | None = None
) -> Picture:
    """Of a draft, too: what is sound in it, and the pairs that its groups rule out."""
    names, groups = review.names, groups_in(study) if review.names else []
    apart, refused = Knowledge(len(names), (), groups), []
    for mistake in review.mistakes:
        if mistake.section == "pairs" and mistake.entry is not None:
            entry = study["pairs"][mistake.entry]
            ends = {names.index(name) for name in entry["between"] if name in names}
            listed = entry["given"] if isinstance(entry.get("given"), list) else []
            given = [names.index(name) for name in listed if name in names]
            if len(ends) == 2 and apart.across(*ends, *given):
                refused.append(sorted_pair(*ends))
    return Picture(
        names,
        review.all_statements,
        review.stated.edges if review.stated else None,
        found,
        orders=list(review.dependence.orders.values()),
        groups=groups,
        blocks=[block.members for block in review.blocks.values()],
        refused=refused,
    )


def picture_of_result(study: Mapping[str, Any], found: FoundVine) -> Picture:
    names = [entry["name"] for entry in study["inputs"]]
    entries = study.get("pairs", ())
    statements = [statement_of(entry, names) for entry in entries if not is_bare_order(entry)]
    blocks, matrices = (
        [[names.index(name) for name in entry.get("inputs", ())] for entry in study.get(key, ())]
        for key in ("counts", "correlations")
    )
    orders = [
        (names.index(e["between"][0]), names.index(e["between"][1]))
        for e in entries
        if e.get("ordered")
    ]
    return Picture(
        names,
        statements,
        (),
        found,
        orders=orders,
        groups=groups_in(study),
        blocks=blocks,
        matrices=matrices,
    )


def _found_edges(found: FoundVine, names: Sequence[str]) -> list[tuple[Edge, str]]:
    edges = (entry_edge(entry, names) for entry in found.pairs)
    return list(zip(edges, found.pair_roles, strict=True))
