"""How a method got there: beta by iteration, and a surrogate's error by degree."""

import numpy as np

from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown


class IterationsPlot(ResultPlot):
    needs = ("iterations",)

    def __init__(self) -> None:
        super().__init__("iterations")

    def draw(self, shown: Shown) -> None:
        table = shown.result.arrays["iterations"]
        self.begin("Model runs; a dot for each iteration", "Beta: the distance in standard space")
        for start in np.unique(table[:, 0]):
            _, runs, beta = table[table[:, 0] == start].T
            first = start == table[0, 0]
            ink = theme.colour("positive" if first else "stated")
            self.line(
                runs,
                beta,
                ink,
                "First start" if first else "Further starts" if start == table[-1, 0] else "",
            )
            self.dots(runs, beta, ink, 6)
        self.header, self.data = ("start", "runs", "beta"), table.tolist()


class DegreePlot(ResultPlot):
    needs = ("degree_errors",)

    def __init__(self) -> None:
        super().__init__("error by degree")

    def draw(self, shown: Shown) -> None:
        table = shown.result.arrays["degree_errors"]
        degrees, errors = table[:, 0], np.log10(np.maximum(table[:, 1], 1e-32))
        self.begin("Degree", "Leave-one-out error / variance", log_y=True)
        self.line(degrees, errors, theme.colour("positive"))
        self.dots(degrees, errors, theme.colour("positive"), 6)
        best = [int(np.argmin(errors))]
        self.dots(degrees[best], errors[best], theme.colour("worst"), 11, "Chosen")
        self.plot.getAxis("bottom").setTicks([[(degree, f"{degree:g}") for degree in degrees]])
        self.plot.setYRange(np.floor(errors.min()), np.ceil(errors.max() + 1e-9))
        self.header, self.data = ("degree", "error", "terms"), table.tolist()
