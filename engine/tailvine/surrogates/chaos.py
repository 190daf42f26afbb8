"""Moments, the distribution and sensitivities from a polynomial surrogate."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tailvine import wording
from tailvine.errors import AnalysisError, NoValueError
from tailvine.estimators.curves import curve_levels
from tailvine.joint.law import JointLaw
from tailvine.joint.stated import caveats
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.results.estimates import PceResult, Quantile
from tailvine.surrogates.expansion import Expansion, fit_by_degree
from tailvine.surrogates.polynomials import Basis
from tailvine.surrogates.shapley import shapley_effects
from tailvine.vines.sampling import generator, score_blocks, standard_scores

_DISTRIBUTION_POINTS, _SHAPLEY_POINTS = 1 << 19, 1 << 15
_POOR_FIT = 0.01


class PolynomialChaos:
    """A sparse expansion in the standard space of one joint law (Blatman and Sudret 2011)."""

    def __init__(self, context: Context, law: JointLaw, samples: int) -> None:
        self._context = context
        self._problem = context.problem
        self._law, self._samples = law, samples
        self._coordinates = self._law.coordinates_moving(self._problem.active_inputs)
        if not self._coordinates:
            raise AnalysisError("No input that varies enters the model, so nothing is uncertain.")
        self._errors: list[tuple[int, float, int]] = []
        self._lost = 0

    def fitted(self, max_degree: int) -> Expansion:
        """Runs the model on a Sobol sample, and keeps the degree with the least leave-one-out error."""
        context = self._context
        context.begin("Running the model")
        scores = standard_scores(
            len(self._coordinates), self._samples, "sobol", generator(context.seed, 0)
        )
        outputs = context.evaluate(self._law.inputs(self._embedded(scores)))
        valid = np.isfinite(outputs)
        self._lost = len(outputs) - int(valid.sum())
        if valid.sum() < 10:
            raise NoValueError
        context.begin("Fitting by degree")
        fits: list[Expansion] = []
        basis = self._basis(self._coordinates)
        for fit in fit_by_degree(
            basis, scores[:, valid], outputs[valid], max_degree, context.check
        ):
            fits.append(fit)
            self._errors.append((fit.degree, fit.error, len(fit.terms)))
            context.advance(fit.degree / max_degree)
            context.publish(self._moments(min(fits, key=lambda fit: fit.error)))
        return min(fits, key=lambda fit: fit.error)

    def _basis(self, variables: list[int]) -> Basis:
        return Basis(
            [all(map(math.isfinite, self._problem.marginals[v].support)) for v in variables]
        )

    def _embedded(self, scores: Floats) -> Floats:
        full = np.zeros((self._law.dimension, scores.shape[1]))
        full[self._coordinates] = scores
        return full

    def _moments(self, fit: Expansion) -> PceResult:
        problem = self._problem
        warnings = caveats(problem.statements, problem.stated, problem.names)
        if fit.error > _POOR_FIT:
            warnings.append(
                f"The surrogate misses about {wording.percent(min(fit.error, 1), 2)} of the variance, so its std "
                "is too small and its other figures are rough. Use more samples, or Monte Carlo."
            )
        if problem.in_blocks.intersection(self._coordinates):
            warnings.append(
                "The share of a count in a block is that of what the counts before it leave open."
            )
        if problem.discrete_names:
            warnings.append(
                "A polynomial smooths over discrete inputs, so its quantiles and probability may be far off."
            )
        if self._lost:
            warnings.append(
                "The surrogate fills in the runs that had no value from the others, which may be wrong."
            )
        if any(not math.isfinite(problem.marginals[i].moments()[1]) for i in problem.active_inputs):
            warnings.append(
                "An input has no finite variance. The output may have none either, whatever is shown here."
            )
        return PceResult(
            warnings=tuple(warnings),
            mean=fit.mean,
            std=fit.std,
            degree=fit.degree,
            terms=len(fit.terms),
            loo_error=fit.error,
            degree_errors=np.array(self._errors),
            samples=self._samples,
        )

    def with_distribution(self, fit: Expansion, wanted: Sequence[float]) -> PceResult:
        """The moments, and from a large sample of the expansion its quantiles at the `wanted` levels."""
        self._context.begin("Sampling the surrogate")
        result = self._moments(fit)
        blocks = []
        rng = generator(self._context.seed, 1)
        for scores in score_blocks(
            len(self._coordinates), _DISTRIBUTION_POINTS, "sobol", rng, 1 << 14
        ):
            self._context.check()
            blocks.append(fit.evaluate(scores))
            self._context.advance(len(blocks) * scores.shape[1] / _DISTRIBUTION_POINTS)
        outputs = np.sort(np.concatenate(blocks))
        limit = self._problem.limit
        levels = curve_levels(_DISTRIBUTION_POINTS)
        quantiles = tuple(
            Quantile(level=q, estimate=np.quantile(outputs, q), interval=None) for q in wanted
        )
        estimate, warnings = quantiles[0].estimate, result.warnings
        if limit:
            estimate = float(np.mean(limit.fails(outputs)))
            if estimate * self._samples < 10:
                warnings += (
                    "The limit lies beyond nearly all the runs, so the surrogate's failure probability is an "
                    "extrapolation, which proves nothing. Use auto for it.",
                )
        return replace(
            result,
            estimate=estimate,
            warnings=warnings,
            measure="failure_probability" if limit else "quantile",
            quantiles=quantiles,
            stated_curve=np.c_[levels, np.quantile(outputs, levels)],
        )

    def with_sensitivities(self, result: PceResult, fit: Expansion) -> PceResult:
        """Sobol indices from the coefficients, and Shapley effects, by regression under dependence."""
        self._context.begin("Sharing out the variance")
        problem, warnings = self._problem, result.warnings
        first, total, shapley = np.zeros((3, problem.dimension))
        first[self._coordinates], total[self._coordinates], shapley[self._coordinates] = (
            fit.variance_shares()
        )
        players = sorted({*self._coordinates, *problem.active_inputs})
        if any(edge.first in players and edge.second in players for edge in self._law.edges):
            rng = generator(self._context.seed, 2)
            standard = standard_scores(len(self._coordinates), _SHAPLEY_POINTS, "sobol", rng)
            scores = np.array(self._law.scores(self._embedded(standard)))[players]
            own = [
                tuple((players.index(self._coordinates[c]), d) for c, d in term)
                for term in fit.terms
            ]
            shapley[players], explained = shapley_effects(
                self._basis(players), scores, fit.evaluate(standard), own, rng, self._context.check
            )
            order = ", ".join(problem.names[v] for v in self._law.order if v in players)
            warnings += (
                f"The inputs are dependent, so a Sobol index is that of an input given those before it ({order}), "
                "and changes with that order. The Shapley effects do not.",
            )
            if explained < 0.95:
                warnings += (
                    f"The Shapley effects are rough: they account for {wording.percent(explained, 2)} of the variance.",
                )
        firsts, totals, effects = (
            dict(zip(problem.names, own, strict=True)) for own in (first, total, shapley)
        )
        return replace(
            result, warnings=warnings, sobol_first=firsts, sobol_total=totals, shapley=effects
        )
