"""The one place that maps a result's type to its sentences, tables and plots."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from tailvine.analyses.registry import typed
from tailvine.report import methods
from tailvine.report.presentation import PRESENTATIONS, Presentation
from tailvine.results.result import Result
from tailvine.storage.project import Run


def presentation_of(result: Result, study: Mapping[str, Any], analysis: str) -> Presentation[Any]:
    """That of the result's own type, or else of the nearest type that it extends."""
    _load_methods()
    result = typed(result)
    kind = next(
        (PRESENTATIONS[own] for own in type(result).__mro__ if own in PRESENTATIONS), Presentation
    )
    return kind(result, study, analysis)


def present(run: Run) -> Presentation[Any]:
    """The presentation of a run, with the labels and the limit of the study as it then was."""
    return presentation_of(run.result, run.study, run.analysis)


@cache
def _load_methods() -> None:
    for module in iter_modules(methods.__path__):
        import_module(f"{methods.__name__}.{module.name}")
