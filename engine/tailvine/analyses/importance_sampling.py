"""Importance sampling around the design points."""

from dataclasses import replace

import numpy as np

from tailvine.analyses.method import Method
from tailvine.analyses.options.estimating import Order, TargetOptions, ordered_law
from tailvine.errors import AnalysisError
from tailvine.estimators.auto import by_auto
from tailvine.estimators.design_points.first_order import named_points
from tailvine.estimators.design_points.search import DesignPointSearch
from tailvine.estimators.estimate import either_outcome
from tailvine.estimators.importance.mixture import Mixture, around
from tailvine.estimators.importance.rounds import SamplingInRounds
from tailvine.estimators.limit_state import LimitState
from tailvine.estimators.regions.survey import UNFINISHED, Survey
from tailvine.estimators.regions.sweep import unseen
from tailvine.joint.law import JointLaw
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.estimates import (
    AutoResult,
    DesignPoints,
    Exploration,
    ImportanceSamplingResult,
    SampledProbability,
)
from tailvine.vines.sampling import generator


class ImportanceSamplingOptions(TargetOptions):
    order: Order = ()

    def law(self, problem: Problem) -> JointLaw:
        return ordered_law(problem, self.order)


def _sample(state: LimitState, target: float) -> ImportanceSamplingResult:
    search = DesignPointSearch(state)
    findings = search.run()
    rng, blend, hidden = generator(state.context.seed, 1), None, None
    if findings.side < 0:
        # A design point then marks the safe side, and is no guide.
        density = Mixture((1, around([np.zeros(state.dimension)])))
        warnings = ["The median point already fails, so this is plain sampling."]
    else:
        survey = Survey(state, search, rng)
        survey.take_design_points()
        survey.read_formula()
        survey.sweep()
        if survey.is_empty:
            raise AnalysisError(findings.obstacle)
        findings, hidden = search.findings(), unseen(0, survey.swept, survey.width)
        warnings = [UNFINISHED] * survey.unfinished
        if survey.has_only_design_points:
            density = Mixture((1, around(search.centres)))
        else:
            density, blend = survey.density([]), survey.density
    state.context.begin("Sampling around the design points")
    points = named_points(state, findings)

    def describe(found: SampledProbability) -> ImportanceSamplingResult:
        own = replace(found.warning(*warnings), iterations=findings.history, unseen=hidden)
        return ImportanceSamplingResult(
            **own.fields_of(SampledProbability), **points.fields_of(DesignPoints)
        )

    return SamplingInRounds(state, rng, density).run(target, describe, blend)


def _run(context: Context, options: ImportanceSamplingOptions) -> ImportanceSamplingResult:
    law = options.law(context.problem)
    if context.problem.discrete_names:
        result = by_auto(context, law, options.target_cov, options.budget)
        warning = "A model with discrete inputs has no design point, so the density was fitted as auto does it."
        return replace(result, warnings=(*result.warnings, warning))
    return either_outcome(
        context, law, options.budget, lambda state: _sample(state, options.target_cov)
    )


METHOD = Method(
    name="importance_sampling",
    label="Importance sampling",
    description="A small failure probability with an interval, by sampling around the design points.",
    options=ImportanceSamplingOptions,
    run=_run,
    results=(AutoResult, ImportanceSamplingResult, Exploration),
    expected_runs=lambda options, problem: min(
        round(5 / options.target_cov**2) + 1000, options.budget
    ),
    blank_details={"beta": None},
    caveat="The interval covers the failure regions that were found; one that no run met is not in it.",
)
