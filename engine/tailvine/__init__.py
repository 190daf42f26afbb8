"""Worst-case dependence and reliability analysis with vine copulas.

The names in `__all__` are the library's whole public surface, and later releases keep them.
"""

from tailvine.analyses.result import Progress, Result
from tailvine.copulas.pair import PairCopula
from tailvine.errors import InputError, TailvineError
from tailvine.marginals.marginal import Marginal
from tailvine.measurements.fit import Fit
from tailvine.measurements.fitting import fit
from tailvine.measurements.measurements import Measurements
from tailvine.storage.examples import load_example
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
    "PairCopula",
    "Progress",
    "Project",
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
    "run",
    "save_project",
    "save_study",
]
