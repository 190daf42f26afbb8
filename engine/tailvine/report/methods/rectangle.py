"""How the result of `rectangle` is shown."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from tailvine import wording
from tailvine.analyses.rectangle import RectangleResult
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.report.plot import Axes, Plot
from tailvine.report.presentation import Presentation


class RectanglePresentation(Presentation[RectangleResult], of=RectangleResult):
    def sentence(self, problem: Problem) -> str:
        log, error = self.result.log_probability, self.result.relative_error
        block = self.result.asked.block(problem)
        digits = int(np.clip(-math.log10(error or 1e-9), 1, 7))
        text = wording.plain(math.exp(log), digits)
        if -math.inf < log <= -690:
            text = f"about 1e{log / math.log(10):.0f}"
        elif text == "1" and error:
            text = f"1, to {digits} digits"
        return f"With a total of {block.total:,}, the chance that {self._event(len(block.cells))} is {text}."

    def plots(self) -> Iterator[Plot]:
        if self.result.rectangle is not None:
            yield Plot("By bound", partial(self._draw, self.result.rectangle))

    def _event(self, cells: int) -> str:
        most, least = self.result.asked.at_most, self.result.asked.at_least
        if max(len(most), len(least)) > 1:
            return f"each of the {cells:,} counts is within its bounds"
        if most and least:
            return f"each of the {cells:,} counts is from {least[0]:,} to {most[0]:,}"
        side = f"above {most[0]:,}" if most else f"below {least[0]:,}"
        return f"none of the {cells:,} counts is {side}"

    def _draw(self, table: Floats, axes: Axes, view: str) -> None:
        side, bound = "most" if self.result.moved == "at_most" else "least", self.result.bound
        label = f"Added to each cell's {side}" if bound is None else f"The {side} for each count"
        axes.begin(label, "Chance that all counts are within their bounds")
        axes.line(table[:, 0], table[:, 1], "positive")
        axes.dots(table[:, 0], table[:, 1], "positive", 6)
        axes.dots([bound or 0], [self.result.estimate or 0], "worst", 12, "As asked")
        axes.header, axes.data = (label, "probability"), table
