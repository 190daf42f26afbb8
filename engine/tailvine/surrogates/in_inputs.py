"""A sparse polynomial in the inputs, written as a formula so that a search can run on it.

It is a function of the inputs alone, so it holds under every dependence.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tailvine import wording
from tailvine.marginals.marginal import Marginal
from tailvine.models.formula import Formula
from tailvine.numerics.arrays import Floats
from tailvine.numerics.threads import one_blas_thread
from tailvine.problem.problem import SCORE, Problem
from tailvine.results.searches import SurrogateFit
from tailvine.surrogates.expansion import Expansion, fit_by_degree
from tailvine.surrogates.polynomials import Basis, recurrence_step

# With a leave-one-out error above this share of the variance, a surrogate decides nothing.
POOR_FIT = 0.01
_HIGHEST_DEGREE = 8
# A search evaluates it some hundred million times.
_MOST_TERMS = 45
_RANK = Marginal("uniform", lower=-1, upper=1)


class PolynomialSurrogate(NamedTuple):
    """`problem` has the same dependence, and takes the same normal scores to about the same output."""

    problem: Problem
    expansion: Expansion

    def described(
        self, runs: int, error: float | None, errors: Mapping[str, float]
    ) -> SurrogateFit:
        """For a result: how it was fitted, and the errors that were measured."""
        fit = self.expansion
        return SurrogateFit(
            runs_fitted=runs,
            degree=fit.degree,
            terms=len(fit.terms),
            loo_error=fit.error,
            error=error,
            errors=errors,
        )

    def outputs(self, scores: Floats) -> Floats:
        """At normal scores, with a row for each input."""
        return self.problem.model.evaluate(
            [m.from_score(z) for m, z in zip(self.problem.marginals, scores, strict=True)]
        )


def poor_fit_sentence(error: float) -> str:
    return (
        f"The surrogate is poor: it misses {wording.percent(min(error, 1), 2)} of the variance of its runs. "
        "Take its figures as hints, and allow more runs."
    )


def fit_surrogate(
    problem: Problem, scores: Floats, outputs: Floats, pause: Callable[[], None]
) -> PolynomialSurrogate:
    """In the inputs' values or in their scores, whichever has the lower leave-one-out error."""
    active, marginals = problem.active_inputs, problem.marginals
    problem = replace(problem, takes_scores=True)
    quartiles = np.array([marginals[i].quantile([0.25, 0.5, 0.75]) for i in active])
    centres, spreads = quartiles[:, 1], (quartiles[:, 2] - quartiles[:, 0]) / 1.349
    spreads = np.array(
        [own or marginals[i].moments()[1] for i, own in zip(active, spreads, strict=True)]
    )
    values = np.array([marginals[i].from_score(scores[i]) for i in active])
    bounded = [bool(np.isfinite(marginals[i].support).all()) for i in active]
    names = [f"x{i}" for i in range(problem.dimension)]
    text, by_value = polynomial_in_values(
        [names[i] for i in active], values, outputs, centres, spreads, pause, _MOST_TERMS
    )
    by_score = _best(Basis(bounded), scores[active], outputs, pause, _MOST_TERMS)
    if by_value.error <= by_score.error:
        return PolynomialSurrogate(replace(problem, model=Formula(text, names)), by_value)
    ranked = {i for i, own in zip(active, bounded, strict=True) if own}
    standard = tuple(
        m if m.is_constant else _RANK if i in ranked else SCORE for i, m in enumerate(marginals)
    )
    text = _formula(by_score, [f"x{i}" for i in active])
    return PolynomialSurrogate(
        replace(problem, marginals=standard, model=Formula(text, names)), by_score
    )


@one_blas_thread()
def polynomial_in_values(
    names: Sequence[str],
    values: Floats,
    outputs: Floats,
    centres: Floats,
    spreads: Floats,
    pause: Callable[[], None],
    most_terms: int,
) -> tuple[str, Expansion]:
    """`values` has a row for each name."""
    scaled = (values - centres[:, None]) / spreads[:, None]
    expansion = _best(Basis([False] * len(names)), scaled, outputs, pause, most_terms)
    rows = zip(names, centres.tolist(), spreads.tolist(), strict=True)
    return _formula(
        expansion, [f"({name} - {centre!r})/{spread!r}" for name, centre, spread in rows]
    ), expansion


def _best(
    basis: Basis, points: Floats, outputs: Floats, pause: Callable[[], None], most_terms: int
) -> Expansion:
    with np.errstate(all="ignore"):
        fits = fit_by_degree(basis, points, outputs, _HIGHEST_DEGREE, pause, most_terms)
        return min(fits, key=lambda fit: fit.error)


def _formula(expansion: Expansion, variables: list[str]) -> str:
    lines = []
    for index, variable in enumerate(variables):
        bounded = expansion.basis.bounded[index]
        highest = max((n for term in expansion.terms for own, n in term if own == index), default=0)
        lines += [
            f"_v{index} = {variable}",
            f"_p{index}_0 = 1",
            f"_p{index}_1 = _v{index}/{recurrence_step(1, bounded)!r}",
        ]
        lines += [
            f"_p{index}_{n + 1} = (_v{index}*_p{index}_{n} - {recurrence_step(n, bounded)!r}*_p{index}_{n - 1})"
            f"/{recurrence_step(n + 1, bounded)!r}"
            for n in range(1, highest)
        ]
    terms = (
        "*".join([repr(coefficient), *(f"_p{index}_{n}" for index, n in term)])
        for coefficient, term in zip(expansion.coefficients.tolist(), expansion.terms, strict=True)
    )
    return "\n".join([*lines, " + ".join(terms)])
