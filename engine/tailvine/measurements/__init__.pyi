from .applying import unused_columns as unused_columns
from .fit_use import following as following
from .fitting import Fitting as Fitting
from .measurements import beside as beside, renamed as renamed
from .options import FitOptions as FitOptions, PairPlace as PairPlace
from .records import place_entry as place_entry
