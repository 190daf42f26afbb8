"""How the result of the strategy `any` is shown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.report.parts.conclusion import ConcludedPresentation
from tailvine.report.plot import Axes, Plot
from tailvine.report.table import TextTable
from tailvine.results.searches import ArrangementResult, Rung

_MOST_INPUTS, _PITCH = 6, 1.25
_FRAME = np.array([0, 1, 1 + 1j, 1j, 0, np.nan])


class ArrangementPresentation(ConcludedPresentation[ArrangementResult], of=ArrangementResult):
    def explanation(self) -> str:
        further = ", or further" * (self.result.kind != "bracket")
        crossed = f"; {self.limit_name} is crossed" if self.result.verdict == "crossed" else ""
        return f"{self.scope.capitalize()} {self.movement()}{further}{crossed}.{self.best_case()}"

    def tables(self) -> Iterator[TextTable]:
        yield from self.conclusion_tables()
        yield from self.proof_tables()
        yield from super().tables()

    def rungs(self) -> Sequence[Rung]:
        stated, own = super().rungs()
        return [stated, replace(own, kind=self.result.kind)]

    def own_plots(self) -> list[Plot]:
        return arrangement_plots(self.names, self.result.arranged_inputs, self.result.arrangement)


def arrangement_plots(
    names: list[str], arranged: Sequence[str] | None, scores: Floats | None
) -> list[Plot]:
    """The cases that make the figure, in normal scores: their ranks would all crowd at 0 or 1."""
    if scores is None:
        return []
    views = {f"Against {name}": name for name in arranged or names}
    return [Plot("Arrangement", partial(_draw, names, arranged or names, scores), views)]


def _draw(
    names: list[str], arranged: Sequence[str], scores: Floats, axes: Axes, first: str
) -> None:
    others = [name for name in arranged if name != first][:_MOST_INPUTS] or [first]
    across, labels = scores[:, names.index(first)], []
    axes.begin(
        f"Normal score of {first}, in the cases that make the figure",
        "Normal scores of the other inputs",
    )
    frames = np.concatenate([_FRAME - 1j * _PITCH * i for i in range(len(others))])
    axes.line(across.min() + (np.ptp(across) or 1e-3) * frames.real, frames.imag, "frame")
    for index, name in enumerate(others):
        own = scores[:, names.index(name)]
        axes.dots(
            across, (own - own.min()) / (np.ptp(own) or 1.0) - _PITCH * index, index, 3, alpha=170
        )
        labels.append(
            (
                0.5 - _PITCH * index,
                f"{name[:18]}\n{own.min():.1f} to {own.max():.1f}",
            )
        )
    axes.ticks(labels, vertical=True)
    axes.header, axes.data = [f"normal score of {name}" for name in names], scores
