"""The `auto` method: three independent looks for failure regions, then one unbiased estimate.

Subset simulation follows the output downhill, descents find design points, and a wide random
sweep depends on neither. What they find only shapes the density of importance sampling.
"""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import special

from tailvine import wording
from tailvine.estimators.design_points.first_order import named_points
from tailvine.estimators.design_points.search import DesignPointSearch
from tailvine.estimators.estimate import Estimate, either_outcome
from tailvine.estimators.importance.mixture import Component, Mixture, around
from tailvine.estimators.importance.mixture_fit import fit_mixture
from tailvine.estimators.importance.rounds import SamplingInRounds
from tailvine.estimators.limit_state import LimitState, OutOfRuns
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

_LEVEL, _LEVEL_FOR_AN_INPUT, _SWEEP = 400, 10, 300
_PLAIN_ABOVE = 0.1
_RUNS_WITHOUT_A_LEAD = 30_000
# The sweep is wide enough to meet a region that holds this share of the probability.
_SMALLEST_SHARE = 0.02
# The points of a level are correlated, and worth about this share of as many independent ones.
_CHAIN_WORTH = 0.3


class _Auto:
    def __init__(self, state: LimitState, target: float) -> None:
        self._state, self._context, self._target = state, state.context, target
        self._rng, self._origin = generator(state.context.seed, 4), np.zeros(state.dimension)
        self._stages: list[Stage] = []
        self._design_points = DesignPoints()
        self._exceedance: Floats | None = None
        self._warnings: list[str] = []
        self._rough: Estimate | None = None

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
        failures, self._exceedance = levels.points[levels.failing], levels.exceedance
        fitted = (
            fit_mixture(failures, np.zeros(len(failures)), self._rng, _CHAIN_WORTH)
            if len(failures)
            else []
        )
        self._rough = levels.estimate() if len(failures) else None
        found = (
            f"roughly {wording.plain(self._rough.probability, 1)}" if self._rough else "no failure"
        )
        self._note("Subset simulation", f"{wording.counted(levels.count, 'level')} gave {found}.")
        centres, width = self._look_for_regions(levels.probability)
        if not fitted and not centres:
            self._warnings.append(
                "Neither subset simulation, nor a search for design points, nor a wide sweep met a failure."
            )
            return self._plain(state.within(_RUNS_WITHOUT_A_LEAD))

        def blend(components: list[Component], trust: float = 0.5) -> Mixture:
            rest = 1 - trust
            return Mixture(
                (trust, components),
                (0.6 * rest, [component.widened() for component in components]),
                (0.27 * rest, around(centres)),
                (0.13 * rest, [Component.round(1, self._origin, width**2)]),
            )

        self._context.begin("Sampling the failure regions")
        return self._sample(state, blend(fitted, trust=0.25), "Importance sampling", blend)

    def _look_for_regions(self, probability: float) -> tuple[list[Floats], float]:
        """Centres of failure regions, and the standard deviation of the sweep."""
        allowance = min(600 + 40 * self._state.dimension, 0.4 * self._state.runs_left)
        searching = self._state.within(allowance)
        search = DesignPointSearch(searching, side=1.0)
        with suppress(OutOfRuns):
            search.run()
        first = len(search.centres)
        self._note(
            "Design points",
            f"Descents from several starts led to {wording.counted(first, 'region')}.",
        )
        width = max(-float(special.ndtri(max(_SMALLEST_SHARE * probability, 1e-30))) / 2, 1.2)
        self._context.begin("Sweeping for regions that were missed")
        search.state = self._state.within(min(_SWEEP + allowance, 0.4 * self._state.runs_left))
        with suppress(OutOfRuns):
            search.follow_failures(
                width * self._rng.standard_normal((_SWEEP, self._state.dimension))
            )
        self._note(
            "Wide sweep",
            f"Points {width:.1f} times as spread out as the inputs led to "
            f"{wording.counted(max(len(search.centres) - first, 0), 'further region')}.",
        )
        if not self._context.problem.discrete_names:
            self._design_points = named_points(self._state, search.findings())
        return search.centres, width

    def _plain(self, state: LimitState) -> AutoResult:
        self._context.begin("Sampling")
        return self._sample(
            state, Mixture((1, [Component.round(1, self._origin)])), "Monte Carlo", None
        )

    def _sample(self, state: LimitState, mixture: Mixture, label: str, blend: Any) -> AutoResult:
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
            return AutoResult(
                **found.warning(*warnings).fields_of(SampledProbability),
                **self._design_points.fields_of(DesignPoints),
                stages=(*self._stages, last),
            )

        return sampling.run(self._target, describe, blend)

    def _note(self, stage: str, outcome: str) -> None:
        runs = self._state.runs - sum(done.runs for done in self._stages)
        self._stages.append(Stage(stage=stage, runs=runs, outcome=outcome))


def by_auto(context: Context, law: JointLaw, target_cov: float, budget: float) -> AutoResult:
    """The failure probability under `law`, to this coefficient of variation if the budget allows."""
    return either_outcome(context, law, budget, lambda state: _Auto(state, target_cov).run())
