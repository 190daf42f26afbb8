"""Groups of inputs. Each, as a whole, is independent of all the others."""

from collections.abc import Collection, Sequence
from itertools import combinations
from typing import NamedTuple

from tailvine.joint.statements import Statement
from tailvine.numerics.groups import Groups
from tailvine.vines.edge import Pair


class InputGroup(NamedTuple):
    """If it is `as_stated`, its stated pairs are its whole law. Otherwise any law that keeps them may hold."""

    name: str
    members: tuple[int, ...]
    as_stated: bool = False


class Split(NamedTuple):
    """Parts of a group, smallest first, with every pair across two of them stated independent."""

    group: InputGroup
    parts: tuple[tuple[int, ...], ...]


def partition(groups: Sequence[InputGroup], dimension: int) -> list[InputGroup]:
    """The inputs that are in no group form one more, of unknown dependence."""
    taken = {member for group in groups for member in group.members}
    rest = tuple(variable for variable in range(dimension) if variable not in taken)
    return [*groups, *[InputGroup("", rest)] * bool(rest)]


def is_determined(members: Sequence[int], statements: Sequence[Statement]) -> bool:
    """Whether the statements leave these inputs one law only, as a known copula does for two."""
    known = [
        s for s in statements if s.copula and not s.path and {*s.pair, *s.given} <= set(members)
    ]
    # Among three or more, only a whole vine does: each tree must have all its edges.
    trees = [len(statement.given) for statement in known]
    return all(trees.count(tree) == len(members) - 1 - tree for tree in range(len(members) - 1))


def independent_splits(
    groups: Sequence[InputGroup],
    independent: Collection[Pair],
    links: Sequence[Sequence[int]],
    silent: Collection[int] = (),
) -> list[Split]:
    """The finest split of each group of unknown dependence that has one.

    The inputs of each link stay together. `silent` inputs are in no part, unless they are linked.
    """
    splits = []
    linked = {variable for link in links for variable in link}
    for group in groups if independent else ():
        members = [m for m in group.members if m in linked or m not in silent]
        joined = Groups((link[0], other) for link in links for other in link[1:])
        for pair in combinations(members, 2):
            if pair not in independent:
                joined.join(*pair)
        parts = {tuple(m for m in members if joined.together(own, m)) for own in members}
        if len(parts) > 1 and not group.as_stated:
            splits.append(Split(group, tuple(sorted(parts, key=lambda part: (len(part), part)))))
    return splits
