"""Worst-case dependence and reliability analysis with vine copulas.

The names in `__all__` are the library's whole public surface, and later releases keep them.
"""

from tailvine.analyses.result import Progress, Result
from tailvine.copulas.pair import PairCopula
from tailvine.errors import InputError, TailvineError
from tailvine.marginals.marginal import Marginal
from tailvine.storage.examples import load_example
from tailvine.storage.opening import load_study, save_study
from tailvine.storage.project import Project, Run
from tailvine.storage.project_file import load_project, save_project
from tailvine.study.running import run
from tailvine.study.study import Study
from tailvine.version import __version__
from tailvine.vines.edge import Edge
from tailvine.vines.structure import VineStructure
from tailvine.vines.vine import Vine

__all__ = [
    "Edge",
    "InputError",
    "Marginal",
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
    "load_example",
    "load_project",
    "load_study",
    "run",
    "save_project",
    "save_study",
]
