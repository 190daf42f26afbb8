"""How many runs a surrogate gets, and where the first of them are made."""

import numpy as np

from tailvine import wording
from tailvine.errors import AnalysisError
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.vines.edge import Edge
from tailvine.vines.sampling import standard_scores

MOST_RUNS = 3000


def usual_budget(problem: Problem) -> int | None:
    """None for a model that is cheap enough to need no surrogate."""
    return (
        min(max(300, 25 * len(problem.active_inputs)), MOST_RUNS)
        if problem.model.is_costly
        else None
    )


def check_budget(problem: Problem, budget: int) -> None:
    """Raises an AnalysisError if no surrogate can be fitted to so few runs."""
    if not problem.active_inputs:
        raise AnalysisError("No input that varies enters the model, so nothing is uncertain.")
    if budget < (least := 8 * len(problem.active_inputs) + 30):
        raise AnalysisError(
            f"A budget of {wording.counted(budget, 'run')} is too small even for a surrogate. "
            f"Allow at least {least:,}."
        )


def wide_design(problem: Problem, count: int, reach: float, rng: np.random.Generator) -> Floats:
    """As stated, with half of the points spread wider: a worse dependence reaches further out."""
    standard = standard_scores(problem.dimension, count, "latin_hypercube", rng)
    scores = np.array(problem.law.scores(standard))
    in_order = JointLaw(
        problem.marginals, [Edge(*s[:2], s.copula) for s in problem.orders if s.copula]
    )
    scores[:, ::2] = in_order.scores(standard[:, ::2] * max(1.3, reach / 2.2))
    return scores


def true_outputs(context: Context, scores: Floats) -> Floats:
    """Of the model itself, at normal scores with a row for each input."""
    context.begin("Running the model")
    marginals = context.problem.marginals
    return context.evaluate([m.from_score(z) for m, z in zip(marginals, scores, strict=True)])
