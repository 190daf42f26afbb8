"""The `auto` method."""

from tailvine.analyses.method import Method
from tailvine.analyses.options.estimating import TargetOptions
from tailvine.estimators.auto import by_auto
from tailvine.problem.context import Context
from tailvine.results.estimates import AutoResult, Exploration


def _run(context: Context, options: TargetOptions) -> AutoResult:
    return by_auto(context, context.problem.law, options.target_cov, options.budget)


METHOD = Method(
    name="auto",
    label="Failure probability",
    description="Chooses and combines the other methods, looks for missed failure regions, and says what it did.",
    options=TargetOptions,
    run=_run,
    results=(AutoResult, Exploration),
    expected_runs=lambda options, problem: min(round(10 / options.target_cov**2), options.budget),
    caveat="This holds for the stated dependence. No sampling can rule out a narrow failure region that no run met.",
)
