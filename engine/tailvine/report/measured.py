"""What a report says of a project's measurements, and of how far its study rests on them."""

from collections.abc import Iterator

from tailvine import wording
from tailvine.measurements.fit_use import following
from tailvine.storage.project import Project

_DEPENDENCE = {
    "vine": "The stated dependence includes the fitted vine.",
    "bounds": "The pairs are bounded by the 95 % intervals of their measured taus.",
    "": "The stated dependence departs from the fitted vine.",
}


def measurement_sentences(project: Project) -> Iterator[str]:
    if (table := project.measurements) is None:
        return
    source = f", from {table.source}" * bool(table.source)
    yield f"The project holds {len(table.values):,} rows of measurements of {wording.listed(table.names)}{source}."
    fitted, dependence = following(project.study, fit := project.fit)
    if fit is None or not fitted:
        yield from table.notes
        yield "The inputs above are not taken from a fit of them."
        return
    yield f"Taken from their fit: the distribution{'s' * (len(fitted) > 1)} of {wording.listed(fitted)}."
    if others := [name for name in table.names if name not in fitted]:
        yield f"The study departs from the fit for {wording.listed(others)}."
    if fit.edges:
        yield _DEPENDENCE[dependence]
    for warning in fit.warnings:
        yield f"On the fit: {warning}"
