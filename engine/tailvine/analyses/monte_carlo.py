"""Plain Monte Carlo under the stated dependence."""

import math
from collections.abc import Iterator

from pydantic import Field

from tailvine.analyses.fields import DEFAULT_QUANTILES, Count, Number, Quantiles
from tailvine.analyses.method import Method, Options
from tailvine.errors import InputError
from tailvine.estimators.monte_carlo.tally import Tally
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context, Stopped
from tailvine.problem.problem import Problem
from tailvine.results.estimates import MonteCarloResult
from tailvine.vines.sampling import generator

DEFAULT_SAMPLES = 1_000_000
DEFAULT_MOST_SAMPLES = 100_000_000
MOST_SAMPLES = 1_000_000_000
_FIRST_BLOCK, _VALUES_IN_A_BLOCK = 256, 1 << 20
# With fewer failures, or fewer safe runs, the estimated CoV is itself too rough to stop on.
_FEWEST_OF_EACH = 10


class MonteCarloOptions(Options):
    samples: Count | None = Field(
        None,
        ge=2,
        le=MOST_SAMPLES,
        title="Samples",
        description="The number of model runs; with a target CoV, the most.",
        examples=["1,000,000; with a target CoV, 100,000,000"],
    )
    target_cov: Number | None = Field(
        None,
        ge=1e-6,
        lt=1,
        title="Target CoV",
        description="Stop once the failure probability's coefficient of variation is this small.",
        examples=["none"],
    )
    quantiles: Quantiles = DEFAULT_QUANTILES

    def check(self, problem: Problem) -> None:
        if self.target_cov is not None and problem.limit is None:
            raise InputError(
                "target_cov is that of the failure probability, which needs a limit. "
                "Set a limit, or leave target_cov out.",
                "target_cov",
            )


def _blocks(total: int, dimension: int, growth: float) -> Iterator[tuple[int, int]]:
    """Small at first, so that a loose target wastes few runs; later as large as the cache likes."""
    largest, done, index = min(1 << 16, _VALUES_IN_A_BLOCK // dimension), 0, 0
    while done < total:
        size = min(max(_FIRST_BLOCK, int(growth * done)), largest, total - done)
        yield index, size
        done, index = done + size, index + 1


def _run(context: Context, options: MonteCarloOptions) -> MonteCarloResult:
    problem, target = context.problem, options.target_cov
    total = options.samples or (DEFAULT_MOST_SAMPLES if target else DEFAULT_SAMPLES)
    law, tally = problem.law, Tally(problem, options.quantiles)

    def draw(block: tuple[int, int]) -> list[Floats]:
        context.check()
        index, size = block
        return law.inputs(generator(context.seed, index).standard_normal((law.dimension, size)))

    context.begin("Sampling")
    next_report = 1000
    try:
        # The model runs here, in order, so that no run beyond the stopping point is made.
        for inputs in context.map(draw, _blocks(total, law.dimension, 0.125 if target else 1.0)):
            tally.add(context.valid_outputs(inputs), len(inputs[0]))
            settled = min(tally.failures, tally.valid - tally.failures) >= _FEWEST_OF_EACH
            if target and settled and tally.cov <= target:
                return tally.result("target_cov")
            needed = (
                min(total, tally.runs * (tally.cov / target) ** 2) if target and settled else total
            )
            context.advance(tally.runs / needed)
            if tally.runs >= next_report and tally.valid:
                next_report = min(3 * tally.runs, math.ceil(1.1 * tally.runs) + 2_000_000)
                context.publish(tally.result("stopped"))
    except Stopped:
        if tally.valid:
            context.publish(tally.result("stopped"))
        raise
    return tally.result("samples", missed_cov=target)


METHOD = Method(
    name="monte_carlo",
    label="Monte Carlo",
    description="The failure probability, quantiles, mean and std under the stated dependence.",
    options=MonteCarloOptions,
    run=_run,
    results=(MonteCarloResult,),
    expected_runs=lambda options, problem: (
        options.samples or (DEFAULT_MOST_SAMPLES if options.target_cov else DEFAULT_SAMPLES)
    ),
    blank_details={"mean": None, "std": None},
    caveat="This holds for the stated dependence. Pairs that are not stated count as independent.",
)
