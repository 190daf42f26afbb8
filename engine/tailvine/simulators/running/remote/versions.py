"""Names each difference between the software here and on a cluster.

The questions are functions of the standard library, which a machine can answer whatever else it has.
"""

import pkgutil
import platform
from collections.abc import Mapping, Sequence
from typing import Any

from tailvine.errors import AnalysisError

_QUESTIONS: dict[str, tuple[Any, ...]] = {
    "Tailvine": (pkgutil.resolve_name, "tailvine.version:__version__"),
    "Dask": (pkgutil.resolve_name, "distributed:__version__"),
    "Python": (platform.python_version,),
}


def check_greeting(packages: Mapping[str, str | None]) -> None:
    """By what a scheduler says of itself, since a client of another Dask may not even connect."""
    told = {"Dask": packages.get("distributed"), "Python": packages.get("python")}
    _compare({"The scheduler": {name: version for name, version in told.items() if version}})


def check_scheduler(client: Any) -> None:
    try:
        found = client.run_on_scheduler(*_QUESTIONS["Tailvine"])
    except ImportError:
        found = None
    _compare({"The scheduler": {"Tailvine": found}})


def check_workers(client: Any, addresses: Sequence[str]) -> None:
    found: dict[str, dict[str, str | None]] = {}
    for name, question in _QUESTIONS.items():
        answers = client.run(*question, workers=addresses, on_error="return")
        # A worker that has left meanwhile is no fault.
        addresses = [own for own, answer in answers.items() if not isinstance(answer, OSError)]
        for own in addresses:
            version = answers[own] if isinstance(answers[own], str) else None
            found.setdefault(f"The worker {own}", {})[name] = version
    _compare(found)


def _compare(machines: Mapping[str, Mapping[str, str | None]]) -> None:
    ours = {name: _release(name, ask(*words)) for name, (ask, *words) in _QUESTIONS.items()}
    faults = [
        f"{machine} has {'; '.join(differences)}."
        for machine, theirs in machines.items()
        if (
            differences := [
                f"{name} {_release(name, version)}, not {ours[name]}" if version else f"no {name}"
                for name, version in theirs.items()
                if not version or _release(name, version) != ours[name]
            ]
        )
    ]
    if faults:
        more = f" {len(faults)} workers differ in all." if len(faults) > 1 else ""
        raise AnalysisError(
            f"{faults[0]}{more} The scheduler and every worker need the versions that run here. With Python "
            f'{ours["Python"]}, install "tailvine[cluster]=={ours["Tailvine"]}" and "distributed=={ours["Dask"]}" '
            "there, and start them again."
        )


def _release(name: str, version: str) -> str:
    return ".".join(version.split(".")[:2]) if name == "Python" else version
