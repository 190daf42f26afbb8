"""Checks the `[[groups]]` of a study, and that no other statement reaches across two of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tailvine import wording
from tailvine.errors import InputError, quoted
from tailvine.joint.counts.block import Block
from tailvine.joint.input_groups import InputGroup
from tailvine.study.entries import positions
from tailvine.study.mistakes import Mistakes, validated
from tailvine.study.schema import GroupTable


class GroupsReview:
    """`groups` holds the sound ones, keyed by the position of their entry."""

    def __init__(self, names: Sequence[str], mistakes: Mistakes) -> None:
        self._names, self._mistakes = names, mistakes
        self.groups: dict[int, InputGroup] = {}
        self._entry_of: dict[int, int] = {}

    def read(self, entries: Sequence[Any], blocks: Iterable[Block]) -> None:
        for index, entry in enumerate(entries):
            with self._mistakes.at("groups", _place(entry, index), index):
                self._read_group(index, entry)
        for block in blocks:
            if self.separates(block.members):
                index = min(self._entry_of[m] for m in block.members if m in self._entry_of)
                with self._mistakes.at("groups", _place(entries[index], index), index):
                    self.check_together(
                        block.members, f"the block of counts {quoted(block.name)}", "inputs", ""
                    )

    def _read_group(self, index: int, entry: Any) -> None:
        table = validated(GroupTable, entry)
        if not table.inputs:
            raise InputError("This group has no inputs. List some, or remove it.", "inputs")
        members = positions(table.inputs, self._names, "inputs")
        for member in members:
            if member in self._entry_of:
                raise InputError(
                    f"{self._whereabouts(member)} already, and an input may be in one group only. "
                    "Take it out of one, or merge the two.",
                    "inputs",
                )
        if table.name and any(other.name == table.name for other in self.groups.values()):
            raise InputError("Another group has this name. Rename one.", "name")
        self.groups[index] = InputGroup(
            table.name, tuple(sorted(members)), table.dependence == "as_stated"
        )
        self._entry_of.update(dict.fromkeys(members, index))

    def separates(self, variables: Iterable[int]) -> bool:
        return len({self._entry_of.get(variable) for variable in variables}) > 1

    def check_together(self, variables: Sequence[int], what: str, key: str, or_else: str) -> None:
        """`what` links the variables, and `or_else` is a mend that leaves the groups as they are."""
        first = variables[0]
        for other in variables:
            if self.separates((first, other)):
                raise InputError(
                    f"{self._whereabouts(first)} and {self._whereabouts(other)}. That makes them "
                    f"independent, but {what} links them. Put "
                    f"{wording.listed([self._names[first], self._names[other]])} in one group"
                    f"{or_else and ', or ' + or_else}.",
                    key,
                )

    def check_may_be_open(self, variable: int, what: str, key: str) -> None:
        """`what` leaves the joint law of the variable's group open."""
        index = self._entry_of.get(variable)
        if index is not None and self.groups[index].as_stated:
            raise InputError(
                f'{self._label(index).replace("group", "Group", 1)} has dependence = "as_stated", '
                f"so its pairs must be its whole law, but {what}. Give the pair a family and its "
                'tau, or set the group\'s dependence to "unknown".',
                key,
            )

    def _label(self, index: int) -> str:
        name = self.groups[index].name
        return f"group {quoted(name) if name else index + 1}"

    def _whereabouts(self, variable: int) -> str:
        index = self._entry_of.get(variable)
        return (
            f"{self._names[variable]} is in {'no group' if index is None else self._label(index)}"
        )


def _place(entry: Any, index: int) -> str:
    name = entry.get("name") if isinstance(entry, Mapping) else None
    return f"Group {quoted(name) if name and isinstance(name, str) else index + 1}"
