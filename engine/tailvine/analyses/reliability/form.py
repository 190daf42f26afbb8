"""The first-order reliability method."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.intervals import proportion_interval
from tailvine.analyses.method import Method
from tailvine.analyses.reliability.design_points import DesignPointSearch, Findings, usual_runs
from tailvine.analyses.reliability.half_spaces import own_shares
from tailvine.analyses.reliability.limit_state import LimitState
from tailvine.analyses.reliability.options import DesignPointOptions
from tailvine.analyses.reliability.order_effect import betas_by_order
from tailvine.analyses.result import Result
from tailvine.errors import AnalysisError
from tailvine.joint.nataf import StudentNataf
from tailvine.joint.stated import caveats
from tailvine.vines.sampling import generator

# A change of order that moves the probability by this factor is worth a warning.
_NOTABLE_FACTOR = 1.1
_TESTABLE, _TEST_POINTS = 0.02, 400


def combined(state: LimitState, findings: Findings, probabilities: Sequence[float]) -> float:
    """The failure probability, from that of the region beyond each design point."""
    scores = np.array([state.law.score_of_distance(point.beta) for point in findings.points])
    beyond = min(float(own_shares(findings.points, scores) @ np.array(probabilities)), 1.0)
    return beyond if findings.side > 0 else 1 - beyond


def tail_beyond(state: LimitState, distance: float) -> float:
    return float(special.ndtr(-state.law.score_of_distance(distance)))


def first_order(state: LimitState, findings: Findings) -> float:
    return combined(state, findings, [tail_beyond(state, point.beta) for point in findings.points])


def find_design_points(
    context: Context, options: DesignPointOptions
) -> tuple[LimitState, Findings]:
    if discrete := context.problem.discrete_names:
        raise AnalysisError(
            f"FORM and SORM need continuous inputs, and {wording.listed(discrete[:8])} "
            f"{'is' if len(discrete) == 1 else 'are'} discrete. Use auto, or another sampling method."
        )
    state = LimitState(context, options.law(context.problem))
    findings = DesignPointSearch(state).run()
    if findings.obstacle:
        raise AnalysisError(findings.obstacle)
    return state, findings


def point_details(state: LimitState, findings: Findings) -> dict[str, Any]:
    """The keys that every method built on design points has."""
    names, entries = state.context.problem.names, []
    for point in findings.points:
        standard, importance = np.zeros((2, len(names)))
        standard[state.coordinates], importance[state.coordinates] = point.point, point.normal**2
        entries.append(
            {
                "beta": findings.side * point.beta,
                "inputs": dict(zip(names, state.inputs(point.point[None])[:, 0], strict=True)),
                "standard": dict(zip(names, standard, strict=True)),
                "importance": dict(zip(names, importance, strict=True)),
            }
        )
    return {
        "measure": "failure_probability",
        "beta": entries[0]["beta"] if entries else None,
        "design_points": entries,
        "order": [names[variable] for variable in state.law.order],
    }


def _warnings(state: LimitState, findings: Findings) -> list[str]:
    problem, warnings = state.context.problem, []
    if not findings.points:
        warnings.append(
            "Every point tried fails, out to 12 standard deviations, so there is no design point."
        )
    elif findings.side < 0:
        warnings.append("The median point already fails, so beta is negative.")
    if findings.unexplained:
        warnings.append(
            "Points beyond the limit were seen that no design point accounts for, so this "
            "probability may be far off. Check it with auto."
        )
    return warnings + caveats(problem.statements, problem.stated, problem.names)


def _refute(state: LimitState, estimate: float) -> None:
    """With many inputs, typical points lie far from the median one. A large probability is cheap to test."""
    if estimate < _TESTABLE or state.dimension < 3 or isinstance(state.law, StudentNataf):
        return
    margins = state.margin(
        generator(state.context.seed, 5).standard_normal((_TEST_POINTS, state.dimension))
    )
    hits = int(np.sum(margins <= 0))
    low, high = proportion_interval(hits, _TEST_POINTS, int(np.isnan(margins).sum()))
    if not low / 2 <= estimate <= 2 * high:
        raise AnalysisError(
            f"The approximation gives a probability of {wording.number(estimate)}, but {hits} of "
            f"{_TEST_POINTS} random points fail. It does not suit this model; use auto."
        )


def approximation(
    state: LimitState,
    findings: Findings,
    label: str,
    estimate: float,
    more: dict[str, Any],
    warnings: Sequence[str] = (),
) -> Result:
    _refute(state, estimate)
    details, remarks = (
        point_details(state, findings) | more,
        [*_warnings(state, findings), *warnings],
    )
    summary = "Failure is certain: no safe point was found."
    if findings.points:
        betas = {
            order: findings.side * beta
            for order, beta in betas_by_order(state, findings.points[0]).items()
        }
        low, high = details["beta_range"] = min(betas.values()), max(betas.values())
        if special.log_ndtr(-low) - special.log_ndtr(-high) > np.log(_NOTABLE_FACTOR):
            remarks.append(
                f"The conditioning order matters: with others, beta runs from {low:.3f} to {high:.3f}. "
                "The true probability does not depend on it; importance sampling gives that."
            )
        count = len(findings.points)
        several = f" at the nearest of {count} design points" if count > 1 else ""
        summary = (
            f"{label} puts the failure probability at {wording.number(estimate)}, "
            f"with beta {details['beta']:.3f}{several}."
        )
    return Result(
        summary=summary,
        estimate=estimate,
        warnings=tuple(remarks),
        details=details,
        arrays={"iterations": findings.history},
    )


def _run(context: Context, options: DesignPointOptions) -> Result:
    state, findings = find_design_points(context, options)
    return approximation(state, findings, "FORM", first_order(state, findings), {})


FORM = Method(
    name="form",
    label="FORM",
    description="The most likely way to fail, the reliability index beta, and which inputs drive it.",
    options=DesignPointOptions,
    run=_run,
    expected_runs=lambda options, problem: usual_runs(problem),
    blank_details={"beta": None},
    caveat="FORM treats the limit state as flat. Its error is unknown and can be large; check it by sampling.",
)
