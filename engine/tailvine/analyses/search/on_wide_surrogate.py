"""Runs a method that visits very many vines on one surrogate, if the model is costly."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.fields import Count
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.samples import Stream
from tailvine.analyses.search.stand_in import (
    MOST_RUNS,
    check_budget,
    true_outputs,
    usual_budget,
    wide_design,
)
from tailvine.analyses.surrogates.stand_in_fit import (
    POOR_FIT,
    StandIn,
    fit_stand_in,
    poor_fit_sentence,
)
from tailvine.errors import NoValueError
from tailvine.vines.sampling import generator

_REACH = 4.0
SurrogateRuns = Annotated[
    Count | None,
    Field(
        ge=1,
        le=MOST_RUNS,
        title="Surrogate runs",
        description="Spends this many runs on a polynomial that stands in for the model.",
        examples=["none for a formula; for a costly model, 300 or more"],
    ),
]


def surrogate_runs(options: Any, problem: Problem) -> int:
    return options.surrogate_runs or usual_budget(problem) or 0


def on_wide_surrogate(
    run: Callable[[Context, Any], Result], context: Context, options: Any
) -> Result:
    if not (budget := surrogate_runs(options, context.problem)):
        return run(context, options)
    check_budget(context.problem, budget)
    scores = wide_design(context.problem, budget, _REACH, generator(context.seed, Stream.SURROGATE))
    valid = np.isfinite(outputs := true_outputs(context, scores))
    if valid.sum() < 8:
        raise NoValueError
    context.begin("Fitting a surrogate")
    stand_in = fit_stand_in(context.problem, scores[:, valid], outputs[valid], context.check)
    marked = partial(_marked, context.problem, stand_in, outputs[valid], bool(valid.all()))
    with context.presenting(marked):
        result = run(context.apart(stand_in.problem), options)
    return marked(result)


def _marked(
    problem: Problem, stand_in: StandIn, outputs: Any, whole: bool, result: Result
) -> Result:
    fit, details = stand_in.expansion, dict(result.details)
    error, poor = float(np.sqrt(fit.error * np.var(outputs))), bool(fit.error > POOR_FIT)
    details["surrogate"] = {**stand_in.record(len(outputs)), "error": error, "errors": {}}
    sentence = result.summary
    if details.get("verdict") and (poor or not whole):
        details["verdict"], sentence = "undecided", sentence.rpartition("; ")[0] + "."
    warning = (
        f"These figures rest on a polynomial surrogate fitted to {len(outputs)} runs. Its leave-one-out error "
        f"is {wording.with_unit(wording.plain(error, 2), problem.unit)}; the intervals do not allow for that."
    )
    return replace(
        result,
        summary=f"On a surrogate: {sentence[0].lower()}{sentence[1:]}",
        details=details,
        warnings=(
            warning,
            *[poor_fit_sentence(fit.error)] * poor,
            *["It fills in the runs that had no value, which may be wrong."] * (not whole),
            *result.warnings,
        ),
    )
