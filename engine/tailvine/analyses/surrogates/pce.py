"""The `pce` method: moments, the distribution and sensitivities from a polynomial surrogate."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.curves import curve_levels
from tailvine.analyses.fields import DEFAULT_QUANTILES, Count, Quantiles
from tailvine.analyses.method import Method, Options
from tailvine.analyses.problem import Problem
from tailvine.analyses.reliability.options import Order, ordered_law
from tailvine.analyses.result import Result
from tailvine.analyses.surrogates.expansion import Expansion, fit_by_degree
from tailvine.analyses.surrogates.polynomials import Basis
from tailvine.analyses.surrogates.shapley import shapley_effects
from tailvine.errors import AnalysisError, NoValueError
from tailvine.joint.stated import caveats
from tailvine.numerics.arrays import Floats
from tailvine.vines.sampling import generator, score_blocks, standard_scores

_DISTRIBUTION_POINTS, _SHAPLEY_POINTS = 1 << 19, 1 << 15
_POOR_FIT = 0.01


class PceOptions(Options):
    samples: Count = Field(
        1000, ge=10, le=20_000, title="Samples", description="The model runs to fit it to."
    )
    max_degree: Count = Field(
        15, ge=1, le=30, title="Highest degree", description="The degree is chosen up to this."
    )
    quantiles: Quantiles = DEFAULT_QUANTILES
    order: Order = ()

    def check(self, problem: Problem) -> None:
        ordered_law(problem, self.order)


class _Pce:
    def __init__(self, context: Context, options: PceOptions) -> None:
        self._context, self._options, self._problem = context, options, context.problem
        self._law = ordered_law(self._problem, options.order)
        self._coordinates = self._law.coordinates_moving(self._problem.active_inputs)
        if not self._coordinates:
            raise AnalysisError("No input that varies enters the model, so nothing is uncertain.")
        self._errors: list[tuple[int, float, int]] = []
        self._lost = 0

    def run(self, sensitivities: bool = True) -> Result:
        context = self._context
        context.begin("Running the model")
        scores = standard_scores(
            len(self._coordinates), self._options.samples, "sobol", generator(context.seed, 0)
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
            basis, scores[:, valid], outputs[valid], self._options.max_degree, context.check
        ):
            fits.append(fit)
            self._errors.append((fit.degree, fit.error, len(fit.terms)))
            context.advance(fit.degree / self._options.max_degree)
            context.publish(self._moments(min(fits, key=lambda fit: fit.error)))
        best = min(fits, key=lambda fit: fit.error)
        context.begin("Sampling the surrogate")
        result = self._with_distribution(self._moments(best), best)
        if not (sensitivities and best.std):
            return result
        context.publish(result)
        context.begin("Sharing out the variance")
        return self._with_sensitivities(result, best)

    def _basis(self, variables: list[int]) -> Basis:
        return Basis(
            [all(map(math.isfinite, self._problem.marginals[v].support)) for v in variables]
        )

    def _embedded(self, scores: Floats) -> Floats:
        full = np.zeros((self._law.dimension, scores.shape[1]))
        full[self._coordinates] = scores
        return full

    def _moments(self, fit: Expansion) -> Result:
        problem = self._problem
        # The part that the surrogate misses averages out over the runs, which sets the digits shown.
        doubt = 2 * fit.std * max(math.sqrt(fit.error / self._options.samples), fit.error / 2, 1e-4)
        mean, std = (
            wording.with_unit(wording.number(v, (v - doubt, v + doubt)), problem.unit)
            for v in (fit.mean, fit.std)
        )
        missed = wording.percent(min(fit.error, 1), 1) if fit.error > 1e-6 else "under 0.0001 %"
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
        return Result(
            summary=f"The mean is {mean} and the std {std}, by a surrogate that misses {missed} of the variance.",
            warnings=tuple(warnings),
            details={
                "mean": fit.mean,
                "std": fit.std,
                "degree": fit.degree,
                "terms": len(fit.terms),
                "loo_error": fit.error,
            },
            arrays={"degree_errors": np.array(self._errors)},
        )

    def _with_distribution(self, result: Result, fit: Expansion) -> Result:
        blocks = []
        rng = generator(self._context.seed, 1)
        for scores in score_blocks(
            len(self._coordinates), _DISTRIBUTION_POINTS, "sobol", rng, 1 << 14
        ):
            self._context.check()
            blocks.append(fit.evaluate(scores))
            self._context.advance(len(blocks) * scores.shape[1] / _DISTRIBUTION_POINTS)
        outputs, limit, levels = (
            np.sort(np.concatenate(blocks)),
            self._problem.limit,
            curve_levels(_DISTRIBUTION_POINTS),
        )
        quantiles = [
            {"level": q, "estimate": np.quantile(outputs, q), "interval": None}
            for q in self._options.quantiles
        ]
        estimate, warnings = (
            float(np.quantile(outputs, self._options.quantiles[0])),
            result.warnings,
        )
        if limit:
            estimate = float(np.mean(limit.fails(outputs)))
            if estimate * self._options.samples < 10:
                warnings += (
                    "The limit lies beyond nearly all the runs, so the surrogate's failure probability is an "
                    "extrapolation, which proves nothing. Use auto for it.",
                )
        details = {
            "measure": "failure_probability" if limit else "quantile",
            "quantiles": quantiles,
        }
        arrays = {**result.arrays, "stated_curve": np.c_[levels, np.quantile(outputs, levels)]}
        return replace(
            result,
            estimate=estimate,
            warnings=warnings,
            details={**result.details, **details},
            arrays=arrays,
        )

    def _with_sensitivities(self, result: Result, fit: Expansion) -> Result:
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
        shares: dict[str, Any] = {"sobol_first": first, "sobol_total": total, "shapley": shapley}
        named = {
            key: dict(zip(problem.names, values, strict=True)) for key, values in shares.items()
        }
        return replace(result, warnings=warnings, details={**result.details, **named})


PCE = Method(
    name="pce",
    label="Polynomial chaos",
    description="The mean, the std, the distribution and each input's share of the variance, from few runs.",
    options=PceOptions,
    run=lambda context, options: _Pce(context, options).run(),
    expected_runs=lambda options, problem: options.samples,
    blank_details={"mean": None, "std": None},
    caveat="Every figure here is that of a surrogate, and has no interval.",
)
PCE_WITHOUT_SENSITIVITIES = replace(
    PCE, run=lambda context, options: _Pce(context, options).run(sensitivities=False)
)
