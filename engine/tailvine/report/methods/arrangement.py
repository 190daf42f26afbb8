"""How the result of the strategy `any` is shown."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.report.parts.search import SearchPresentation
from tailvine.report.plot import Axes, Plot
from tailvine.results.requirement import Grounds, judge
from tailvine.results.searches import ArrangementResult, Rung

_MOST_INPUTS, _PITCH = 6, 1.25
_FRAME = np.array([0, 1, 1 + 1j, 1j, 0, np.nan])


class ArrangementPresentation(SearchPresentation[ArrangementResult], of=ArrangementResult):
    def change(self, problem: Problem) -> str:
        return f"Under any dependence {self.movement()}{', or further' * (self.result.kind != 'bracket')}"

    def verdict_clause(self) -> str:
        if only_not_crossed(self.result.grounds, self.rungs()[-1]):
            return f"; no arrangement that was found crosses {self.limit_name}"
        return super().verdict_clause()

    def rungs(self) -> Sequence[Rung]:
        stated, own = super().rungs()
        return [stated, replace(own, kind=self.result.kind)]

    def own_plots(self) -> list[Plot]:
        return arrangement_plots(self.names, self.result.arranged_inputs, self.result.arrangement)


def only_not_crossed(grounds: Grounds, rung: Rung) -> bool:
    """Whether it is an attained figure that passes, which says nothing of other arrangements."""
    return rung.kind == "attained" and judge(grounds.requirement, (rung.estimate,) * 2) == "holds"


def arrangement_plots(
    names: list[str], arranged: Sequence[str] | None, scores: Floats | None
) -> list[Plot]:
    """Each input's rank against another's, in the cases that make the figure."""
    if scores is None:
        return []
    views = {f"Against {name}": name for name in arranged or names}
    return [Plot("Arrangement", partial(_draw, names, arranged or names, scores), views)]


def _draw(
    names: list[str], arranged: Sequence[str], scores: Floats, axes: Axes, first: str
) -> None:
    ranks = special.ndtr(scores)
    others = [name for name in arranged if name != first][:_MOST_INPUTS] or [first]
    across, labels = ranks[:, names.index(first)], []
    axes.begin(
        f"Rank of {first}, in the cases that make the figure",
        "Other inputs, each over the ranks shown",
    )
    frames = np.concatenate([_FRAME - 1j * _PITCH * i for i in range(len(others))])
    axes.line(across.min() + (np.ptp(across) or 1e-3) * frames.real, frames.imag, "frame")
    for index, name in enumerate(others):
        own = ranks[:, names.index(name)]
        axes.dots(
            across, (own - own.min()) / (np.ptp(own) or 1.0) - _PITCH * index, index, 3, alpha=170
        )
        labels.append(
            (
                0.5 - _PITCH * index,
                f"{name[:18]}\n{round(own.min(), 3):g} to {round(own.max(), 3):g}",
            )
        )
    axes.ticks(labels, vertical=True)
    axes.header, axes.data = [f"rank of {name}" for name in names], ranks
