"""The `pce` method."""

from pydantic import Field

from tailvine.analyses.fields import DEFAULT_QUANTILES, Count, Quantiles
from tailvine.analyses.method import Method, Options
from tailvine.analyses.options.estimating import Order, ordered_law
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.estimates import PceResult
from tailvine.surrogates.chaos import PolynomialChaos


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


def run_pce(context: Context, options: PceOptions, sensitivities: bool = True) -> PceResult:
    """Fits the expansion, samples it for the distribution, and shares out its variance."""
    chaos = PolynomialChaos(context, ordered_law(context.problem, options.order), options.samples)
    fit = chaos.fitted(options.max_degree)
    result = chaos.with_distribution(fit, options.quantiles)
    if not (sensitivities and fit.std):
        return result
    context.publish(result)
    return chaos.with_sensitivities(result, fit)


METHOD = Method(
    name="pce",
    label="Polynomial chaos",
    description="The mean, the std, the distribution and each input's share of the variance, from few runs.",
    options=PceOptions,
    run=run_pce,
    results=(PceResult,),
    expected_runs=lambda options, problem: options.samples,
    blank_details={"mean": None, "std": None},
    caveat="Every figure here is that of a surrogate, and has no interval.",
)
