"""One analysis under several dependences, side by side."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from pydantic import Field
from scipy import special

from tailvine.analyses import (
    auto,
    cross_entropy,
    form,
    importance_sampling,
    monte_carlo,
    pce,
    sorm,
    subset,
    worst_case,
)
from tailvine.analyses.fields import Count, Number
from tailvine.analyses.method import Method, Options
from tailvine.analyses.options.searching import RAREST
from tailvine.errors import AnalysisError, InputError
from tailvine.joint.entries import Entry, entry_edge
from tailvine.joint.matrices import is_valid, matrix_statements, nearest_valid
from tailvine.joint.statements import Statement
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.estimates import (
    DesignPoints,
    Exploration,
    FormResult,
    Indexed,
    Moments,
    SampledProbability,
)
from tailvine.results.records import optional, plot_data, record
from tailvine.results.result import Result
from tailvine.results.searches import SearchResult
from tailvine.surrogates.first_runs import usual_budget
from tailvine.vines.edge import linked
from tailvine.vines.implied import is_gaussian
from tailvine.vines.sampling import generator, standard_scores
from tailvine.wording import Interval

_COMPARED = {
    own.METHOD.name: own.METHOD
    for own in (auto, monte_carlo, form, sorm, importance_sampling, subset, cross_entropy)
} | {"pce": replace(pce.METHOD, run=partial(pce.run_pce, sensitivities=False))}
LABELS = {
    "independent": "Independent",
    "gaussian": "Gaussian, same rank correlation",
    "stated": "As stated",
    "worst": "Worst found",
}


class ComparisonOptions(Options):
    of: Literal[
        "auto",
        "monte_carlo",
        "form",
        "sorm",
        "importance_sampling",
        "subset",
        "cross_entropy",
        "pce",
    ] = Field("auto", title="Method", description="The analysis to run under each dependence.")
    target_cov: Number | None = Field(
        None,
        ge=1e-4,
        lt=1,
        title="Target CoV",
        description="Passed on to the method.",
        examples=["the method's default"],
    )
    samples: Count | None = Field(
        None,
        ge=1,
        title="Samples",
        description="Passed on to the method.",
        examples=["the method's default"],
    )
    worst_quantile: Number | None = Field(
        None,
        ge=RAREST,
        le=1 - RAREST,
        title="Worst-case quantile",
        description="Adds the dependence that a greedy search finds for this quantile.",
        examples=["no search"],
    )

    def inner(self) -> Options:
        """The options of the method that is compared."""
        method = _COMPARED[self.of]
        given = self.model_dump(include={"target_cov", "samples"}, exclude_none=True)
        for key, value in given.items():
            try:
                method.options.model_validate({key: value})
            except ValueError:
                raise InputError(
                    f"{self.of} does not take {key} = {value:g}. Change it, or leave it out.", key
                ) from None
        return method.options.model_validate(given)

    def check(self, problem: Problem) -> None:
        self.inner().check(problem)


@record
class Case(Indexed):
    """What the method gave under one `dependence`. The worst has the `pairs` that were found."""

    dependence: str
    interval: Interval | None
    model_runs: int
    measure: str | None
    beta: float | None
    mean: float | None
    std: float | None
    warnings: tuple[str, ...]
    pairs: tuple[Entry, ...] | None = optional()


@record
class ComparisonResult(Result, Indexed):
    """Its own figure is that as stated. Each case may have a curve of its exceedance probability."""

    measure: str
    of: str
    cases: tuple[Case, ...]
    exceedance_independent: Floats | None = plot_data()
    exceedance_gaussian: Floats | None = plot_data()
    exceedance_stated: Floats | None = plot_data()
    exceedance_worst: Floats | None = plot_data()

    def exceedance(self, dependence: str) -> Floats | None:
        """Rows of (output, the probability of one at least as bad)."""
        return getattr(self, f"exceedance_{dependence}")


def _gaussian_twin(problem: Problem) -> tuple[Statement, ...]:
    """The Gaussian copula with the stated one's matrix of Spearman's rho."""
    standard = standard_scores(problem.dimension, 1 << 16, "sobol", generator(0))
    ranks, groups = special.ndtr(problem.law.scores(standard)), linked(problem.stated.edges)
    statements = []
    for root in {groups.root(edge.first) for edge in problem.stated.edges}:
        members = [variable for variable in problem.law.order if groups.root(variable) == root]
        matrix = np.clip(2 * np.sin(np.pi / 6 * np.corrcoef(ranks[members])), -1, 1)
        statements += matrix_statements(
            members, matrix if is_valid(matrix) else nearest_valid(matrix), None
        )
    return tuple(statements)


def _dependences(
    context: Context, options: ComparisonOptions
) -> Iterator[tuple[str, tuple[Statement, ...], SearchResult | None]]:
    """Each with the search that found it, if one did. Those that equal the stated one are left out."""
    problem = context.problem
    # No model is run out of order, so the orders stay, and rule out a Gaussian copula.
    if len(problem.stated.edges) > len(problem.orders):
        yield "independent", problem.orders, None
    if not (is_gaussian(problem.stated.edges) or problem.orders):
        yield "gaussian", _gaussian_twin(problem), None
    yield "stated", problem.statements, None
    if options.worst_quantile is not None:
        with context.working_on(problem, "Search"):
            search = worst_case.find_worst_case(
                context,
                worst_case.WorstCaseOptions.model_validate({"quantile": options.worst_quantile}),
            )
        edges = (entry_edge(entry, problem.names, problem.orders) for entry in search.pairs)
        yield "worst", tuple(Statement.known(*edge) for edge in edges), search


def _run(context: Context, options: ComparisonOptions) -> ComparisonResult:
    problem, method = context.problem, _COMPARED[options.of]
    cases, curves = list[Case](), dict[str, Any]()
    for name, statements, search in _dependences(context, options):
        before = context.model_runs
        try:
            with context.working_on(replace(problem, statements=statements), LABELS[name]):
                result = method.run(context, options.inner())
        except AnalysisError as error:
            result = Result(warnings=(str(error),))
        cases.append(_case(name, result, context.model_runs - before, search))
        curves[f"exceedance_{name}"] = _exceedance(problem, result)
        context.publish(_result(problem, options, cases, curves))
    if all(case.estimate is None for case in cases):
        raise AnalysisError(cases[-1].warnings[0])
    return _result(problem, options, cases, curves)


def _case(name: str, result: Result, runs: int, search: SearchResult | None) -> Case:
    moments = result if isinstance(result, Moments) else None
    measured = isinstance(result, Moments | FormResult | SampledProbability)
    return Case(
        dependence=name,
        estimate=result.estimate,
        interval=result.interval,
        model_runs=runs,
        measure=moments.measure if moments else "failure_probability" if measured else None,
        beta=result.beta if isinstance(result, DesignPoints) else None,
        mean=moments.mean if moments else None,
        std=moments.std if moments else None,
        warnings=tuple(dict.fromkeys((*result.warnings, *(search.warnings if search else ())))),
        pairs=search.pairs if search else None,
    )


def _exceedance(problem: Problem, result: Result) -> Floats | None:
    if isinstance(result, Moments) and result.stated_curve is not None:
        levels, values = result.stated_curve.T
        upper = problem.limit is None or problem.limit.failure == ">="
        return np.c_[values, 1 - levels if upper else levels]
    return result.exceedance if isinstance(result, Exploration) else None


def _result(
    problem: Problem, options: ComparisonOptions, cases: list[Case], curves: dict[str, Any]
) -> ComparisonResult:
    stated = next((case for case in cases if case.dependence == "stated"), None)
    warnings = [
        "; ".join(LABELS[case.dependence] for case in cases if warning in case.warnings)
        + f": {warning}"
        for warning in dict.fromkeys(own for case in cases for own in case.warnings)
    ]
    if any(case.dependence == "worst" for case in cases) and problem.limit:
        warnings.append(
            "The worst found is that for a quantile; another dependence may give a larger failure probability."
        )
    if not problem.stated.edges and options.worst_quantile is None:
        warnings.append(
            "No dependence is stated and no search was asked for, so there is nothing to compare."
        )
    return ComparisonResult(
        estimate=stated.estimate if stated else None,
        interval=stated.interval if stated else None,
        warnings=tuple(warnings),
        measure="failure_probability" if problem.limit else "quantile",
        of=options.of,
        cases=tuple(cases),
        **curves,
    )


def _expected_runs(options: ComparisonOptions, problem: Problem) -> int:
    searched = options.worst_quantile is not None
    cases = 1 + bool(problem.stated.edges) + (not is_gaussian(problem.stated.edges)) + searched
    each = _COMPARED[options.of].expected_runs(options.inner(), problem)
    return cases * each + searched * (usual_budget(problem) or 0)


METHOD = Method(
    name="comparison",
    label="Comparison of dependences",
    description="One analysis as stated, if independent, under a Gaussian copula, and at the worst found.",
    options=ComparisonOptions,
    run=_run,
    results=(ComparisonResult,),
    expected_runs=_expected_runs,
    caveat="It compares these dependences only; another may be worse.",
)
