"""Groups of inputs. Each, as a whole, is independent of all the others."""

from collections.abc import Sequence
from typing import NamedTuple

from tailvine.joint.statements import Statement


class InputGroup(NamedTuple):
    """If it is `as_stated`, its stated pairs are its whole law. Otherwise any law that keeps them may hold."""

    name: str
    members: tuple[int, ...]
    as_stated: bool = False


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
