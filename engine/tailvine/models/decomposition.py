"""Rewrites a formula for a proof: as its branches, or around a sum of terms in one input each."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from tailvine.models.functions import FUNCTIONS, OPERATORS, Operation
from tailvine.models.parser import Instruction, Slot

_MIN, _MAX = FUNCTIONS["min"].compute, FUNCTIONS["max"].compute


def inputs_of(slots: Sequence[Slot]) -> list[frozenset[int]]:
    """For each slot, the inputs that it depends on."""
    found: list[frozenset[int]] = []
    for slot, content in enumerate(slots):
        operands = content.operands if isinstance(content, Instruction) else ()
        found.append(frozenset([slot] * (content is None)).union(*(found[i] for i in operands)))
    return found


def branches(slots: Sequence[Slot], slot: int) -> list[list[Slot]]:
    """The formula with a `min`, `max` or `abs` replaced by each value that it may take.

    At every point the formula equals one of them, so it fails only where one of them does.
    """
    content = slots[slot]
    if not isinstance(content, Instruction) or content.operation not in (_MIN, _MAX, np.abs):
        raise ValueError("that step of the formula has no branches")
    options = [Instruction(_MIN, (operand,)) for operand in content.operands]
    options += [Instruction(np.negative, content.operands)] * (content.operation is np.abs)
    return [[*slots[:slot], option, *slots[slot + 1 :]] for option in options]


def weakest_link(slots: Sequence[Slot], output: int, sign: float) -> int | None:
    """A step whose branches are failure modes in series, where a low `sign` times the output fails."""
    for slot, factor in linear_terms(slots, output, False).items():
        content = slots[slot]
        if isinstance(content, Instruction):
            wanted = (_MIN,) if sign * factor > 0 else (_MAX, np.abs)
            if content.operation in wanted:
                return slot
    return None


class AroundSum(NamedTuple):
    """The output, as a function of the `core` and of the inputs that are not in it.

    The core is the sum of the `terms`, which are slots by the one input that each depends on.
    `multiples` has the factor of each term that is a multiple of its input. If the sum is the whole
    formula but for a constant, `offset` is the constant.
    """

    slots: list[Slot]
    output: int
    core: int
    terms: dict[int, int]
    multiples: dict[int, float]
    offset: float | None


def around_sum(
    slots: Sequence[Slot], output: int, inside: Collection[int], beside: Collection[int]
) -> AroundSum | None:
    """None unless all the inputs `inside` enter through one sum, or one product, which is a sum of logarithms.

    Inputs `beside` them join the sum if they enter nowhere else.
    """
    reached, node = inputs_of(slots), output
    while True:
        content = slots[node]
        for in_logs in (False, True):
            factors = linear_terms(slots, node, in_logs)
            if all(len(reached[slot]) == 1 or reached[slot].isdisjoint(inside) for slot in factors):
                return _rewritten(slots, output, node, factors, in_logs, {*inside}, {*beside})
        assert isinstance(content, Instruction)
        moving = {slot for slot in content.operands if not reached[slot].isdisjoint(inside)}
        if len(moving) != 1:
            return None
        (node,) = moving


def linear_terms(slots: Sequence[Slot], node: int, in_logs: bool = False) -> dict[int, float]:
    """The node as a sum of multiples of other slots, or as a product of their powers."""
    factors = {node: 1.0}
    for slot in range(node, -1, -1):
        content = slots[slot]
        if slot in factors and isinstance(content, Instruction):
            parts = _linear(content, [slots[operand] for operand in content.operands], in_logs)
            if parts and all(np.isfinite(share) and share for _, share in parts):
                factor = factors.pop(slot)
                for operand, share in parts:
                    factors[operand] = factors.get(operand, 0.0) + factor * share
    return factors


def _linear(step: Instruction, contents: Sequence[Slot], in_logs: bool) -> list[tuple[int, float]]:
    operation, first, last = step.operation, step.operands[0], step.operands[-1]
    left, right = (own if isinstance(own, float) else np.nan for own in (contents[0], contents[-1]))
    if operation in (_MIN, _MAX) and len(step.operands) == 1:
        return [(first, 1.0)]
    rules: dict[Operation, list[tuple[int, float]]] = {
        np.multiply: [(first, 1.0), (last, 1.0)],
        np.divide: [(first, 1.0), (last, -1.0)],
        np.sqrt: [(first, 0.5)],
        OPERATORS["^"]: [(first, right)],
    }
    if not in_logs:
        rules = {
            np.add: [(first, 1.0), (last, 1.0)],
            np.subtract: [(first, 1.0), (last, -1.0)],
            np.negative: [(first, -1.0)],
            np.multiply: [(last, left) if np.isnan(right) else (first, right)],
            np.divide: [(first, 1 / right if right else np.nan)],
        }
    return rules.get(operation, [])


def _rewritten(
    slots: Sequence[Slot],
    output: int,
    node: int,
    factors: dict[int, float],
    in_logs: bool,
    inside: set[int],
    beside: set[int],
) -> AroundSum:
    reached, new = inputs_of(slots), list(slots)

    def put(content: Slot) -> int:
        new.append(content)
        return len(new) - 1

    def total(parts: Sequence[int], start: int | None = None) -> int:
        for slot in parts:
            value = put(Instruction(np.log, (slot,))) if in_logs else slot
            value = put(Instruction(np.multiply, (put(factors[slot]), value)))
            start = value if start is None else put(Instruction(np.add, (start, value)))
        assert start is not None
        return start

    elsewhere = inputs_of([*slots[:node], 0.0, *slots[node + 1 :]])[output].union(
        *(reached[slot] for slot in factors if len(reached[slot]) > 1)
    )
    members = sorted((inside | (beside - elsewhere)) & reached[node])
    terms = {own: total([s for s in factors if reached[s] == {own}]) for own in members}
    others = [slot for slot in factors if reached[slot].isdisjoint(members)]
    value = total(others, core := put(None))
    moved = {node: put(Instruction(np.exp, (value,))) if in_logs else value}
    for slot in range(node + 1, output + 1):
        content = slots[slot]
        if isinstance(content, Instruction) and not moved.keys().isdisjoint(content.operands):
            operands = tuple(moved.get(operand, operand) for operand in content.operands)
            moved[slot] = put(Instruction(content.operation, operands))
    constants = [factors[s] * own for s in others if isinstance(own := slots[s], float)]
    is_whole = node == output and not in_logs and len(constants) == len(others)
    bent = set().union(*(reached[slot] for slot in factors if slots[slot] is not None))
    multiples = {own: factors[own] for own in members if own not in bent and not in_logs}
    offset = sum(constants) if is_whole else None
    return AroundSum(new, moved[output], core, terms, multiples, offset)
