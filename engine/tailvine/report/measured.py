"""What a report says of a project's measurements, and of how far its study rests on them."""

from collections.abc import Iterator, Mapping
from typing import Any

from tailvine.analyses import wording
from tailvine.measurements.fit import Fit
from tailvine.numerics.frozen import thawed
from tailvine.storage.project import Project


def measurement_sentences(project: Project) -> Iterator[str]:
    if (table := project.measurements) is None:
        return
    source = f", from {table.source}" * bool(table.source)
    yield f"The project holds {len(table.values):,} rows of measurements of {wording.listed(table.names)}{source}."
    study, fit = thawed(project.study), project.fit
    fitted = _fitted_inputs(study, fit) if fit else []
    if fit is None or not fitted:
        yield from table.notes
        yield "The inputs above are not taken from a fit of them."
        return
    yield f"Taken from their fit: the distribution{'s' * (len(fitted) > 1)} of {wording.listed(fitted)}."
    if others := [name for name in table.names if name not in fitted]:
        yield f"The study departs from the fit for {wording.listed(others)}."
    if fit.edges:
        yield _dependence_sentence(study, fit)
    for warning in fit.warnings:
        yield f"On the fit: {warning}"


def _fitted_inputs(study: Mapping[str, Any], fit: Fit) -> list[str]:
    """An input keeps its own unit, description and truncation when a fit is applied."""
    stated = {entry["name"]: entry for entry in study.get("inputs", ())}
    return [
        entry["name"]
        for entry in fit.inputs
        if all(
            stated.get(entry["name"], {}).get(key) == value
            for key, value in entry.items()
            if key not in ("unit", "description")
        )
    ]


def _dependence_sentence(study: Mapping[str, Any], fit: Fit) -> str:
    pairs = study.get("pairs", [])
    if all(pair in pairs for pair in fit.pairs):
        return "The stated dependence includes the fitted vine."
    if any("tau_bounds" in own for own in pairs) and all(own in pairs for own in fit.tau_bounds()):
        return "The pairs are bounded by the 95 % intervals of their measured taus."
    return "The stated dependence departs from the fitted vine."
