"""What the statements and the groups together say of each pair of inputs."""

from collections.abc import Iterable, Sequence
from typing import Literal

from tailvine import Edge
from tailvine.joint import InputGroup, Statement, partition
from tailvine.vines import Pair, linked, sorted_pair

# A counted pair lies in one block of counts: its law is known, but is no part of the vine.
Status = Literal["unknown", "independent", "bounded", "ordered", "known", "counted"]


class Knowledge:
    def __init__(
        self,
        dimension: int,
        statements: Sequence[Statement],
        groups: Sequence[InputGroup] = (),
        orders: Iterable[Pair] = (),
        blocks: Iterable[Sequence[int]] = (),
        matrices: Iterable[Sequence[int]] = (),
    ) -> None:
        """`groups` gains the inputs that are in none, as a last one without a name."""
        self.groups = partition(groups, dimension)
        self.group_of = {v: i for i, group in enumerate(self.groups) for v in group.members}
        self.stated = {s.pair: s for s in statements if not s.given}
        self._orders = {sorted_pair(*order) for order in orders}
        self._block_of = {v: i for i, members in enumerate(blocks) for v in members}
        self._matrices = [frozenset(members) for members in matrices]
        self._determined = _determined_pairs(statements)
        self._linked = linked(
            Edge(*s.pair, s.copula) for s in statements if s.copula and not s.copula.is_independent
        )
        self._touched = {v for s in statements for v in s.pair}.union(*self._matrices)

    def group_at(self, variable: int) -> InputGroup:
        return self.groups[self.group_of[variable]]

    def across(self, *variables: int) -> bool:
        return len({self.group_of[variable] for variable in variables}) > 1

    def status(self, one: int, other: int) -> Status:
        pair = sorted_pair(one, other)
        blocks = self._block_of.get(one), self._block_of.get(other)
        if blocks != (None, None):
            return "counted" if blocks[0] == blocks[1] else "independent"
        if self.across(one, other):
            return "independent"
        if statement := self.stated.get(pair):
            if statement.copula is None or statement.path:
                return "ordered" if statement.path else "bounded"
            return "independent" if statement.copula.is_independent else "known"
        if any(one in members and other in members for members in self._matrices):
            return "known"
        if pair in self._determined or self.group_at(one).as_stated:
            return "known" if self._linked.together(one, other) else "independent"
        return "ordered" if pair in self._orders else "unknown"

    def inside(self, group: InputGroup) -> tuple[str, bool]:
        """A group's dependence in a few words, and whether any of it is unknown."""
        members = group.members
        found = {self.status(a, b) for i, a in enumerate(members) for b in members[:i]}
        if not found:
            return "", False
        # Pairs that are all known still leave the joint law of three or more open.
        free = frozenset(members) - self._block_of.keys()
        if (
            group.as_stated
            or len(free) < 2
            or free in (*self._determined.values(), *self._matrices)
        ):
            return "all independent" if found == {"independent"} else "as stated", False
        return "partly unknown" if self._touched & free else "dependence unknown", True


def _determined_pairs(statements: Sequence[Statement]) -> dict[Pair, frozenset[int]]:
    """The pairs at the top of a vine whose every edge is known, each with that vine's inputs."""
    found: dict[Pair, frozenset[int]] = {}
    whole: set[frozenset[int]] = set()
    for s in sorted(statements, key=lambda s: len(s.given)):
        variables = frozenset((*s.pair, *s.given))
        below = not s.given or all(variables - {end} in whole for end in s.pair)
        if s.copula and not s.path and below:
            found[s.pair] = variables
            whole.add(variables)
    return found
