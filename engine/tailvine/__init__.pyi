from .copulas.pair import PairCopula as PairCopula
from .errors import InputError as InputError, TailvineError as TailvineError
from .evidence.qualification import Qualification as Qualification, verify as verify
from .evidence.replay import Replay as Replay, replay as replay
from .joint.ordered.copula import OrderedCopula as OrderedCopula
from .marginals.marginal import Marginal as Marginal
from .measurements.fit import Fit as Fit
from .measurements.fitting import fit as fit
from .measurements.measurements import Measurements as Measurements
from .report.writing import write_report as write_report
from .results.result import Progress as Progress, Result as Result
from .running import run as run
from .storage.examples import load_example as load_example
from .storage.model_runs import ModelRuns as ModelRuns
from .storage.opening import load_study as load_study, save_study as save_study
from .storage.project import Project as Project, Run as Run
from .storage.project_file import load_project as load_project, save_project as save_project
from .storage.tables.reading import read_table as read_table
from .study.study import Study as Study
from .version import __version__ as __version__
from .vines.edge import Edge as Edge
from .vines.structure import VineStructure as VineStructure
from .vines.vine import Vine as Vine
