"""The `sorm` method."""

import math

from tailvine.analyses.method import Method
from tailvine.analyses.options.estimating import DesignPointOptions
from tailvine.errors import AnalysisError
from tailvine.estimators.design_points.first_order import (
    approximation,
    combined,
    find_design_points,
    first_order,
    tail_beyond,
)
from tailvine.estimators.design_points.search import usual_runs
from tailvine.estimators.design_points.second_order import curvatures, second_order
from tailvine.joint.nataf import StudentNataf
from tailvine.problem.context import Context
from tailvine.results.estimates import Exploration, FormResult, SormResult

# The first that applies is the estimate.
_FORMULAS = ("tvedt", "hohenbichler", "breitung")
_NOTABLE_SPREAD = 1.25


def _run(context: Context, options: DesignPointOptions) -> SormResult:
    state, findings = find_design_points(context, options.law(context.problem))
    context.begin("Measuring the curvatures")
    kappas = [curvatures(state, point, findings.side) for point in findings.points]
    each = [
        second_order(point.beta, own, tail_beyond(state, point.beta))
        for point, own in zip(findings.points, kappas, strict=True)
    ]
    # In a Student space only Breitung's formula is known.
    formulas = _FORMULAS[-1:] if isinstance(state.law, StudentNataf) else _FORMULAS
    totals = {name: combined(state, findings, [own[name] for own in each]) for name in formulas}
    valid = {name: value for name, value in totals.items() if not math.isnan(value)}
    if not valid:
        raise AnalysisError(
            "The limit state curves too strongly for any second-order formula. Use auto."
        )
    name, estimate = next(iter(valid.items()))
    warnings = []
    if len(valid) < len(totals) or max(valid.values()) > _NOTABLE_SPREAD * min(valid.values()):
        warnings.append(
            "The three formulas disagree, or not all apply: the limit state is strongly curved, "
            "and this probability may be far off."
        )
    by_formula = {key: valid.get(key) for key in reversed(_FORMULAS)}
    return SormResult(
        **approximation(state, findings, estimate, warnings).fields_of(FormResult),
        approximations={"form": first_order(state, findings), **by_formula},
        curvatures=tuple(map(tuple, kappas)),
        formula=name,
    )


METHOD = Method(
    name="sorm",
    label="SORM",
    description="FORM, corrected for the curvature of the limit state at each design point.",
    options=DesignPointOptions,
    run=_run,
    results=(SormResult, Exploration),
    expected_runs=lambda options, problem: usual_runs(problem) + len(problem.active_inputs) ** 2,
    blank_details={"beta": None},
    caveat="SORM treats the limit state as a paraboloid. Its error is unknown; check it by sampling.",
)
