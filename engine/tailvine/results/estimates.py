"""The results of the methods that work under one joint law."""

from collections.abc import Mapping

from tailvine.numerics.arrays import Floats
from tailvine.results.records import Record, optional, plot_data, record, unstored
from tailvine.results.result import Result
from tailvine.wording import Interval, reliability_index


@record
class Indexed(Record):
    """Beside an `estimate` that is a failure probability P, its `reliability_index`, -Phi^-1(P)."""

    estimate: float | None = None
    reliability_index: float | None = optional(when=lambda own: own.is_probability)

    @property
    def is_probability(self) -> bool:
        return getattr(self, "measure", None) == "failure_probability"

    def __post_init__(self) -> None:
        super().__post_init__()
        known = self.is_probability and self.estimate is not None and 0 < self.estimate < 1
        index = reliability_index(self.estimate or 0) if known else None
        object.__setattr__(self, "reliability_index", index)


@record
class Exploration(Result):
    """How far a method has come, while it has no estimate yet. Its `summary` says where it is."""

    exceedance: Floats | None = plot_data()
    level_points: Floats | None = plot_data("levels")
    iterations: Floats | None = plot_data()


@record
class DesignPointEntry(Record):
    """By input name: the value, the standard score, and the share of beta squared."""

    beta: float
    inputs: Mapping[str, float]
    standard: Mapping[str, float]
    importance: Mapping[str, float]


@record
class DesignPoints(Record):
    """The nearest first, with its `beta`, and the conditioning `order` of the inputs."""

    beta: float | None = optional(when=lambda own: own.design_points is not None)
    design_points: tuple[DesignPointEntry, ...] | None = optional()
    order: tuple[str, ...] | None = optional()


@record
class FormResult(Exploration, DesignPoints, Indexed):
    """`beta_range` is over other conditioning orders."""

    measure: str
    beta_range: Interval | None = optional()


@record
class SormResult(FormResult):
    """The probability by each formula, and the main curvatures at each design point."""

    approximations: Mapping[str, float | None]
    curvatures: tuple[tuple[float, ...], ...]
    formula: str = unstored("")


@record
class Unseen(Record):
    """The largest probability of a failure region that the runs miss once in 20 times or oftener."""

    flat_sided: float
    any_shape: float


@record
class SampledProbability(Exploration, Indexed):
    """`failure_range` is for runs without a value being all safe, and all failures."""

    measure: str = "failure_probability"
    cov: float
    stop_reason: str
    failure_range: Interval | None = optional()
    unseen: Unseen | None = optional()
    convergence: Floats | None = plot_data()
    sampled_runs: int = unstored(0)
    lost_runs: int = unstored(0)


@record
class ImportanceSamplingResult(SampledProbability, DesignPoints):
    """A probability sampled around its design points."""


@record
class Stage(Record):
    """One step of `auto`, the model runs that it took, and what came of it."""

    stage: str
    runs: int
    outcome: str


@record
class AutoResult(ImportanceSamplingResult):
    """It has no design points if it sampled plainly."""

    stages: tuple[Stage, ...]


@record
class LevelsResult(SampledProbability):
    """A probability reached through this many ever rarer `levels` of the output."""

    levels: int
    level_probability: float = unstored(1.0)


@record
class Quantile(Record):
    """The output below which the share `level` of the cases lies."""

    level: float
    estimate: float
    interval: Interval | None


@record
class Moments(Result, Indexed):
    """The output's mean, std and distribution. With a limit, the estimate is a probability."""

    measure: str | None = optional()
    mean: float
    std: float
    quantiles: tuple[Quantile, ...] | None = optional()
    stated_curve: Floats | None = plot_data()


@record
class MonteCarloResult(Moments):
    """`failures`, `cov` and `failure_range` are there with a limit."""

    stop_reason: str
    mean_interval: Interval | None
    std_interval: Interval | None
    failures: int | None = optional()
    cov: float | None = optional(when=lambda own: own.failures is not None)
    failure_range: Interval | None = optional()
    convergence: Floats | None = plot_data()


@record
class PceResult(Moments):
    """Of a polynomial chaos expansion. The shares of the variance are by input name."""

    degree: int
    terms: int
    loo_error: float
    sobol_first: Mapping[str, float] | None = optional()
    sobol_total: Mapping[str, float] | None = optional()
    shapley: Mapping[str, float] | None = optional()
    degree_errors: Floats | None = plot_data()
    samples: int = unstored(1)
