"""The `form` method."""

from tailvine.analyses.method import Method
from tailvine.analyses.options.estimating import DesignPointOptions
from tailvine.estimators.design_points.first_order import (
    approximation,
    find_design_points,
    first_order,
)
from tailvine.estimators.design_points.search import usual_runs
from tailvine.problem.context import Context
from tailvine.results.estimates import Exploration, FormResult


def _run(context: Context, options: DesignPointOptions) -> FormResult:
    state, findings = find_design_points(context, options.law(context.problem))
    return approximation(state, findings, first_order(state, findings))


METHOD = Method(
    name="form",
    label="FORM",
    description="The most likely way to fail, the reliability index beta, and which inputs drive it.",
    options=DesignPointOptions,
    run=_run,
    results=(FormResult, Exploration),
    expected_runs=lambda options, problem: usual_runs(problem),
    blank_details={"beta": None},
    caveat="FORM treats the limit state as flat. Its error is unknown and can be large; check it by sampling.",
)
