"""The strategy `any`: the worst over all joint laws with these marginals."""

import numpy as np

from tailvine.analyses.result import Result
from tailvine.analyses.search.arrangement.found import Arranged
from tailvine.analyses.search.arrangement.rearranging import Terms
from tailvine.analyses.search.arrangement.swapping import Swapping
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.telling import told
from tailvine.analyses.search.verdict import limit_warnings, verdict
from tailvine.errors import AnalysisError

_MOST_ROWS_KEPT = 1500
_ATTAINED = (
    "Under any dependence, the figure is one that an arrangement attains. Others may go further: only "
    "a sum, or a product of factors that keep their sign, in one input each, can be bracketed."
)
_OUTER_BOUND = (
    "Under any dependence, the figure is an outer bound that ignores the orders too. The worst that keeps "
    "them may be milder, so no arrangement is given."
)


def any_dependence(setting: Setting, stated: Figure, rival: Figure) -> Result:
    """`rival` is the worst that a vine is known to attain; no result is milder than that."""
    problem, objective = setting.context.problem, setting.objective
    setting.context.begin("Rearranging the inputs")
    if problem.in_blocks.intersection(problem.active_inputs):
        raise AnalysisError("Rearranging the inputs would break the total of their counts.")
    found = (
        _arranged(setting)
        if problem.active_inputs
        else Arranged(stated.estimate, None, np.zeros((problem.dimension, 1)))
    )
    warnings = [
        *limit_warnings(problem.limit, objective),
        found.remark or _ATTAINED * (found.bracket is None),
    ]
    if problem.statements:
        warnings.insert(0, "Under any dependence, the stated pairs and bounds are ignored.")
    if problem.orders:
        warnings.append(_OUTER_BOUND)
    if setting.is_worse(rival, rival._replace(estimate=found.estimate)):
        ends = (*(found.bracket or ()), rival.estimate)
        found = found._replace(
            estimate=rival.estimate, bracket=found.bracket and (min(ends), max(ends))
        )
        if found.bracket is None:
            warnings.append(
                "No arrangement went as far as a vine did, so the figure under any dependence is the vine's."
            )
    judgement = verdict(problem.limit, objective, found.bracket or (found.estimate,) * 2)
    rows = found.scores.T[:: -(-found.scores.shape[1] // _MOST_ROWS_KEPT)]
    result = Result(
        summary="",
        estimate=found.estimate,
        interval=found.bracket,
        warnings=tuple(filter(None, warnings)),
        details={
            **setting.common_details(stated),
            "strategy": "any",
            "kind": "attained" if found.bracket is None else "bracket",
            # An arrangement that passes shows nothing of those that were not tried.
            "verdict": "undecided"
            if (judgement == "holds" and found.bracket is None)
            or (judgement == "crossed" and problem.orders)
            else judgement,
            "pairs": [],
            "arranged_inputs": [
                problem.names[v] for v in setting.pilot.order if v in problem.active_inputs
            ],
        },
        arrays={} if problem.orders else {"arrangement": rows},
    )
    return told(problem, objective, result)


def _arranged(setting: Setting) -> Arranged:
    context, problem = setting.context, setting.context.problem
    separation = problem.model.separation(frozenset(problem.active_inputs))
    if separation is not None:
        # Its terms are tried far out in the tails, where a run without a value matters to nothing.
        failed = context.failed_runs
        terms = Terms(context, setting.objective, separation, setting.effort.runs_left / 2)
        context.failed_runs = failed
        if terms.usable and (found := terms.worst()):
            return found
    if problem.orders:
        raise AnalysisError(
            "Rearranging the inputs would break their order, and gives this model no outer bound."
        )
    return Swapping(context, setting.objective, setting.effort.runs_left).worst()
