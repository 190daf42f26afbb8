"""One analysis under several dependences, side by side."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field
from scipy import special

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.entries import entry_edge
from tailvine.analyses.fields import Count, Number
from tailvine.analyses.method import Method, Options
from tailvine.analyses.problem import Problem
from tailvine.analyses.reliability.auto import AUTO
from tailvine.analyses.reliability.cross_entropy import CROSS_ENTROPY
from tailvine.analyses.reliability.form import FORM
from tailvine.analyses.reliability.importance_sampling import IMPORTANCE_SAMPLING
from tailvine.analyses.reliability.monte_carlo import MONTE_CARLO
from tailvine.analyses.reliability.sorm import SORM
from tailvine.analyses.reliability.subset import SUBSET
from tailvine.analyses.result import Result
from tailvine.analyses.search.options import RAREST
from tailvine.analyses.search.stand_in import usual_budget
from tailvine.analyses.search.worst_case import WORST_CASE, WorstCaseOptions
from tailvine.analyses.surrogates.pce import PCE_WITHOUT_SENSITIVITIES
from tailvine.errors import AnalysisError, InputError
from tailvine.joint.matrices import is_valid, matrix_statements, nearest_valid
from tailvine.joint.statements import Statement
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import linked
from tailvine.vines.implied import is_gaussian
from tailvine.vines.sampling import generator, standard_scores

_COMPARED = {
    m.name: m
    for m in (
        AUTO,
        MONTE_CARLO,
        FORM,
        SORM,
        IMPORTANCE_SAMPLING,
        SUBSET,
        CROSS_ENTROPY,
        PCE_WITHOUT_SENSITIVITIES,
    )
}
_SPOKEN = {
    "monte_carlo": "Monte Carlo",
    "form": "FORM",
    "sorm": "SORM",
    "importance_sampling": "importance sampling",
    "subset": "subset simulation",
    "cross_entropy": "cross-entropy sampling",
    "pce": "polynomial chaos",
}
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
        method, given = (
            _COMPARED[self.of],
            self.model_dump(include={"target_cov", "samples"}, exclude_none=True),
        )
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
) -> Iterator[tuple[str, tuple[Statement, ...], Result | None]]:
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
            search = WORST_CASE.run(
                context, WorstCaseOptions.model_validate({"quantile": options.worst_quantile})
            )
        edges = (
            entry_edge(entry, problem.names, problem.orders) for entry in search.details["pairs"]
        )
        yield "worst", tuple(Statement.known(*edge) for edge in edges), search


def _run(context: Context, options: ComparisonOptions) -> Result:
    problem, method = context.problem, _COMPARED[options.of]
    cases: list[dict[str, Any]] = []
    curves: dict[str, Floats] = {}
    for name, statements, search in _dependences(context, options):
        before = context.model_runs
        try:
            with context.working_on(replace(problem, statements=statements), LABELS[name]):
                result = method.run(context, options.inner())
        except AnalysisError as error:
            result = Result(summary=str(error), warnings=(str(error),))
        case: dict[str, Any] = {
            "dependence": name,
            "estimate": result.estimate,
            "interval": result.interval,
            "model_runs": context.model_runs - before,
        }
        case |= {key: result.details.get(key) for key in ("measure", "beta", "mean", "std")}
        case["warnings"] = result.warnings
        if search is not None:
            case["warnings"] = tuple(dict.fromkeys((*case["warnings"], *search.warnings)))
            case["pairs"] = search.details["pairs"]
        cases.append(case)
        if "exceedance" in result.arrays:
            curves[f"exceedance_{name}"] = result.arrays["exceedance"]
        elif "stated_curve" in result.arrays:
            levels, values = result.arrays["stated_curve"].T
            upper = problem.limit is None or problem.limit.failure == ">="
            curves[f"exceedance_{name}"] = np.c_[values, 1 - levels if upper else levels]
        context.publish(_result(problem, options, cases, curves))
    if all(case["estimate"] is None for case in cases):
        raise AnalysisError(cases[-1]["warnings"][0])
    return _result(problem, options, cases, curves)


def _result(
    problem: Problem,
    options: ComparisonOptions,
    cases: list[dict[str, Any]],
    curves: dict[str, Floats],
) -> Result:
    stated = next((case for case in cases if case["dependence"] == "stated"), {})
    phrases = {
        "independent": "if independent",
        "gaussian": "with a Gaussian copula",
        "stated": "as stated",
        "worst": "at the worst found",
    }

    def figure(case: dict[str, Any]) -> str:
        if case["estimate"] == 0 and case["interval"] and problem.limit:
            return "below " + wording.upper_end(case["interval"])
        value = wording.number(case["estimate"], case["interval"])
        return (
            "unknown"
            if case["estimate"] is None
            else wording.with_unit(value, "" if problem.limit else problem.unit)
        )

    listed = ", ".join(f"{figure(case)} {phrases[case['dependence']]}" for case in cases)
    warnings = [
        "; ".join(LABELS[case["dependence"]] for case in cases if warning in case["warnings"])
        + f": {warning}"
        for warning in dict.fromkeys(own for case in cases for own in case["warnings"])
    ]
    if any(case["dependence"] == "worst" for case in cases) and problem.limit:
        warnings.append(
            "The worst found is that for a quantile; another dependence may give a larger failure probability."
        )
    if not problem.stated.edges and options.worst_quantile is None:
        warnings.append(
            "No dependence is stated and no search was asked for, so there is nothing to compare."
        )
    measure = "failure probability" if problem.limit else "median"
    return Result(
        summary=f"By {_SPOKEN.get(options.of, options.of)}, the {measure} is {listed}.",
        estimate=stated.get("estimate"),
        interval=stated.get("interval"),
        warnings=tuple(warnings),
        details={
            "measure": "failure_probability" if problem.limit else "quantile",
            "of": options.of,
            "cases": cases,
        },
        arrays=curves,
    )


def _expected_runs(options: ComparisonOptions, problem: Problem) -> int:
    searched = options.worst_quantile is not None
    cases = 1 + bool(problem.stated.edges) + (not is_gaussian(problem.stated.edges)) + searched
    each = _COMPARED[options.of].expected_runs(options.inner(), problem)
    return cases * each + searched * (usual_budget(problem) or 0)


COMPARISON = Method(
    name="comparison",
    label="Comparison of dependences",
    description="One analysis as stated, if independent, under a Gaussian copula, and at the worst found.",
    options=ComparisonOptions,
    run=_run,
    expected_runs=_expected_runs,
    blank_details={},
    caveat="It compares these dependences only; another may be worse.",
)
