"""The results of the methods that look over many joint laws. docs/command-line.md explains each key."""

from collections.abc import Mapping
from typing import Literal

from tailvine.joint.entries import Entry
from tailvine.numerics.arrays import Floats
from tailvine.results.certificate import Certificate
from tailvine.results.estimates import Indexed
from tailvine.results.records import Record, optional, plot_data, record, unstored
from tailvine.results.requirement import Conclusion, Grounds, Judged, conclude
from tailvine.results.result import Result
from tailvine.wording import Interval

Measure = Literal["quantile", "shortfall", "failure_probability"]
Matrix = tuple[tuple[float, ...], ...]


class OfWorstCase(str):
    """A warning that a worse case may exist. It says nothing of a search for the best."""


class OfBudget(OfWorstCase):
    """A warning that a larger budget would remove."""


class OfMaxPairs(OfWorstCase):
    """A warning that more pairs would remove."""


@record
class Estimated(Record):
    """A figure, and its 95 % interval or its bracket."""

    estimate: float
    interval: Interval | None


@record
class FoundVine(Record):
    """Its edges as `[[pairs]]` entries, the role of each, and the matrix of unconditional taus."""

    pairs: tuple[Entry, ...]
    pair_roles: tuple[str, ...]
    implied_tau: Matrix


@record
class SurrogateFit(Record):
    """The polynomial that a result rests on. `errors` were measured where each figure is decided."""

    runs_fitted: int
    degree: int
    terms: int
    loo_error: float
    error: float | None
    errors: Mapping[str, float]


@record
class Confirmation(Estimated):
    """The probability of a rare tail by `auto`, beside that which the search `expected`."""

    expected: float
    agrees: bool


@record
class Explored(Result, Indexed):
    """What the result of every search has."""

    measure: str
    surrogate: SurrogateFit | None = optional()
    confirmation: Confirmation | None = optional(when=lambda own: own.checked)
    checked: bool = unstored(False)


@record
class Pushed(Explored):
    """It pushed a quantile, the mean `beyond` one, or with no `quantile` the failure probability."""

    quantile: float | None
    worst: str
    allowed_probability: float | None = optional(when=lambda own: own.quantile is None)
    beyond: str | None = optional()


@record
class BestCase(Estimated):
    """What the same search found in the other direction."""

    pairs: tuple[Entry, ...]


@record
class SearchResult(Pushed, Judged):
    """The worst figure found, beside the `baseline` as stated."""

    strategy: str | None = optional()
    baseline: float
    baseline_interval: Interval | None
    pairs: tuple[Entry, ...]
    best: BestCase | None = optional()
    range: Interval | None = optional()


@record
class VineResult(SearchResult, FoundVine):
    """The worst figure that a vine was found to give, and the output's distribution under it."""

    stop_reason: str
    families: tuple[str, ...] | None = optional()
    stated_curve: Floats | None = plot_data()
    worst_curve: Floats | None = plot_data()


@record
class GreedyStep(Estimated):
    """The figure after one more pair, and how much worse that made it."""

    pair: Entry
    gain: float


@record
class GreedyResult(VineResult):
    """`candidates` has the best rough figure of every pair that each step tried."""

    steps: tuple[GreedyStep, ...]
    candidates: Floats | None = plot_data()


@record
class DenseResult(VineResult):
    """`greedy` is the figure that it started from."""

    greedy: float
    greedy_interval: Interval | None


@record
class GridResult(VineResult):
    """For each grid point: the tau of each of `grid_pairs`, and a rough figure."""

    grid_points: int
    grid_pairs: Floats = plot_data()
    grid_taus: Floats = plot_data()
    grid_values: Floats = plot_data()


def _is_concluded(own: "Answered") -> bool:
    return own.attained is not None


@record
class Answered(SearchResult):
    """The true worst case lies between the figure `attained` and that `proven`. Release 0.2.0 stored neither."""

    attained: float | None = optional()
    attained_interval: Interval | None = optional(when=_is_concluded)
    attained_when: str | None = optional()
    proven: float | None = optional(when=_is_concluded)
    proof: str | None = optional()
    rests_on: tuple[str, ...] | None = optional()
    certificate: Certificate | None = optional()
    conclusion: Conclusion | None = optional(when=_is_concluded)
    attained_grounds: Grounds = unstored(Grounds())
    proven_grounds: Grounds = unstored(Grounds())
    is_rearranged: bool = unstored(False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.attained_grounds.requirement:
            object.__setattr__(
                self, "conclusion", conclude(self.attained_grounds, self.proven_grounds)
            )


@record
class ArrangementResult(Answered):
    """Over all joint laws. Its `kind` says whether the figure is bracketed, or only attained."""

    kind: str
    arranged_inputs: tuple[str, ...]
    arrangement: Floats | None = plot_data()


@record
class Rung(Estimated, Judged):
    """One figure of a ladder: `stated`, `greedy`, `dense` or `any`."""

    rung: str
    pairs: tuple[Entry, ...] | None = optional()
    pair_roles: tuple[str, ...] | None = optional()
    implied_tau: Matrix | None = optional()
    kind: str | None = optional()
    best_estimate: float | None = optional(when=lambda own: own.both_ways)
    best_interval: Interval | None = optional(when=lambda own: own.both_ways)
    both_ways: bool = unstored(False)


@record
class LadderResult(GreedyResult, Answered):
    """Its own figure and pairs are those of the last rung that is a vine."""

    rungs: tuple[Rung, ...]
    arranged_inputs: tuple[str, ...] | None = optional()
    arrangement: Floats | None = plot_data()


@record
class SweepCurve(Record):
    """The quantile at each tau, for one family with its `rotations` for positive and negative tau."""

    family: str
    rotations: tuple[int, ...]
    taus: tuple[float, ...]
    estimates: tuple[float, ...]
    intervals: tuple[Interval | None, ...]


@record
class TauSweepResult(VineResult):
    """Its own figure is that of the worst point of the curves."""

    between: tuple[str, ...]
    curves: tuple[SweepCurve, ...]


@record
class WithinBound(Estimated):
    """The worst figure found with every free tau between minus and plus `bound`."""

    bound: float


@record
class BearableResult(Pushed, FoundVine):
    """Its estimate is a bound on tau. `curve_measure` is what the searches pushed."""

    curve_measure: str
    bounds: tuple[WithinBound, ...]
    finished: bool = unstored(True)
    may_cross: bool = unstored(False)


@record
class CompatibleCopula(Estimated):
    """The failure probability under one copula that agrees with what is known."""

    pair: Entry


@record
class SynthesisResult(Explored, Judged):
    """Its estimate is the largest probability, and `ratio` that over the smallest."""

    between: tuple[str, ...]
    range: Interval
    ratio: float
    class_: str | None
    compatible: tuple[CompatibleCopula, ...]
    synthesis: Floats = plot_data()
