"""A study in the form that methods work on: inputs by position, everything checked."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import numpy as np

from tailvine.errors import InputError
from tailvine.joint.counts.block import Block
from tailvine.joint.holding import Outcome
from tailvine.joint.input_groups import InputGroup, is_determined, partition
from tailvine.joint.law import JointLaw
from tailvine.joint.stated import stated_outcome
from tailvine.joint.statements import Statement, Ties
from tailvine.marginals.marginal import Marginal
from tailvine.models.model import Model
from tailvine.numerics.arrays import Floats
from tailvine.results.requirement import Limit
from tailvine.vines.edge import Pair
from tailvine.vines.sampling import Sampling

SCORE = Marginal("normal", mean=0, std=1)


@dataclass(frozen=True)
class Problem:
    """The inputs, what is stated of their dependence, the model and its limit."""

    names: tuple[str, ...]
    marginals: tuple[Marginal, ...]
    statements: tuple[Statement, ...]
    model: Model
    limit: Limit | None
    unit: str
    # Sentences on what was assumed where the study was silent; every result repeats them.
    assumptions: tuple[str, ...]
    # Methods see the inputs of a block as independent normal scores; `counted` gives their values.
    blocks: tuple[Block, ...] = ()
    # Whether the model takes those scores themselves, as a surrogate does.
    takes_scores: bool = False
    # Whether the study has put a surrogate in the place of its model.
    is_surrogate: bool = False
    # As the study names them. Without any, all inputs form one group of unknown dependence.
    groups: tuple[InputGroup, ...] = ()
    # By input, where the study says so: 1 if a higher value is never safer, -1 if a lower one.
    worse: Mapping[int, int] = field(default_factory=dict)
    # The study's requirement, whether it was given as a probability or as a reliability index.
    allowed_probability: float | None = None

    @property
    def unknown_groups(self) -> list[tuple[int, ...]]:
        """The active inputs of each group whose joint law the statements leave open."""
        free = set(self.active_inputs) - self.in_blocks
        found = (
            tuple(member for member in group.members if member in free)
            for group in partition(self.groups, self.dimension)
            if not group.as_stated
        )
        return [members for members in found if not is_determined(members, self.statements)]

    @property
    def unknown_pairs(self) -> list[Pair]:
        """Those inside such a group of which nothing is stated, directly or through a tie."""
        ties = Ties(self.stated.edges)
        stated = {ties.classes(statement.pair) for statement in self.statements}
        return [
            pair
            for members in self.unknown_groups
            for pair in combinations(members, 2)
            if (classes := ties.classes(pair)) not in stated and classes[0] != classes[1]
        ]

    def may_vary(self, pair: Pair) -> bool:
        """Whether the groups leave a pair's dependence open: they do inside one that is unknown."""
        first, second = (self._homes.get(variable) for variable in pair)
        return first is second and not (first and first.as_stated)

    @cached_property
    def _homes(self) -> dict[int, InputGroup]:
        return {member: group for group in self.groups for member in group.members}

    @property
    def in_blocks(self) -> set[int]:
        return {member for block in self.blocks for member in block.members}

    @property
    def discrete_names(self) -> list[str]:
        discrete = self.in_blocks | {i for i, own in enumerate(self.marginals) if own.is_discrete}
        return [self.names[i] for i in self.active_inputs if i in discrete]

    @property
    def orders(self) -> tuple[Statement, ...]:
        return tuple(statement for statement in self.statements if statement.order)

    def worse_sides(self, sign: float) -> list[float]:
        """By input, the side on which `sign` times the output is lower; 0 where the study does not say.

        `worse` speaks of the limit, and without one of what the analysis takes as worst.
        """
        turn = 1.0 if self.limit is None else sign if self.limit.failure == "<=" else -sign
        return [turn * self.worse.get(variable, 0) for variable in range(self.dimension)]

    def counted(self, inputs: Sequence[Floats]) -> Sequence[Floats]:
        """The inputs, with the counts of each block in place of their scores."""
        values = list(inputs)
        for block in self.blocks:
            if block.members and not self.takes_scores:
                for member, counts in zip(
                    block.members, block.counts([inputs[m] for m in block.members]), strict=True
                ):
                    values[member] = counts
        return values

    def sample_blocks(self, size: int, sampling: Sampling, seed: int) -> Iterator[Floats]:
        """From the stated law, a part at a time, with a row for each point."""
        if not self.names:
            raise InputError(
                "The study has no inputs to sample. List a block's inputs, or add some."
            )
        for table in self.law.sample_blocks(size, sampling, seed):
            yield np.column_stack(self.counted(list(table.T))) if self.in_blocks else table

    @property
    def dimension(self) -> int:
        return len(self.names)

    @property
    def stated(self) -> Outcome:
        return stated_outcome(self.statements, self.names)

    @property
    def law(self) -> JointLaw:
        return JointLaw(self.marginals, self.stated.edges)

    @property
    def active_inputs(self) -> list[int]:
        """Those that vary and may change the output."""
        used = set(self.model.used_inputs)
        for block in self.blocks:
            # A count is drawn given those before it.
            last = max((i for i, member in enumerate(block.members) if member in used), default=-1)
            used.update(block.members[: last + 1])
        return [i for i in sorted(used) if not self.marginals[i].is_constant]
