"""A sampled failure probability, and the result that reports it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from tailvine.errors import AnalysisError, NoValueError
from tailvine.estimators.intervals import NORMAL_FACTOR
from tailvine.estimators.limit_state import LimitState
from tailvine.joint.law import JointLaw
from tailvine.joint.stated import caveats
from tailvine.problem.context import Context
from tailvine.results.estimates import SampledProbability

Sampled = TypeVar("Sampled", bound=SampledProbability)


class Estimate(NamedTuple):
    """A probability, its 95 % interval, and its coefficient of variation."""

    probability: float
    low: float
    high: float
    cov: float

    @classmethod
    def skewed(cls, probability: float, cov: float, factor: float = NORMAL_FACTOR) -> "Estimate":
        """With its interval on the log scale, as suits products of shares and sums of weights."""
        spread = math.exp(factor * math.sqrt(math.log1p(cov * cov)))
        return cls(
            min(probability, 1.0),
            min(probability / spread, 1.0),
            min(probability * spread, 1.0),
            cov,
        )


def sampled_probability(
    state: LimitState, estimate: Estimate, stop_reason: str, warnings: Sequence[str]
) -> SampledProbability:
    """With the warnings that every sampled probability may need, after the method's own."""
    problem = state.context.problem
    remarks = [*warnings, *caveats(problem.statements, problem.stated, problem.names)]
    if stop_reason == "budget" and estimate.probability:
        remarks.append("The budget ran out before the target CoV was confirmed.")
    if not estimate.probability:
        remarks.append("No failure was seen: the upper bound is the result, not the estimate 0.")
    return SampledProbability(
        estimate=estimate.probability,
        interval=(estimate.low, estimate.high),
        warnings=tuple(remarks),
        cov=estimate.cov,
        stop_reason=stop_reason,
        sampled_runs=state.runs,
    )


def either_outcome(
    context: Context, law: JointLaw, budget: float, method: Callable[[LimitState], Sampled]
) -> Sampled:
    """Runs without a value count as safe. If there were any, a second pass counts them as
    failures, and its upper end becomes that of the interval."""
    safe = LimitState(context, law, budget, lost=np.inf)
    result = method(safe)
    if not safe.lost_runs or result.interval is None:
        return result
    if safe.lost_runs == safe.runs:
        raise NoValueError
    low, high = result.interval
    context.publish(replace(result, interval=(low, 1.0), lost_runs=safe.lost_runs))
    try:
        with context.working_on(context.problem, "Counting runs without a value as failures"):
            upper = method(LimitState(context, law, safe.runs_left, lost=-np.inf))
        most, high = upper.estimate or 0.0, max(high, (upper.interval or (0.0, 1.0))[1])
    except AnalysisError:
        most = high = 1.0
    least = result.estimate or 0.0
    warning = (
        "The estimate counts runs without a value as safe; the interval allows for any outcome."
    )
    return replace(
        result,
        interval=(low, high),
        warnings=(warning, *result.warnings),
        failure_range=(least, max(most, least)),
        lost_runs=safe.lost_runs,
    )
