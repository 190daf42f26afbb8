"""A result together with the study that it came from: all that a result's plots need."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from tailvine import Result, Run
from tailvine.analyses import wording
from tailvine.numerics.arrays import Floats
from tailvine.report.search_tables import measure_label, searched_measure
from tailvine.report.table import in_unit
from tailvine.report.text import input_names, output_unit
from tailvine.study.model import as_seen_by, chosen_output
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame


class Shown(NamedTuple):
    result: Result
    study: Mapping[str, Any]
    # The output that its analysis chose, if any.
    line: str = ""

    @classmethod
    def of(cls, run: Run) -> "Shown":
        return cls(
            run.result, as_seen_by(run.study, run.analysis), chosen_output(run.study, run.analysis)
        )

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

    def quantile_label(self, level: float) -> str:
        return in_unit(wording.quantile_name(level).capitalize(), output_unit(self.study))

    @property
    def measure_label(self) -> str:
        """Of the figure that a search pushes."""
        return measure_label(self.result, output_unit(self.study))

    @property
    def of_probability(self) -> bool:
        return searched_measure(self.result) == "failure_probability"

    @property
    def figure_limit(self) -> float | None:
        return (
            self.result.details.get("allowed_probability")
            if self.of_probability
            else self.threshold
        )

    def placed(self, figures: Any) -> Floats:
        """Where a search's figures go on their axis, which for probabilities is a log axis."""
        values = np.array(figures, float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.of_probability else values


class ResultPlot(PlotFrame):
    # It is shown for results that have one of these keys, among their details or their arrays.
    needs: tuple[str, ...] = ()

    @classmethod
    def suits(cls, shown: Shown) -> bool:
        details, arrays = shown.result.details, shown.result.arrays
        return any(key in details or len(arrays.get(key, ())) for key in cls.needs)

    def draw(self, shown: Shown) -> None:
        raise NotImplementedError

    def limit_if_near(self, shown: Shown, values: Floats) -> None:
        """A far limit would flatten the picture, so it is left to the distribution plot."""
        if shown.figure_limit is None or not np.isfinite(values).any():
            return
        low, high, limit = (
            np.nanmin(values),
            np.nanmax(values),
            float(shown.placed(shown.figure_limit)),
        )
        if 2 * low - high <= limit <= 2 * high - low:
            self.rule(limit, False, theme.colour("error"), "Limit")


class PlotKind(Protocol):
    """A subclass of `ResultPlot`."""

    def __call__(self) -> ResultPlot: ...

    def suits(self, shown: Shown) -> bool: ...


def ends(intervals: Any) -> tuple[Floats, Floats]:
    """Lower and upper ends, NaN where there is no interval."""
    table = np.array([interval or (np.nan, np.nan) for interval in intervals], float).reshape(-1, 2)
    return table[:, 0], table[:, 1]
