"""How the result of `tau_sweep` is shown."""

from collections.abc import Iterator

import numpy as np

from tailvine.copulas.families import FAMILIES
from tailvine.problem.problem import Problem
from tailvine.report.parts.explored import tau_text
from tailvine.report.parts.search import SearchPresentation
from tailvine.report.parts.standing import independence_note, joined
from tailvine.report.plot import Axes, Plot, ends
from tailvine.report.table import TextTable, with_interval
from tailvine.results.searches import SweepCurve, TauSweepResult


class TauSweepPresentation(SearchPresentation[TauSweepResult], of=TauSweepResult):
    def sentence(self, problem: Problem) -> str:
        first, second = sorted(map(problem.names.index, self.result.between))
        return joined(super().sentence(problem), independence_note(problem, (first, second)))

    def tables(self) -> Iterator[TextTable]:
        pick, rows = min if self.result.worst == "lowest" else max, []
        for curve in self.result.curves:
            if curve.taus:
                at = curve.estimates.index(pick(curve.estimates))
                figure = with_interval(curve.estimates[at], curve.intervals[at])
                rows.append((_label(curve), tau_text({"tau": curve.taus[at]}), *figure))
        yield TextTable(
            "The worst point of each curve", ("Family", "Tau", *self.figure_header), rows
        )
        yield from super().tables()

    def own_plots(self) -> Iterator[Plot]:
        yield Plot("Tau sweep", self._draw)

    def _draw(self, axes: Axes, view: str) -> None:
        result, rows = self.result, []
        axes.begin(f"Kendall's tau of {' and '.join(result.between)}", self.figure_header[0])
        families = list(dict.fromkeys(curve.family for curve in result.curves))
        for curve in result.curves:
            ink, (low, high) = families.index(curve.family), ends(curve.intervals)
            axes.band(curve.taus, low, high, ink)
            axes.line(
                curve.taus,
                curve.estimates,
                ink,
                _label(curve),
                "dash" if 180 in curve.rotations else "solid",
            )
            points = zip(curve.taus, curve.estimates, low.tolist(), high.tolist(), strict=True)
            rows += [(_label(curve), *point) for point in points]
        axes.rule(result.baseline, False, "stated", "As stated", "dot")
        self.limit_if_near(axes, np.array([result.baseline, *(row[2] for row in rows)]))
        axes.header, axes.data = ("family", "tau", "quantile", "low", "high"), rows


def _label(curve: SweepCurve) -> str:
    """With the rotations for positive and for negative tau, where the family needs them."""
    family, (positive, negative) = FAMILIES[curve.family], curve.rotations
    return family.label if family.radially_symmetric else f"{family.label} {positive}°/{negative}°"
