"""How the results of `form` and `sorm` are shown."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from tailvine import wording
from tailvine.problem.problem import Problem
from tailvine.report.methods.exploration import ExplorationPresentation
from tailvine.report.parts.standing import independence_note, joined, standing
from tailvine.report.table import Row, TextTable
from tailvine.results.estimates import DesignPoints, FormResult, SormResult

Approximation = TypeVar("Approximation", bound=FormResult)

_MOST_CURVATURES = 6


class FormPresentation(ExplorationPresentation[Approximation], of=FormResult):
    @property
    def label(self) -> str:
        return "FORM"

    def sentence(self, problem: Problem) -> str:
        if not (count := len(self.result.design_points or ())):
            return joined(
                "Failure is certain: no safe point was found.", independence_note(problem)
            )
        estimate = self.result.estimate
        point = f"The nearest of {count} design points" if count > 1 else "The design point"
        return joined(
            f"{self.label} puts the failure probability at {wording.number(estimate)} "
            f"(beta {wording.beta(estimate)}).",
            f"{point} lies at a distance of {self.result.beta:.3f}.",
            standing(problem, estimate, None),
            independence_note(problem),
        )

    def columns(self) -> dict[str, list[str]]:
        """Those that the table of design points has beside the usual ones."""
        if not self.result.beta_range:
            return {}
        return {
            "Distance under other conditioning orders": [
                "{:.3f} to {:.3f}".format(*self.result.beta_range)
            ]
        }

    def tables(self) -> Iterator[TextTable]:
        return design_point_tables(self.result, self.columns())


class SormPresentation(FormPresentation[SormResult], of=SormResult):
    @property
    def label(self) -> str:
        return f"SORM ({self.result.formula.capitalize()})"

    def columns(self) -> dict[str, list[str]]:
        largest = (
            sorted(sorted(own, key=abs)[-_MOST_CURVATURES:]) for own in self.result.curvatures
        )
        texts = [", ".join(f"{round(kappa, 3) + 0.0:g}" for kappa in own) for own in largest]
        return super().columns() | {"Largest curvatures": texts}

    def tables(self) -> Iterator[TextTable]:
        rows: list[Row] = [
            (
                "FORM" if name == "form" else name.capitalize(),
                "does not apply" if p is None else wording.number(p),
                "" if p is None else wording.beta(p),
            )
            for name, p in self.result.approximations.items()
        ]
        yield TextTable("By formula", ("Formula", "Failure probability", "Beta"), rows)
        yield from super().tables()


def design_point_tables(
    found: DesignPoints, more: Mapping[str, Sequence[str]]
) -> Iterator[TextTable]:
    """All design points, with `more` columns; then the nearest, input by input."""
    if not (points := found.design_points):
        return
    rows: list[Row] = [
        (
            str(index + 1),
            f"{point.beta:.3f}",
            max(point.importance, key=point.importance.__getitem__),
            *(column[index] if index < len(column) else "" for column in more.values()),
        )
        for index, point in enumerate(points)
    ]
    yield TextTable(
        "Design points", ("Design point", "Distance", "Most important input", *more), rows
    )
    values, scores, shares = points[0].inputs, points[0].standard, points[0].importance
    rows = [
        (
            name,
            wording.plain(values[name], 4),
            f"{round(scores[name], 2) + 0.0:.2f}",
            f"{shares[name]:.2f}",
        )
        for name in found.order or ()
    ]
    title = "The nearest design point; each score and importance is given the inputs above it"
    yield TextTable(title, ("Input", "Value", "Standard score", "Importance"), rows)
