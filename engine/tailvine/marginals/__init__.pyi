from .distribution import Distribution as Distribution, Form as Form
from .families import (
    DISTRIBUTIONS as DISTRIBUTIONS,
    PARAMETRIC_DISTRIBUTIONS as PARAMETRIC_DISTRIBUTIONS,
)
from .families.discrete import Discrete as Discrete
from .fitting.smoothing import smoothed as smoothed
from .forms import (
    build_distribution as build_distribution,
    closest_form as closest_form,
    forms_of as forms_of,
)
from .quantiles import MOST_QUANTILES as MOST_QUANTILES, checked_quantiles as checked_quantiles
from .sample import Sample as Sample
