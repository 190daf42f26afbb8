"""How far a study still follows a fit. The window and the report both ask here."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from tailvine.errors import InputError
from tailvine.measurements.fit import Fit
from tailvine.numerics.frozen import thawed


class Following(NamedTuple):
    """The inputs that have their fitted distribution, and whether the pairs are the fit's vine or its bounds."""

    inputs: list[str]
    dependence: Literal["vine", "bounds", ""]


def following(study: Mapping[str, Any], fit: Fit | None) -> Following:
    """A part follows the fit if applying the fit again would not change it."""
    if fit is None:
        return Following([], "")
    study = thawed(study)

    def stays(entry: Mapping[str, Any]) -> bool:
        with suppress(InputError):  # Its unit is not the column's.
            return (
                entry["name"] in fit.measurements.names
                and entry in fit.applied({"inputs": [entry]})["inputs"]
            )
        return False

    def has_pairs(tau_bounds: bool) -> bool:
        try:
            applied, pairs = fit.applied(study | {"inputs": []}, tau_bounds), study.get("pairs", [])
        except InputError:  # The fit contradicts the study's groups.
            return False
        return (
            applied.get("correlations", []) == study.get("correlations", [])
            and len(applied.get("pairs", [])) == len(pairs)
            and all(pair in pairs for pair in applied.get("pairs", []))
        )

    inputs = [entry["name"] for entry in study.get("inputs", ()) if stays(entry)]
    # Bounds take long to measure, so they are compared only where the study has some.
    bounded = any("tau_bounds" in pair for pair in study.get("pairs", ()))
    return Following(
        inputs, "vine" if has_pairs(False) else "bounds" if bounded and has_pairs(True) else ""
    )
