"""A result together with the study that it came from: all that a result's plots need."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tailvine import Result
from tailvine.analyses import wording
from tailvine.numerics.arrays import Floats
from tailvine.report.table import in_unit
from tailvine.report.text import input_names, output_unit
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame


class Shown(NamedTuple):
    result: Result
    study: Mapping[str, Any]

    @property
    def names(self) -> list[str]:
        return input_names(self.study)

    @property
    def output_label(self) -> str:
        return in_unit(self.study["model"].get("output") or "Output", output_unit(self.study))

    @property
    def threshold(self) -> float | None:
        return float(self.study["limit"]["threshold"]) if self.study.get("limit") else None

    @property
    def fails_high(self) -> bool:
        return (self.study.get("limit") or {}).get("failure") != "<="

    def quantile_label(self, level: float | None = None) -> str:
        name = wording.quantile_name(level or self.result.details["quantile"]).capitalize()
        return in_unit(name, output_unit(self.study))


class ResultPlot(PlotFrame):
    # It is shown for results that have one of these keys, among their details or their arrays.
    needs: tuple[str, ...] = ()

    def suits(self, shown: Shown) -> bool:
        details, arrays = shown.result.details, shown.result.arrays
        return any(key in details or len(arrays.get(key, ())) for key in self.needs)

    def draw(self, shown: Shown) -> None:
        raise NotImplementedError

    def limit_if_near(self, shown: Shown, values: Floats) -> None:
        """A far limit would flatten the picture, so it is left to the distribution plot."""
        low, high, limit = np.nanmin(values), np.nanmax(values), shown.threshold
        if limit is not None and 2 * low - high <= limit <= 2 * high - low:
            self.rule(limit, False, theme.colour("error"), "Limit")


def ends(intervals: Any) -> tuple[Floats, Floats]:
    """Lower and upper ends, NaN where there is no interval."""
    table = np.array([interval or (np.nan, np.nan) for interval in intervals], float).reshape(-1, 2)
    return table[:, 0], table[:, 1]
