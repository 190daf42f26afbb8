"""The `rectangle` method: the chance that every count of a block stays within its bounds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from tailvine.analyses.fields import Count, Label
from tailvine.analyses.method import Method, Options
from tailvine.errors import InputError, suggest
from tailvine.joint.counts.block import Block
from tailvine.joint.counts.rectangle import rectangle
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.records import optional, plot_data, record, unstored
from tailvine.results.result import Result

_CURVE_POINTS, _NOTABLE_ERROR = 7, 1e-8
Bounds = Annotated[
    tuple[Annotated[Count, Field(ge=0, le=10**12)], ...],
    BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value,)),
]


class RectangleOptions(Options):
    counts: Label = Field(
        "", title="Block", description="The name of a block of counts.", examples=["the only block"]
    )
    at_most: Bounds = Field(
        (),
        title="At most",
        description="One number for all cells, or one for each.",
        examples=["the total"],
    )
    at_least: Bounds = Field(
        (),
        title="At least",
        description="One number for all cells, or one for each.",
        examples=["0"],
    )

    def block(self, problem: Problem) -> Block:
        named = [block for block in problem.blocks if self.counts in ("", block.name)]
        if not problem.blocks:
            raise InputError(
                "This needs counts that share a total. Add a block of them to the inputs.", "counts"
            )
        if len(named) != 1:
            raise InputError(
                f"Name a block. {suggest(self.counts, [own.name for own in problem.blocks])}",
                "counts",
            )
        return named[0]

    def check(self, problem: Problem) -> None:
        cells = len(self.block(problem).cells)
        if not (self.at_most or self.at_least):
            raise InputError("Give at_most, at_least or both.", "at_most")
        for key in ("at_most", "at_least"):
            if len(getattr(self, key)) not in (0, 1, cells):
                raise InputError(
                    f"{key} needs one number, or one for each of the {cells} cells.", key
                )


@record
class RectangleResult(Result):
    """`rectangle` has the probability as the option that was `moved` leaves its stated `bound`."""

    measure: str = "probability"
    counts: str
    log_probability: float
    relative_error: float
    moved: str | None = optional()
    bound: int | None = optional(when=lambda own: own.moved)
    rectangle: Floats | None = plot_data()
    asked: RectangleOptions = unstored()


def _each(bounds: Sequence[int], block: Block, default: int) -> list[int]:
    return list(bounds) if len(bounds) > 1 else [*(bounds or [default])] * len(block.cells)


def _run(context: Context, options: RectangleOptions) -> RectangleResult:
    block = options.block(context.problem)
    least, most = _each(options.at_least, block, 0), _each(options.at_most, block, block.total)
    context.begin("Summing")
    log, error = rectangle(block, least, most, context.check)
    doubt = f"Rounding leaves this probability a relative error of about {error:.0e}."
    result = RectangleResult(
        estimate=math.exp(log),
        warnings=(doubt,) * (error > _NOTABLE_ERROR),
        counts=block.name,
        log_probability=log,
        relative_error=error,
        asked=options,
    )
    context.publish(result)
    context.begin("Moving the bounds")
    stride = max(round(0.3 * math.sqrt(block.total / len(block.cells))), 1)
    moved = np.array(options.at_most or options.at_least)
    rows = []
    for done, shift in enumerate(
        range(-_CURVE_POINTS * stride, _CURVE_POINTS * stride + 1, stride)
    ):
        if moved.max() + shift >= 0:
            own = _each((moved + shift).tolist(), block, 0)
            found = rectangle(
                block, *((least, own) if options.at_most else (own, most)), context.check
            )
            rows.append(
                (shift + (moved[0] if len(moved) == 1 else 0), math.exp(found.log_probability))
            )
        context.advance(done / (2 * _CURVE_POINTS))
    side = "at_most" if options.at_most else "at_least"
    bound = moved[0] if len(moved) == 1 else None
    return replace(result, moved=side, bound=bound, rectangle=np.array(rows))


METHOD = Method(
    name="rectangle",
    label="Counts within bounds",
    description="The exact chance that every count of a block stays within its bounds.",
    options=RectangleOptions,
    run=_run,
    results=(RectangleResult,),
    expected_runs=lambda options, problem: 0,
    caveat="This is exact up to rounding, and does not involve the model.",
    runs_model=False,
)
