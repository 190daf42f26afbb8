"""What the window, the report and the command line show of a result."""

from collections.abc import Iterable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from tailvine import wording
from tailvine.analyses.registry import METHODS
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.report.plot import Plot
from tailvine.report.table import Row, TextTable, in_unit
from tailvine.results.requirement import Limit
from tailvine.results.result import Result
from tailvine.results.searches import FoundVine
from tailvine.study.model import as_seen_by, chosen_output

Shown = TypeVar("Shown", bound=Result)

_ENDINGS = {
    "no_gain": "No further pair gave a significant gain.",
    "no_free_pair": "No pair was left to move.",
    "max_pairs": "The search reached its most pairs.",
    "target_cov": "The target CoV was reached.",
}
_MOST_FAILED = 5
PRESENTATIONS: dict[type, type["Presentation[Any]"]] = {}


class Banner(NamedTuple):
    """The conclusion above a summary. `tone` is good, bad or doubtful, and `notes` go below the summary."""

    title: str
    tone: str
    requirement: str
    notes: tuple[str, ...]


class Presentation(Generic[Shown]):
    """How a result is shown. A class in `report/methods` that names its type with `of` overrides this."""

    def __init_subclass__(cls, of: type[Result] | None = None) -> None:
        super().__init_subclass__()
        if of is not None:
            PRESENTATIONS[of] = cls

    def __init__(self, result: Shown, study: Mapping[str, Any], analysis: str) -> None:
        self.result, self.output = result, chosen_output(study, analysis)
        self.study = as_seen_by(study, analysis)
        self.names, self.unit = input_names(study), output_unit(self.study)
        limit = self.study.get("limit")
        self.limit = Limit(limit["failure"], float(limit["threshold"])) if limit else None

    def sentence(self, problem: Problem) -> str:
        """The summary of a fresh result. It is written once, and then stored with it."""
        return self.result.summary

    def banner(self) -> Banner | None:
        """Only where there is a conclusion."""
        return None

    def tables(self) -> Iterable[TextTable]:
        """The method's own."""
        return ()

    def plots(self) -> Iterable[Plot]:
        """The most informative first."""
        return ()

    def vines(self) -> dict[str, FoundVine]:
        """Those that it found, by name, the most readable first."""
        return {}

    @property
    def stop_reason(self) -> str:
        return ""

    @property
    def tone(self) -> str:
        """Good, bad or doubtful where it says how the design stands. Only a proof is good."""
        return ""

    @property
    def of_probability(self) -> bool:
        """Whether its figures are probabilities, which go on a log axis."""
        return self.limit is not None

    @property
    def warnings(self) -> list[str]:
        return [warning for warning in self.result.warnings if warning != self.result.summary]

    @property
    def output_label(self) -> str:
        return in_unit(self.study["model"].get("output") or "Output", self.unit)

    def quantile_label(self, level: float) -> str:
        return in_unit(wording.quantile_name(level).capitalize(), self.unit)

    def placed(self, figures: Any) -> Floats:
        """Where figures go on their axis."""
        values = np.array(figures, float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.of_probability else values

    def all_tables(self) -> list[TextTable]:
        """Those that have rows, and last the runs that had no value."""
        rows: list[Row] = [
            (
                ", ".join(
                    f"{name} {wording.plain(v, 7)}" for name, v in list(run.inputs.items())[:4]
                ),
                run.reason,
            )
            for run in (self.result.failed or ())[:_MOST_FAILED]
        ]
        count = wording.counted(self.result.failed_runs, "run")
        failed = TextTable(
            f"The first of {count} without a value; the store has their logs",
            ("Inputs", "Why"),
            rows,
        )
        return [table for table in (*self.tables(), failed) if table.rows]

    def closing_lines(self) -> list[str]:
        """How the run ended, what it cost, and what it does not show."""
        result, method = self.result, METHODS.get(self.result.method)
        cost = f"{wording.counted(result.model_runs, 'model run')}, seed {result.seed}."
        lines = [f"{_ENDINGS.get(self.stop_reason, '')} {cost}".strip()] * (
            not method or method.runs_model
        )
        # That a search found no crossing needs its caveat as much as a figure does.
        if method and (result.estimate is not None or (method.explores and result.status == "ok")):
            lines.append(method.caveat)
        return lines


def output_unit(study: Mapping[str, Any]) -> str:
    return study.get("model", {}).get("unit", "")


def input_names(study: Mapping[str, Any]) -> list[str]:
    return [entry["name"] for entry in study.get("inputs", ())]
