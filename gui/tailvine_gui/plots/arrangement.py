"""The arrangement that attains the worst under any dependence: each input's rank against another's."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from scipy import special

from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown
from tailvine_gui.widgets.fields import Choice

_MOST_INPUTS, _PITCH = 6, 1.25
_FRAME = np.array([0, 1, 1 + 1j, 1j, 0, np.nan])


class ArrangementPlot(ResultPlot):
    needs = ("arrangement",)

    def __init__(self) -> None:
        self.against = Choice("input on the horizontal axis")
        self.against.setMinimumContentsLength(14)
        super().__init__("arrangement", self.against)
        self._shown: Shown | None = None
        self.against.edited.connect(self._redraw)

    def draw(self, shown: Shown) -> None:
        self._shown, names = shown, shown.result.details["arranged_inputs"] or shown.names
        self.against.offer((f"Against {name}", name) for name in names)
        ranks = special.ndtr(shown.result.arrays["arrangement"])
        first = self.against.value
        others = [name for name in names if name != first][:_MOST_INPUTS] or [first]
        across = ranks[:, shown.names.index(first)]
        self.begin(
            f"Rank of {first}, in the cases that make the figure",
            "Other inputs, each over the ranks shown",
        )
        left, width = across.min(), np.ptp(across) or 1e-3
        frames = np.concatenate([_FRAME - 1j * _PITCH * i for i in range(len(others))])
        pen = theme.tint(theme.foreground(), 0.25)
        self.add(
            partial(
                pg.PlotCurveItem, left + width * frames.real, frames.imag, pen=pen, connect="finite"
            )
        )
        labels = []
        for index, name in enumerate(others):
            own = ranks[:, shown.names.index(name)]
            heights = (own - own.min()) / (np.ptp(own) or 1.0) - _PITCH * index
            self.dots(across, heights, theme.colour(theme.SERIES[index], 170), 3)
            labels.append(f"{name[:18]}\n{_rank(own.min())} to {_rank(own.max())}")
        self.name_rows(0.5 - _PITCH * np.arange(len(others)), labels)
        self.header, self.data = [f"rank of {name}" for name in shown.names], ranks

    def _redraw(self) -> None:
        if self._shown is not None:
            self.draw(self._shown)


def _rank(rank: float) -> str:
    return f"{round(rank, 3):g}"
