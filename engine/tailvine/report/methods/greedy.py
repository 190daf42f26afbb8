"""How the results of the greedy and the dense strategy are shown."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from tailvine import wording
from tailvine.joint.entries import entry_family, entry_label
from tailvine.numerics.arrays import Floats
from tailvine.report.parts.explored import conditional_note, pairs_table, tau_text
from tailvine.report.parts.search import SearchPresentation
from tailvine.report.plot import Axes, Plot, ends
from tailvine.report.table import TextTable, in_unit, with_interval
from tailvine.results.searches import DenseResult, FoundVine, GreedyResult, Rung

Stepped = TypeVar("Stepped", bound=GreedyResult)


class GreedyPresentation(SearchPresentation[Stepped], of=GreedyResult):
    def tables(self) -> Iterator[TextTable]:
        yield self.steps_table()
        yield from super().tables()

    def steps_table(self) -> TextTable:
        rows, before, steps = [], self.result.baseline_interval, self.result.steps
        for rank, step in enumerate(steps, start=1):
            pair = step.pair
            gain = wording.number(step.gain, wording.rougher(before, step.interval))
            figure, before = with_interval(step.estimate, step.interval), step.interval
            rows.append(
                (str(rank), entry_label(pair), entry_family(pair), tau_text(pair), gain, *figure)
            )
        header = (
            "Step",
            "Pair",
            "Family",
            "Tau",
            in_unit("Gain", self.figure_unit),
            *self.figure_header,
        )
        return TextTable(
            f"Pairs in order of choice{conditional_note(own.pair for own in steps)}", header, rows
        )

    def pairs_table(self, vine: FoundVine) -> TextTable:
        return pairs_table(
            vine, "All pairs, tuned together", listed_above=self.stop_reason != "tuned"
        )

    def own_plots(self) -> Iterator[Plot]:
        if self.result.candidates is not None:
            yield Plot("Search", partial(self._draw_steps, self.result.candidates))

    def _draw_steps(self, tried: Floats, axes: Axes, view: str) -> None:
        result, steps, names = self.result, self.result.steps, self.names
        values = [result.baseline, *(step.estimate for step in steps)]
        low, high = ends([result.baseline_interval, *(step.interval for step in steps)])
        last = max(len(steps), int(tried[:, 0].max(initial=1)))
        added = ["", *(", ".join(step.pair["between"]) for step in steps)]
        named = max(map(len, added)) * (last + 1) < axes.width() / 9
        x_label = "Step, and the pair that it added" if named else "Step"
        axes.begin(x_label, self.figure_header[0], log_y=self.of_probability)
        at, placed = np.arange(len(values), dtype=float), self.placed(values)
        if np.isfinite(placed[0]):
            axes.rule(placed[0], False, "stated", "As stated")
        pairs = [f"{names[int(first)]}, {names[int(second)]}" for first, second in tried[:, 1:3]]
        # Candidates are ranked by a quantile, which has no place on the axis of a probability.
        if not self.of_probability:
            # Spread sideways by a fixed pattern, so that equal candidates do not hide each other.
            offsets = 0.36 * ((tried[:, 1] * 0.618 + tried[:, 2] * 0.382 * np.pi) % 1 - 0.5)
            axes.dots(
                tried[:, 0] + offsets, tried[:, 3], "stated", 5, "Each pair's best", pairs, 130
            )
        axes.error_bars(at, placed, (self.placed(low), self.placed(high)), True, "worst")
        axes.line(at, placed, "worst")
        axes.dots(at, placed, "worst", 8, "Chosen, 95 % interval")
        self.limit_if_near(axes, placed)
        labels = [*added, "no gain"] if result.stop_reason == "no_gain" else added
        shown = range(0, last + 1, 1 + last // 16)
        axes.ticks(
            (k, f"{k}\n{labels[k]}" if named and 0 < k < len(labels) else str(k)) for k in shown
        )
        axes.show_range(-0.4, max(last, 2) + 0.5, padding=0)
        kinds = ["stated", *["chosen"] * len(steps)]
        axes.header = ("step", "kind", "pair", result.measure, "low", "high")
        axes.data = [
            *zip(
                range(len(values)), kinds, added, values, low.tolist(), high.tolist(), strict=True
            ),
            *(
                (int(row[0]), "candidate", pair, row[3], "", "")
                for row, pair in zip(tried.tolist(), pairs, strict=True)
            ),
        ]


class DensePresentation(SearchPresentation[DenseResult], of=DenseResult):
    def rungs(self) -> Sequence[Rung]:
        stated, own = super().rungs()
        return [
            stated,
            Rung(rung="greedy", estimate=self.result.greedy, interval=self.result.greedy_interval),
            own,
        ]
