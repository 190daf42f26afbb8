"""Grows the trees of a regular vine around a ranked list of pairs.

Each tree is a spanning tree over the links that the proximity condition allows. Links are
offered in this order, and taken unless they close a cycle:

1. those inside the sets that pairs with a stated `given` need, the most shared first. A spanning
   tree of greatest weight keeps every such set connected whenever any tree does;
2. for each pair by rank, those on the path between its two variables;
3. any others.

No choice is ever undone, and a pair's place does not depend on lower-ranked pairs without `given`.
Sets of variables are bit masks.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from tailvine.numerics.groups import Groups
from tailvine.vines.edge import Pair, sorted_pair


class Position(NamedTuple):
    """A place in a vine: a pair and its conditioning variables."""

    first: int
    second: int
    given: tuple[int, ...] = ()


class Wish(NamedTuple):
    """A pair to place: exactly at `given`, or with `given=None` as early as possible."""

    first: int
    second: int
    given: tuple[int, ...] | None = None


class _Node(NamedTuple):
    variables: int
    inside: int  # the required sets that contain this node, as a mask over their list
    children: tuple[int, ...]


def grow_trees(variables: Sequence[int], wishes: Sequence[Wish]) -> Iterator[list[Position]]:
    """Yields the trees in turn. A stated `given` that cannot be met is silently missed."""
    required = _required_sets(wishes)
    nodes = [
        _Node(1 << v, _mask(i for i, needed in enumerate(required) if needed >> v & 1), ())
        for v in variables
    ]
    waiting = [sorted_pair(wish.first, wish.second) for wish in wishes]
    below: list[_Node] = []
    while len(nodes) > 1:
        links = _spanning_tree(nodes, below, waiting, bool(required))
        tree = [_position(nodes[i].variables, nodes[j].variables) for i, j in links]
        yield tree
        placed = {(position.first, position.second) for position in tree}
        waiting = [pair for pair in waiting if pair not in placed]
        below = nodes
        nodes = [
            _Node(
                nodes[i].variables | nodes[j].variables,
                nodes[i].inside & nodes[j].inside,
                (i, j),
            )
            for i, j in links
        ]


@lru_cache(maxsize=4096)
def place(wishes: tuple[Wish, ...]) -> tuple[tuple[int, ...], ...]:
    """The conditioning variables of each wish. Only as many trees are grown as that takes."""
    variables = sorted(
        {v for wish in wishes for v in (wish.first, wish.second, *(wish.given or ()))}
    )
    pairs = [sorted_pair(wish.first, wish.second) for wish in wishes]
    found: dict[Pair, tuple[int, ...]] = {}
    for tree in grow_trees(variables, wishes):
        found.update({(position.first, position.second): position.given for position in tree})
        if all(pair in found for pair in pairs):
            break
    return tuple(found[pair] for pair in pairs)


def conflicting(wishes: Sequence[Wish]) -> list[int]:
    """Indices of a smallest group of wishes that no regular vine holds together; [] if none."""

    def fits(indices: Sequence[int]) -> bool:
        chosen = tuple(wishes[i] for i in indices)
        return all(
            set(wish.given or ()) == set(given)
            for wish, given in zip(chosen, place(chosen), strict=True)
        )

    suspects = [i for i, wish in enumerate(wishes) if wish.given is not None]
    if fits(suspects):
        return []
    # Drop the innocent in halves first, so that a long list is cleared quickly.
    stride = len(suspects)
    while stride > 1:
        stride, start = (stride + 1) // 2, 0
        while start < len(suspects):
            rest = suspects[:start] + suspects[start + stride :]
            if fits(rest):
                start += stride
            else:
                suspects = rest
    return suspects


def _required_sets(wishes: Sequence[Wish]) -> list[int]:
    sets = set()
    for first, second, given in wishes:
        if given is not None:
            base = _mask(given)
            sets |= {base | 1 << first, base | 1 << second, base | 1 << first | 1 << second}
    return sorted(sets)


def _spanning_tree(
    nodes: list[_Node], below: list[_Node], waiting: list[Pair], weighted: bool
) -> list[Pair]:
    sharing: dict[int, list[int]] = defaultdict(list)
    for index, node in enumerate(nodes):
        for child in node.children or (0,):
            sharing[child].append(index)
    wanted: Iterable[Pair] = (
        link for pair in waiting for link in pairwise(_path(nodes, below, sharing, pair))
    )
    if weighted:
        allowed = [link for group in sharing.values() for link in combinations(group, 2)]
        wanted = sorted(
            [*wanted, *allowed],
            key=lambda link: -(nodes[link[0]].inside & nodes[link[1]].inside).bit_count(),
        )
    groups, links = Groups(), []
    for source in (wanted, (link for group in sharing.values() for link in pairwise(group))):
        for first, second in source:
            if groups.join(first, second):
                links.append((first, second))
                if len(links) == len(nodes) - 1:
                    return links
    return links


def _path(
    nodes: list[_Node], below: list[_Node], sharing: dict[int, list[int]], pair: Pair
) -> list[int]:
    """The nodes that lead from one variable of the pair to the other, along the previous tree."""
    if not below:
        return [i for i, node in enumerate(nodes) if node.variables & _mask(pair)]
    start, goal = 1 << pair[0], 1 << pair[1]
    routes: dict[int, list[int]] = {i: [] for i, node in enumerate(below) if node.variables & start}
    queue = deque(routes)
    while not below[here := queue.popleft()].variables & goal:
        for index in sharing[here]:
            there = sum(nodes[index].children) - here
            if there not in routes:
                routes[there] = [*routes[here], index]
                queue.append(there)
    return routes[here]


def _position(one: int, other: int) -> Position:
    first, second = _members(one ^ other)
    return Position(first, second, _members(one & other))


def _mask(members: Iterable[int]) -> int:
    return sum(1 << member for member in members)


def _members(mask: int) -> tuple[int, ...]:
    members = []
    while mask:
        lowest = mask & -mask
        members.append(lowest.bit_length() - 1)
        mask ^= lowest
    return tuple(members)
