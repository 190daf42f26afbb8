"""The chance that all counts stay within their bounds, as those bounds move."""

from tailvine_gui import theme
from tailvine_gui.plots.shown import ResultPlot, Shown


class RectanglePlot(ResultPlot):
    needs = ("rectangle",)

    def __init__(self) -> None:
        super().__init__("by bound")

    def draw(self, shown: Shown) -> None:
        details, table = shown.result.details, shown.result.arrays["rectangle"]
        side = "most" if details["moved"] == "at_most" else "least"
        label = (
            f"Added to each cell's {side}"
            if details["bound"] is None
            else f"The {side} for each count"
        )
        self.begin(label, "Chance that all counts are within their bounds")
        self.line(table[:, 0], table[:, 1], theme.colour("positive"))
        self.dots(table[:, 0], table[:, 1], theme.colour("positive"), 6)
        self.dots(
            [details["bound"] or 0],
            [shown.result.estimate or 0],
            theme.colour("worst"),
            12,
            "As asked",
        )
        self.header, self.data = (label, "probability"), table
