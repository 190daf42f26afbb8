"""Finds whether a formula is, up to constants, a sum or a product of terms in one input each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tailvine.models.functions import OPERATORS
from tailvine.models.parser import Instruction, Slot


class _Kind(NamedTuple):
    inputs: frozenset[int]
    is_sum: bool
    is_product: bool


def separable_core(
    slots: Sequence[Slot], output: int, varying: frozenset[int]
) -> tuple[int, bool] | None:
    """The slot of which the output is a + b times, and whether it is a product and no sum."""
    kinds: list[_Kind] = []
    for slot, content in enumerate(slots):
        if isinstance(content, Instruction):
            kinds.append(_kind(content, [kinds[operand] for operand in content.operands]))
        else:
            kinds.append(_Kind(varying & {slot}, True, True))
    while not (kinds[output].is_sum or kinds[output].is_product):
        content = slots[output]
        assert isinstance(content, Instruction)
        moving = [operand for operand in content.operands if kinds[operand].inputs]
        is_straight = content.operation in (np.add, np.subtract, np.negative, np.multiply) or (
            content.operation is np.divide and moving == [content.operands[0]]
        )
        if len(moving) != 1 or not is_straight:
            return None
        (output,) = moving
    return output, not kinds[output].is_sum


def _kind(instruction: Instruction, parts: Sequence[_Kind]) -> _Kind:
    inputs = frozenset[int]().union(*(part.inputs for part in parts))
    operation = instruction.operation
    first, last = parts[0], parts[-1]
    sums, products = all(part.is_sum for part in parts), all(part.is_product for part in parts)
    is_sum = (
        (sums and operation in (np.add, np.subtract, np.negative))
        or (sums and operation is np.multiply and not (first.inputs and last.inputs))
        or (sums and operation is np.divide and not last.inputs)
        or (products and operation in (np.log, np.log2, np.log10))
    )
    is_product = (
        (products and operation in (np.multiply, np.divide, np.negative, np.sqrt, np.cbrt, np.abs))
        or (products and operation is OPERATORS["^"] and not last.inputs)
        or (sums and (operation is np.exp or (operation is OPERATORS["^"] and not first.inputs)))
    )
    return _Kind(inputs, is_sum or len(inputs) < 2, is_product or len(inputs) < 2)
