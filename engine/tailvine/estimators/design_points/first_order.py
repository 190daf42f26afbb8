"""The first-order reliability method."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine import wording
from tailvine.errors import AnalysisError
from tailvine.estimators.design_points.half_spaces import own_shares
from tailvine.estimators.design_points.order_effect import betas_by_order
from tailvine.estimators.design_points.search import DesignPointSearch, Findings
from tailvine.estimators.intervals import proportion_interval
from tailvine.estimators.limit_state import LimitState
from tailvine.joint.law import JointLaw
from tailvine.joint.nataf import StudentNataf
from tailvine.joint.stated import caveats
from tailvine.problem.context import Context
from tailvine.results.estimates import DesignPointEntry, DesignPoints, FormResult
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
    """The probability of the half-space at this distance from the origin."""
    return float(special.ndtr(-state.law.score_of_distance(distance)))


def first_order(state: LimitState, findings: Findings) -> float:
    """FORM: the probability of the union of the half-spaces beyond the design points, Phi(-beta) for one."""
    return combined(state, findings, [tail_beyond(state, point.beta) for point in findings.points])


def find_design_points(context: Context, law: JointLaw) -> tuple[LimitState, Findings]:
    """It raises an AnalysisError where there are none to find."""
    if discrete := context.problem.discrete_names:
        raise AnalysisError(
            f"FORM and SORM need continuous inputs, and {wording.listed(discrete[:8])} "
            f"{'is' if len(discrete) == 1 else 'are'} discrete. Use auto, or another sampling method."
        )
    state = LimitState(context, law)
    findings = DesignPointSearch(state).run()
    if findings.obstacle:
        raise AnalysisError(findings.obstacle)
    return state, findings


def named_points(state: LimitState, findings: Findings) -> DesignPoints:
    """The design points in the inputs' own names and units."""
    names, entries = state.context.problem.names, []
    for point in findings.points:
        standard, importance = np.zeros((2, len(names)))
        standard[state.coordinates], importance[state.coordinates] = point.point, point.normal**2
        inputs = state.inputs(point.point[None])[:, 0]
        values, scores, shares = (
            dict(zip(names, own, strict=True)) for own in (inputs, standard, importance)
        )
        beta = findings.side * point.beta
        entries.append(
            DesignPointEntry(beta=beta, inputs=values, standard=scores, importance=shares)
        )
    return DesignPoints(
        beta=entries[0].beta if entries else None,
        design_points=tuple(entries),
        order=tuple(names[variable] for variable in state.law.order),
    )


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
    state: LimitState, findings: Findings, estimate: float, warnings: Sequence[str] = ()
) -> FormResult:
    """An estimate from design points, with its warnings. It raises if random points refute it."""
    _refute(state, estimate)
    points, remarks = named_points(state, findings), [*_warnings(state, findings), *warnings]
    beta_range = None
    if findings.points:
        betas = [
            findings.side * beta for beta in betas_by_order(state, findings.points[0]).values()
        ]
        low, high = beta_range = min(betas), max(betas)
        if special.log_ndtr(-low) - special.log_ndtr(-high) > np.log(_NOTABLE_FACTOR):
            remarks.append(
                f"The conditioning order matters: with others, beta runs from {low:.3f} to {high:.3f}. "
                "The true probability does not depend on it; importance sampling gives that."
            )
    return FormResult(
        **points.fields_of(DesignPoints),
        estimate=estimate,
        warnings=tuple(remarks),
        measure="failure_probability",
        beta_range=beta_range,
        iterations=findings.history,
    )
