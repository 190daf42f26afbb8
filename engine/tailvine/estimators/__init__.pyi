from .auto import by_auto as by_auto
from .curves import curve_levels as curve_levels
from .design_points.first_order import (
    approximation as approximation,
    combined as combined,
    find_design_points as find_design_points,
    first_order as first_order,
    named_points as named_points,
    tail_beyond as tail_beyond,
)
from .design_points.search import DesignPointSearch as DesignPointSearch, usual_runs as usual_runs
from .design_points.second_order import curvatures as curvatures, second_order as second_order
from .estimate import (
    Sampled as Sampled,
    either_outcome as either_outcome,
    sampled_probability as sampled_probability,
)
from .importance.cross_entropy import next_level as next_level
from .importance.mixture import Component as Component, Mixture as Mixture, around as around
from .importance.rounds import SamplingInRounds as SamplingInRounds
from .importance.weighted_sample import (
    DEEP_PART as DEEP_PART,
    HEAVY_SHARE as HEAVY_SHARE,
    WeightedSample as WeightedSample,
)
from .intervals import (
    TAIL as TAIL,
    binomial_ranks as binomial_ranks,
    proportion_interval as proportion_interval,
    quantile_rank as quantile_rank,
    rank_interval as rank_interval,
    standard_error as standard_error,
    student_factor as student_factor,
)
from .limit_state import LimitState as LimitState
from .monte_carlo.tally import Tally as Tally
from .subset_simulation import RAREST as RAREST, Levels as Levels
