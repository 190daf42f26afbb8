"""A sampled failure probability, and the result that reports it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.intervals import NORMAL_FACTOR
from tailvine.analyses.reliability.limit_state import LimitState
from tailvine.analyses.result import Result
from tailvine.errors import AnalysisError, NoValueError
from tailvine.joint.law import JointLaw
from tailvine.joint.stated import caveats
from tailvine.numerics.arrays import Floats


class Estimate(NamedTuple):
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


def probability_result(
    state: LimitState,
    estimate: Estimate,
    stop_reason: str,
    warnings: Sequence[str],
    details: Mapping[str, Any],
    arrays: Mapping[str, Floats],
) -> Result:
    problem, interval = state.context.problem, (estimate.low, estimate.high)
    remarks = [*warnings, *caveats(problem.statements, problem.stated, problem.names)]
    if stop_reason == "budget" and estimate.probability:
        remarks.append("The budget ran out before the target CoV was confirmed.")
    if not estimate.probability:
        remarks.append("No failure was seen: the upper bound is the result, not the estimate 0.")
    return Result(
        summary=wording.probability_sentence(estimate.probability, interval, state.runs),
        estimate=estimate.probability,
        interval=interval,
        warnings=tuple(remarks),
        details={
            "measure": "failure_probability",
            "cov": estimate.cov,
            "stop_reason": stop_reason,
            **details,
        },
        arrays=arrays,
    )


def either_outcome(
    context: Context, law: JointLaw, budget: float, method: Callable[[LimitState], Result]
) -> Result:
    """Runs without a value count as safe. If there were any, a second pass counts them as
    failures, and its upper end becomes that of the interval."""
    safe = LimitState(context, law, budget, lost=np.inf)
    result = method(safe)
    if not safe.lost_runs or result.interval is None:
        return result
    if safe.lost_runs == safe.runs:
        raise NoValueError
    low, lost = result.interval[0], safe.lost_runs
    context.publish(
        replace(result, summary=wording.range_sentence((low, 1.0), lost), interval=(low, 1.0))
    )
    try:
        with context.working_on(context.problem, "Counting runs without a value as failures"):
            upper = method(LimitState(context, law, safe.runs_left, lost=-np.inf))
        most, high = (
            upper.estimate or 0.0,
            max(result.interval[1], (upper.interval or (0.0, 1.0))[1]),
        )
    except AnalysisError:
        most = high = 1.0
    least = result.estimate or 0.0
    return replace(
        result,
        summary=wording.range_sentence((low, high), safe.lost_runs),
        interval=(low, high),
        warnings=(
            "The estimate counts runs without a value as safe; the interval allows for any outcome.",
            *result.warnings,
        ),
        details={**result.details, "failure_range": [least, max(most, least)]},
    )
