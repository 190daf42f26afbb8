from .formula import formula_inputs as formula_inputs
from .functions import CONSTANTS as CONSTANTS, FUNCTIONS as FUNCTIONS
from .tokens import FormulaError as FormulaError, scan as scan
