"""Worst-case dependence and reliability analysis with vine copulas.

The names in `__all__` are the library's whole public surface, and later releases keep them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tailvine.analyses.result import Progress, Result
    from tailvine.copulas.pair import PairCopula
    from tailvine.errors import InputError, TailvineError
    from tailvine.evidence.qualification import Qualification, verify
    from tailvine.evidence.replay import Replay, replay
    from tailvine.joint.ordered.copula import OrderedCopula
    from tailvine.marginals.marginal import Marginal
    from tailvine.measurements.fit import Fit
    from tailvine.measurements.fitting import fit
    from tailvine.measurements.measurements import Measurements
    from tailvine.report.writing import write_report
    from tailvine.storage.examples import load_example
    from tailvine.storage.model_runs import ModelRuns
    from tailvine.storage.opening import load_study, save_study
    from tailvine.storage.project import Project, Run
    from tailvine.storage.project_file import load_project, save_project
    from tailvine.storage.tables.reading import read_table
    from tailvine.study.running import run
    from tailvine.study.study import Study
    from tailvine.version import __version__
    from tailvine.vines.edge import Edge
    from tailvine.vines.structure import VineStructure
    from tailvine.vines.vine import Vine

__all__ = [
    "Edge",
    "Fit",
    "InputError",
    "Marginal",
    "Measurements",
    "ModelRuns",
    "OrderedCopula",
    "PairCopula",
    "Progress",
    "Project",
    "Qualification",
    "Replay",
    "Result",
    "Run",
    "Study",
    "TailvineError",
    "Vine",
    "VineStructure",
    "__version__",
    "fit",
    "load_example",
    "load_project",
    "load_study",
    "read_table",
    "replay",
    "run",
    "save_project",
    "save_study",
    "verify",
    "write_report",
]

# Each name is imported on first use, so that a worker process need not load the whole library.
_HOMES = {
    "Progress": "analyses.result",
    "Result": "analyses.result",
    "PairCopula": "copulas.pair",
    "InputError": "errors",
    "TailvineError": "errors",
    "Marginal": "marginals.marginal",
    "Fit": "measurements.fit",
    "fit": "measurements.fitting",
    "Measurements": "measurements.measurements",
    "load_example": "storage.examples",
    "ModelRuns": "storage.model_runs",
    "OrderedCopula": "joint.ordered.copula",
    "Qualification": "evidence.qualification",
    "verify": "evidence.qualification",
    "Replay": "evidence.replay",
    "replay": "evidence.replay",
    "write_report": "report.writing",
    "load_study": "storage.opening",
    "save_study": "storage.opening",
    "Project": "storage.project",
    "Run": "storage.project",
    "load_project": "storage.project_file",
    "save_project": "storage.project_file",
    "read_table": "storage.tables.reading",
    "run": "study.running",
    "Study": "study.study",
    "__version__": "version",
    "Edge": "vines.edge",
    "VineStructure": "vines.structure",
    "Vine": "vines.vine",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'tailvine' has no attribute {name!r}")
        return getattr(import_module(f"tailvine.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
