from .calls.command_call import PRINTED as PRINTED
from .files import (
    bytes_of as bytes_of,
    checked_files as checked_files,
    checksum as checksum,
    place_of as place_of,
)
from .fmu_description import Description as Description, described as described
from .fmu_variables import Variable as Variable
from .model import SimulatorModel as SimulatorModel
from .python_source import (
    functions_in as functions_in,
    parameters as parameters,
    split_reference as split_reference,
)
from .readings import decoded as decoded, read_value as read_value, rule_at as rule_at
from .running.remote.address import read_address as read_address
from .running.store import Store as Store, StoredRuns as StoredRuns
from .running.trial import Tried as Tried, try_once as try_once
from .simulator import Simulator as Simulator
from .templates import USUAL_TOKEN as USUAL_TOKEN, Filler as Filler, searchable as searchable
