"""The figure against the step of a greedy search, with every candidate."""

import numpy as np
import pyqtgraph as pg

from tailvine_gui import theme
from tailvine_gui.plots.frame import stroke
from tailvine_gui.plots.shown import ResultPlot, Shown, ends


class StepsPlot(ResultPlot):
    needs = ("steps",)

    def __init__(self) -> None:
        super().__init__("search")

    def draw(self, shown: Shown) -> None:
        details, names = shown.result.details, shown.names
        steps = details["steps"]
        values = np.array([details["baseline"], *(step["estimate"] for step in steps)])
        low, high = ends([details["baseline_interval"], *(step["interval"] for step in steps)])
        tried = shown.result.arrays["candidates"]
        last = max(len(steps), int(tried[:, 0].max(initial=1)))
        added = ["", *(", ".join(step["pair"]["between"]) for step in steps)]
        named = max(map(len, added)) * (last + 1) < self.view.width() / 9
        x_label = "Step, and the pair that it added" if named else "Step"
        self.begin(x_label, shown.measure_label, log_y=shown.of_probability)
        placed = shown.placed(values)
        if np.isfinite(placed[0]):
            self.rule(placed[0], False, theme.colour("stated"), "As stated")

        pairs = [f"{names[int(first)]}, {names[int(second)]}" for first, second in tried[:, 1:3]]
        # Spread sideways by a fixed pattern, so that equal candidates do not hide each other.
        offsets = 0.36 * ((tried[:, 1] * 0.618 + tried[:, 2] * 0.382 * np.pi) % 1 - 0.5)
        # Candidates are ranked by a quantile, which has no place on the axis of a probability.
        if not shown.of_probability:
            faint = theme.colour("stated", 130)
            self.dots(tried[:, 0] + offsets, tried[:, 3], faint, 5, "Each pair's best", pairs)
        at, ink = np.arange(len(values)), theme.colour("worst")
        above, below = shown.placed(high) - placed, placed - shown.placed(low)
        bars = {"top": np.nan_to_num(above), "bottom": np.nan_to_num(below)}
        self.add(lambda: pg.ErrorBarItem(x=at, y=placed, beam=0.14, pen=stroke(ink, 1.5), **bars))
        self.line(at, placed, ink)
        self.dots(at, placed, ink, 8, "Chosen, 95 % interval")
        self.limit_if_near(shown, placed)

        added_labels = [*added, "no gain"] if details["stop_reason"] == "no_gain" else added
        stride = 1 + last // 16
        ticks = [
            (k, f"{k}\n{added_labels[k]}" if named and 0 < k < len(added_labels) else str(k))
            for k in range(0, last + 1, stride)
        ]
        self.plot.getAxis("bottom").setTicks([ticks])
        self.plot.getAxis("bottom").setHeight(56 if named else None)
        self.plot.setXRange(-0.4, max(last, 2) + 0.5, padding=0)
        self.header = ("step", "kind", "pair", details["measure"], "low", "high")
        self.data = [
            *zip(
                at.tolist(),
                ["stated", *["chosen"] * len(steps)],
                added,
                values.tolist(),
                low.tolist(),
                high.tolist(),
                strict=True,
            ),
            *(
                (int(row[0]), "candidate", pair, row[3], "", "")
                for row, pair in zip(tried.tolist(), pairs, strict=True)
            ),
        ]
