"""Runs a method that visits very many vines on one surrogate, fitted once to a wide design."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from tailvine import wording
from tailvine.errors import NoValueError
from tailvine.problem.context import Context
from tailvine.results.requirement import Doubt
from tailvine.results.searches import Explored, TauSweepResult
from tailvine.surrogates.first_runs import check_budget, true_outputs, wide_design
from tailvine.surrogates.in_inputs import POOR_FIT, fit_surrogate, poor_fit_sentence
from tailvine.vines.sampling import generator
from tailvine.worst_case.sampling.streams import Stream

Found = TypeVar("Found", bound=Explored)

_REACH = 4.0


def on_one_surrogate(context: Context, runs: int, method: Callable[[Context], Found]) -> Found:
    """With no `runs` to spend on a surrogate, the method runs on the model itself."""
    if not runs:
        return method(context)
    check_budget(problem := context.problem, runs)
    scores = wide_design(problem, runs, _REACH, generator(context.seed, Stream.SURROGATE))
    valid = np.isfinite(outputs := true_outputs(context, scores))
    if (count := int(valid.sum())) < 8:
        raise NoValueError
    context.begin("Fitting a surrogate")
    surrogate = fit_surrogate(problem, scores[:, valid], outputs[valid], context.check)
    missed = surrogate.expansion.error
    error, poor = float(np.sqrt(missed * np.var(outputs[valid]))), bool(missed > POOR_FIT)
    warnings = (
        f"These figures rest on a polynomial surrogate fitted to {count} runs. Its leave-one-out error "
        f"is {wording.with_unit(wording.plain(error, 2), problem.unit)}; the intervals do not allow for that.",
        *[poor_fit_sentence(missed)] * poor,
        *["It fills in the runs that had no value, which may be wrong."] * (count < runs),
    )

    def marked(result: Found) -> Found:
        if isinstance(result, TauSweepResult):
            grounds = result.grounds.doubting(Doubt.UNTRUSTED_SURROGATE, poor or count < runs)
            result = replace(result, grounds=grounds)
        return replace(result, surrogate=surrogate.described(count, error, {})).warning(*warnings)

    with context.presenting(marked):
        return marked(method(context.apart(surrogate.problem)))
