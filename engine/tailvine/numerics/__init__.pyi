from .arrays import Floats as Floats, floats as floats
from .frozen import thawed as thawed
from .ranks import Ranked as Ranked
from .scores import normal_log_density as normal_log_density
