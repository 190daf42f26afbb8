"""A project: a study, its measurements, the layout of its canvas, and the runs made so far."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
import scipy

from tailvine.measurements.fit import Fit
from tailvine.measurements.measurements import Measurements
from tailvine.numerics.frozen import frozen
from tailvine.results.result import Result
from tailvine.version import __version__


def current_versions() -> dict[str, str]:
    return {
        "tailvine": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "platform": f"{platform.system()} {platform.machine()}",
    }


@dataclass(frozen=True, kw_only=True)
class Run:
    """A result with what it came from: `study` is the study's data as it then was."""

    analysis: str
    study: Mapping[str, Any]
    result: Result
    seconds: float | None = None
    finished: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))
    versions: Mapping[str, str] = field(default_factory=current_versions)

    def __post_init__(self) -> None:
        object.__setattr__(self, "study", frozen(self.study))
        object.__setattr__(self, "versions", frozen(self.versions))


@dataclass(frozen=True)
class Project:
    """`study` is the data of a study, and may be unfinished. `runs` are oldest first.

    With a `fit`, the `measurements` are those of the fit.
    """

    study: Mapping[str, Any]
    runs: tuple[Run, ...] = ()
    layout: Mapping[str, Any] = field(default_factory=dict)
    measurements: Measurements | None = None
    fit: Fit | None = None

    def __post_init__(self) -> None:
        if self.fit is not None:
            object.__setattr__(self, "measurements", self.fit.measurements)
        object.__setattr__(self, "study", frozen(self.study))
        object.__setattr__(self, "runs", tuple(self.runs))
        object.__setattr__(self, "layout", frozen(self.layout))

    @property
    def latest_runs(self) -> dict[str, Run]:
        """The newest run of each analysis, by its name."""
        return {run.analysis: run for run in self.runs}

    @property
    def reported_runs(self) -> dict[str, Run]:
        """Of each analysis, the newest run that matches the study; if none does, the newest."""
        current = {run.analysis: run for run in self.runs if not self.changes_since(run)}
        return self.latest_runs | current

    def with_runs(self, *runs: Run) -> "Project":
        return replace(self, runs=(*self.runs, *runs))

    def changes_since(self, run: Run) -> list[str]:
        """The parts of the study that differ from the run's. If there are any, it is out of date."""
        then, now = _substance(run.study, run.analysis), _substance(self.study, run.analysis)
        changes = [part for part in now if now[part] != then[part]]
        # These versions lengthened an FMU's step in silence, so their figures may be wrong.
        was_released = run.versions.get("tailvine") in ("0.1.0", "0.2.0")
        return changes + ["stepping of FMUs"] * (
            was_released and "fmu" in run.study.get("model", {})
        )


def _substance(study: Mapping[str, Any], analysis: str) -> dict[str, Any]:
    """All that a result depends on: not titles, descriptions or other analyses."""

    def entries(section: str) -> list[Mapping[str, Any]]:
        listed = study.get(section)
        return [e for e in listed if isinstance(e, Mapping)] if isinstance(listed, tuple) else []

    return {
        "model": (study.get("model"), study.get("files") or None),
        "limit": study.get("limit"),
        "inputs": [{k: v for k, v in e.items() if k != "description"} for e in entries("inputs")]
        + entries("counts"),
        "dependence": entries("correlations") + entries("pairs"),
        "groups": [(e.get("inputs"), e.get("dependence", "unknown")) for e in entries("groups")],
        "analysis": [entry for entry in entries("analyses") if entry.get("name") == analysis],
    }
