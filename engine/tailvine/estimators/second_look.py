"""Checks the estimate of subset simulation, whose levels see only where the output leads."""

from dataclasses import replace

from tailvine import wording
from tailvine.errors import AnalysisError
from tailvine.estimators.auto import after_levels
from tailvine.estimators.limit_state import LimitState
from tailvine.estimators.regions.survey import UNFINISHED
from tailvine.estimators.subset_simulation import Levels
from tailvine.results.estimates import LevelsResult

_TARGET_COV = 0.05
# The check may take as many runs as the levels did, and at least this many.
_LEAST_ALLOWED = 30_000
# This far outside the check's interval, the levels' estimate misleads, however wide its own is.
_FAR = 1.5
# Levels with a larger CoV than this give way sooner.
_ROUGH, _FAR_IF_ROUGH = 0.3, 1.2
_UNCHECKED = (
    "Too few runs were left to look for failure regions that the levels do not lead to, "
    "so this may be far too low."
)


def checked(state: LimitState, levels: Levels, result: LevelsResult) -> LevelsResult:
    """Where the check clearly differs, its estimate is the result, with a warning."""
    context = state.context
    try:
        with context.working_on(context.problem, "Checking the levels"):
            allowed = state.within(max(state.runs, _LEAST_ALLOWED))
            check = after_levels(allowed, levels, _TARGET_COV)
    except AnalysisError:
        return replace(result, sampled_runs=state.runs).warning(_UNCHECKED)
    assert result.interval and check.interval
    own, other = result.estimate or 0.0, check.estimate or 0.0
    (low, high), (other_low, other_high) = result.interval, check.interval
    result = replace(result, sampled_runs=state.runs, unseen=check.unseen)
    far = _FAR_IF_ROUGH if result.cov > _ROUGH else _FAR
    too_low = other_low > min(high, far * own)
    too_high = check.stop_reason == "target_cov" and other_high < max(low, own / far)
    if too_low or too_high:
        saw = f"gave {wording.number(own)}" if own else "met no failure"
        warning = (
            f"The levels {saw}, but a check found {'more' if too_low else 'less'}. The estimate "
            "is that of the check, which samples every failure region as auto does."
        )
        return replace(
            result,
            estimate=other,
            # Either may have missed something, so a higher figure is never thrown away.
            interval=(other_low, other_high if too_low else max(high, other_high)),
            cov=check.cov,
            stop_reason=result.stop_reason if own else check.stop_reason,
            warnings=(warning, *check.warnings),
            exceedance=check.exceedance,
            level_points=None,
        )
    if other and check.cov < result.cov:
        result = replace(result, interval=(min(low, other_low), max(high, other_high)))
    if check.stop_reason == "budget" and state.runs_left < 2:
        return result.warning(_UNCHECKED)
    return result.warning(*[UNFINISHED] * (UNFINISHED in check.warnings))
