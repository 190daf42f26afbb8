"""The `auto` method: independent looks for failure regions, then one unbiased estimate.

Subset simulation follows the output downhill, descents find design points, a formula shows its
modes, and a wide sweep needs only the sign. What they find only shapes the density of importance
sampling.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tailvine import wording
from tailvine.estimators.design_points.first_order import named_points
from tailvine.estimators.design_points.search import DesignPointSearch
from tailvine.estimators.estimate import Estimate, either_outcome
from tailvine.estimators.importance.mixture import Component, Mixture
from tailvine.estimators.importance.rounds import SamplingInRounds
from tailvine.estimators.limit_state import LimitState, OutOfRuns
from tailvine.estimators.regions.survey import UNFINISHED, Survey
from tailvine.estimators.regions.sweep import unseen
from tailvine.estimators.subset_simulation import Levels
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.results.estimates import (
    AutoResult,
    DesignPoints,
    Exploration,
    SampledProbability,
    Stage,
)
from tailvine.vines.sampling import generator

_LEVEL, _LEVEL_FOR_AN_INPUT = 300, 10
_PLAIN_ABOVE = 0.1
_RUNS_WITHOUT_A_LEAD = 30_000


class _Auto:
    def __init__(self, state: LimitState, target: float) -> None:
        self._state, self._context, self._target = state, state.context, target
        self._rng, self._origin = generator(state.context.seed, 4), np.zeros(state.dimension)
        self._stages: list[Stage] = []
        self._design_points = DesignPoints()
        self._exceedance: Floats | None = None
        self._warnings: list[str] = []
        self._rough: Estimate | None = None
        self._unseen = unseen(0)

    def run(self) -> AutoResult:
        state = self._state
        self._context.begin("Exploring by subset simulation")
        size = int(
            min(max(_LEVEL, _LEVEL_FOR_AN_INPUT * state.dimension), max(state.runs_left / 12, 20))
        )
        levels = Levels(state.within(0.5 * state.runs_left), size, self._rng)
        if levels.failing.mean() >= _PLAIN_ABOVE:
            self._note(
                "Pilot sample",
                f"{levels.failing.sum()} of {size} points fail, so plain sampling will do.",
            )
            return self._plain(state)
        while levels.descend():
            note = f"Exploring level {levels.count}; no estimate yet."
            self._context.publish(
                Exploration(
                    summary=note, exceedance=levels.exceedance, level_points=levels.thresholds
                )
            )
        return self.after(levels)

    def after(self, levels: Levels) -> AutoResult:
        """The other looks and the estimate, once the levels have ended."""
        state, failures, self._exceedance = (
            self._state,
            levels.points[levels.failing],
            levels.exceedance,
        )
        self._rough = levels.estimate() if len(failures) else None
        found = (
            f"roughly {wording.plain(self._rough.probability, 1)}" if self._rough else "no failure"
        )
        self._note("Subset simulation", f"{wording.counted(levels.count, 'level')} gave {found}.")
        survey = self._survey(failures)
        self._unseen = unseen(len(levels.points), survey.swept, survey.width)
        if survey.is_empty:
            self._warnings.append(
                "Neither subset simulation, nor a search for design points, nor a wide sweep met a failure."
            )
            return self._plain(state.within(_RUNS_WITHOUT_A_LEAD))
        self._warnings += [UNFINISHED] * survey.unfinished
        self._context.begin("Sampling the failure regions")
        first = survey.density(survey.fitted, trust=0.25)
        return self._sample(state, first, "Importance sampling", survey.density)

    def _survey(self, failures: Floats) -> Survey:
        state = self._state
        allowance = min(600 + 40 * state.dimension, 0.4 * state.runs_left)
        search = DesignPointSearch(state.within(allowance), side=1.0)
        survey = Survey(state, search, self._rng)
        survey.begin_with(failures, self._rough.probability if self._rough else 0.0)
        with suppress(OutOfRuns):
            search.run()
        survey.take_design_points()
        regions = wording.counted(len(search.centres), "region")
        self._note("Design points", f"Descents from several starts led to {regions}.")
        if modes := survey.read_formula():
            further = wording.counted(survey.regions, "further region")
            self._note("Modes", f"The formula's {wording.counted(modes, 'mode')} led to {further}.")
        before = survey.regions
        survey.sweep()
        self._note(
            "Wide sweep",
            f"Points {survey.width:.1f} times as spread out as the inputs led to "
            f"{wording.counted(survey.regions - before, 'further region')}.",
        )
        if not self._context.problem.discrete_names:
            self._design_points = named_points(state, search.findings())
        return survey

    def _plain(self, state: LimitState) -> AutoResult:
        self._context.begin("Sampling")
        return self._sample(
            state, Mixture((1, [Component.round(1, self._origin)])), "Monte Carlo", None
        )

    def _sample(
        self,
        state: LimitState,
        mixture: Mixture,
        label: str,
        blend: Callable[[list[Component]], Mixture] | None,
    ) -> AutoResult:
        sampling = SamplingInRounds(state, self._rng, mixture, self._exceedance)
        before = self._state.runs

        def describe(found: SampledProbability) -> AutoResult:
            source = f" from a mixture of {len(sampling.fitted)} fitted to the failures"
            outcome = f"The estimate, on fresh points{source * bool(sampling.fitted)}."
            last = Stage(stage=label, runs=self._state.runs - before, outcome=outcome)
            warnings = list(self._warnings)
            if self._rough and found.interval and self._rough.low > 2 * found.interval[1]:
                warnings.append(
                    f"Subset simulation saw a far larger probability, {wording.number(self._rough.probability)}. "
                    "A failure region may be undersampled; check with subset."
                )
            # Plain sampling counts every region, seen or not, in its interval.
            found = found if sampling.plain else replace(found, unseen=self._unseen)
            return AutoResult(
                **found.warning(*warnings).fields_of(SampledProbability),
                **self._design_points.fields_of(DesignPoints),
                stages=(*self._stages, last),
            )

        return sampling.run(self._target, describe, blend)

    def _note(self, stage: str, outcome: str) -> None:
        runs = self._state.runs - sum(done.runs for done in self._stages)
        self._stages.append(Stage(stage=stage, runs=runs, outcome=outcome))


def after_levels(state: LimitState, levels: Levels, target_cov: float) -> AutoResult:
    """What `auto` makes of the model, if these levels take the place of its own."""
    return _Auto(state, target_cov).after(levels)


def by_auto(context: Context, law: JointLaw, target_cov: float, budget: float) -> AutoResult:
    """The failure probability under `law`, to this coefficient of variation if the budget allows."""
    return either_outcome(context, law, budget, lambda state: _Auto(state, target_cov).run())
