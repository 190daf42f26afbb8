"""Turns a `[[counts]]` entry into a block."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from tailvine.analyses.fields import Count, Label, Number, Table
from tailvine.errors import InputError
from tailvine.joint.counts.block import Block, Cell
from tailvine.marginals.families.discrete import check_shares
from tailvine.marginals.marginal import Marginal
from tailvine.study.entries import positions
from tailvine.study.mistakes import validated

MEMBER = "count"
MOST_TOTAL, MOST_CELLS, MOST_TOTAL_OF_INPUTS = 10_000_000, 100_000, 100_000
# Each law's own key, and the growth of its cells.
LAWS = {
    "multinomial": ("probabilities", 0.0),
    "hypergeometric": ("sizes", -1.0),
    "polya": ("shapes", 1.0),
}
Numbers = tuple[Annotated[Number, Field(ge=0, le=1e12)], ...]


class CountsTable(Table):
    name: Annotated[Label, Field(min_length=1)] = Field(
        title="Name", description="What is counted."
    )
    distribution: Literal["multinomial", "hypergeometric", "polya"] = Field(
        "multinomial",
        title="Distribution",
        description="Each item falls in a cell by itself; is drawn without replacement; or makes its cell more likely.",
    )
    total: Count = Field(
        ge=1, le=MOST_TOTAL, title="Total", description="The number that the counts add up to."
    )
    cells: Count | None = Field(
        None,
        ge=2,
        le=MOST_CELLS,
        title="Cells",
        description="Their number, if they are all alike.",
        examples=["as many as are listed"],
    )
    probabilities: Numbers = Field(
        (),
        title="Probabilities",
        description="Of each cell.",
        examples=["all equal"],
        json_schema_extra={"only_with": ["distribution", "multinomial"]},
    )
    sizes: Numbers = Field(
        (),
        title="Sizes",
        description="The items of each cell that can be drawn, or one number for all.",
        json_schema_extra={"only_with": ["distribution", "hypergeometric"]},
    )
    shapes: Numbers = Field(
        (),
        title="Shapes",
        description="Of each cell, or one number for all. Small ones make the counts cluster.",
        json_schema_extra={"only_with": ["distribution", "polya"]},
    )
    weights: Numbers = Field(
        (),
        title="Weights",
        description="Of each cell, for the non-central law.",
        examples=["all equal"],
        json_schema_extra={"only_with": ["distribution", "hypergeometric", "polya"]},
    )
    inputs: tuple[str, ...] = ()


def block_of(entry: Any, names: Sequence[str]) -> Block:
    table = validated(CountsTable, entry)
    key, growth = LAWS[table.distribution]
    for other in ("probabilities", "sizes", "shapes", *["weights"] * (not growth)):
        if other != key and getattr(table, other):
            raise InputError(f"A {table.distribution} block has no {other}; it takes {key}.", other)
    sizes = getattr(table, key)
    count = (
        table.cells or max(len(sizes) * (len(sizes) > 1), len(table.weights)) or len(table.inputs)
    )
    if not 2 <= count <= MOST_CELLS:
        raise InputError(
            f"A block has 2 to {MOST_CELLS:,} cells. Give cells, or list their {key}.", "cells"
        )
    sizes = _sizes(table, key, sizes, count)
    if table.weights and (len(table.weights) != count or min(table.weights) < 1e-12):
        raise InputError(
            f"weights needs a number above 0 for each of the {count} cells.", "weights"
        )
    cells = tuple(map(Cell, sizes, [growth] * count, table.weights or [1.0] * count))
    if table.inputs:
        _check_as_inputs(table, count)
    return Block(table.name, table.total, cells, tuple(positions(table.inputs, names, "inputs")))


def _sizes(table: CountsTable, key: str, sizes: tuple[float, ...], count: int) -> tuple[float, ...]:
    if key == "probabilities":
        check_shares(sizes := sizes or (1 / count,) * count, count, "cells")
        return sizes
    if len(sizes := sizes * count if len(sizes) == 1 else sizes) != count:
        raise InputError(f"{key} needs one number, or one for each of the {count} cells.", key)
    if key == "shapes" and min(sizes) < 1e-9:
        raise InputError("shapes must be above 0.", key)
    if key == "sizes" and not (
        all(size.is_integer() for size in sizes) and math.fsum(sizes) >= table.total
    ):
        raise InputError(
            f"sizes must be whole numbers that add up to the total of {table.total:,} or more.", key
        )
    return sizes


def _check_as_inputs(table: CountsTable, count: int) -> None:
    if len(table.inputs) > count:
        raise InputError(f"There are more inputs than the {count} cells. Remove some.", "inputs")
    if len(set(table.weights)) > 1:
        raise InputError(
            "The counts of a non-central law cannot be inputs. Remove the weights.", "weights"
        )
    if table.total > MOST_TOTAL_OF_INPUTS:
        raise InputError(
            f"As inputs, counts may have a total of at most {MOST_TOTAL_OF_INPUTS:,}.", "total"
        )


def member_marginal(block: Block, index: int) -> Marginal:
    atoms = block.marginal(index)
    chances = np.exp(atoms.log_density(atoms.values))
    kept = chances > 1e-30
    return Marginal("discrete", values=atoms.values[kept], probabilities=chances[kept])
