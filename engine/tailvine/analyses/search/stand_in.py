"""A search on a surrogate, for a model that allows only a few hundred runs.

The marginals never change during a search, so one surrogate serves every vine. True runs are added
where the worst case so far puts its mass. The last are kept out of the fit, to measure its error there.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.probes import VineProbe, probes_of
from tailvine.analyses.search.samples import Stream
from tailvine.analyses.search.telling import told
from tailvine.analyses.search.verdict import verdict
from tailvine.analyses.surrogates.stand_in_fit import (
    POOR_FIT,
    StandIn,
    fit_stand_in,
    poor_fit_sentence,
)
from tailvine.errors import AnalysisError, NoValueError
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Edge
from tailvine.vines.sampling import generator, standard_scores

Search = Callable[[Context, Objective, int | None], Result]

MOST_RUNS = 3000
# The shares of the budget: the first design, each later round, and the check.
_FIRST, _ROUNDS, _CHECK = 0.45, (0.2, 0.2), 0.15
# Runs of the surrogate, for each greedy search's worth of a strategy.
_ROUGH_RUNS, _FINAL_RUNS = 3_000_000, 60_000_000
_WIDE, _NARROW = 0.3, 0.1
# A figure's interval grows by this many root-mean-square errors on each side.
_ERRORS = 2


def usual_budget(problem: Problem) -> int | None:
    return (
        min(max(300, 25 * len(problem.active_inputs)), MOST_RUNS)
        if problem.model.is_costly
        else None
    )


def check_budget(problem: Problem, budget: int) -> None:
    if not problem.active_inputs:
        raise AnalysisError("No input that varies enters the model, so nothing is uncertain.")
    if budget < (least := 8 * len(problem.active_inputs) + 30):
        raise AnalysisError(
            f"A budget of {wording.counted(budget, 'run')} is too small even for a surrogate. "
            f"Allow at least {least:,}."
        )


def wide_design(problem: Problem, count: int, reach: float, rng: np.random.Generator) -> Floats:
    """As stated, with half of the points spread wider: a worse dependence reaches further out."""
    standard = standard_scores(problem.dimension, count, "latin_hypercube", rng)
    scores = np.array(problem.law.scores(standard))
    in_order = JointLaw(
        problem.marginals, [Edge(*s[:2], s.copula) for s in problem.orders if s.copula]
    )
    scores[:, ::2] = in_order.scores(standard[:, ::2] * max(1.3, reach / 2.2))
    return scores


def true_outputs(context: Context, scores: Floats) -> Floats:
    context.begin("Running the model")
    marginals = context.problem.marginals
    return context.evaluate([m.from_score(z) for m, z in zip(marginals, scores, strict=True)])


def on_surrogate(
    context: Context, objective: Objective, budget: int, search: Search, stages: int
) -> Result:
    check_budget(context.problem, budget)
    return _Rounds(context, objective, min(budget, MOST_RUNS), search, min(stages, 4)).run()


class _Rounds:
    def __init__(
        self, context: Context, objective: Objective, budget: int, search: Search, stages: int
    ) -> None:
        self._context, self._objective, self._budget = context, objective, budget
        self._search, self._stages, self._rng = (
            search,
            stages,
            generator(context.seed, Stream.SURROGATE),
        )
        # The figures that are decided where true runs had no value.
        self._unseen: set[str] = set()
        self._scores, self._outputs = np.empty((context.problem.dimension, 0)), np.empty(0)

    def run(self) -> Result:
        objective, problem = self._objective, self._context.problem
        reach = 4.0 if objective.is_probability else -float(special.ndtri(objective.tail))
        self._add(wide_design(problem, int(_FIRST * self._budget), reach, self._rng))
        for share in _ROUNDS:
            stand_in, result = self._searched(_ROUGH_RUNS)
            probes = self._probes(stand_in, result)
            count = int(share * self._budget) // len(probes)
            self._add(np.hstack([probe.points(count, _WIDE) for probe in probes.values()]))
        stand_in, result = self._searched(_FINAL_RUNS)
        return self._checked(stand_in, result)

    def _add(self, scores: Floats) -> None:
        valid = np.isfinite(outputs := true_outputs(self._context, scores))
        self._scores, self._outputs = (
            np.hstack([self._scores, scores[:, valid]]),
            np.r_[self._outputs, outputs[valid]],
        )
        if len(self._outputs) < 8:
            raise NoValueError

    def _searched(self, runs: int) -> tuple[StandIn, Result]:
        context = self._context
        context.begin("Fitting a surrogate")
        stand_in = fit_stand_in(context.problem, self._scores, self._outputs, context.check)
        with context.presenting(partial(self._marked, stand_in, {})):
            return stand_in, self._search(
                context.apart(stand_in.problem), self._objective, runs * self._stages
            )

    def _probes(self, stand_in: StandIn, result: Result) -> dict[str, Any]:
        return dict(
            probes_of(self._context.apart(stand_in.problem), self._objective, result, self._rng)
        )

    def _checked(self, stand_in: StandIn, result: Result) -> Result:
        self._context.publish(self._marked(stand_in, {}, result))
        probes, errors = self._probes(stand_in, result), {}
        for name, probe in probes.items():
            scores = probe.points(max(int(_CHECK * self._budget) // len(probes), 1), _NARROW)
            misses = true_outputs(self._context, scores) - stand_in.outputs(scores)
            if not np.isfinite(misses).all():
                self._unseen.add(name)
            if np.isfinite(misses).any():
                errors[name] = float(np.sqrt(np.mean(misses[np.isfinite(misses)] ** 2)))
        return self._marked(stand_in, errors, result, next(iter(probes.values())))

    def _marked(
        self,
        stand_in: StandIn,
        errors: Mapping[str, float],
        result: Result,
        probe: VineProbe | None = None,
    ) -> Result:
        """Until its error is known, or where true runs had no value, a surrogate decides nothing."""
        problem, objective, expansion = self._context.problem, self._objective, stand_in.expansion
        worst = max(errors.values(), default=None)
        poor = bool(expansion.error > POOR_FIT)
        trusted = worst is not None and not poor and not self._context.failed_runs

        def widened(interval: Any, name: str = "") -> Any:
            if (name if name in {*errors, *self._unseen} else "worst") in self._unseen:
                return None
            own = errors.get(name, errors.get("worst", worst or 0.0))
            # A poor fit may have put the deciding cases in the wrong place, where its error is small.
            margin = _ERRORS * max(
                own, poor * float(np.sqrt(expansion.error * np.var(self._outputs)))
            )
            if interval is None or not objective.is_probability:
                return interval and (interval[0] - margin, interval[1] + margin)
            less, more = (
                probe.probability_factors(problem.limit.threshold, margin)
                if probe and problem.limit
                else (1, 1)
            )
            return interval[0] * less, min(interval[1] * more, 1.0) if more < np.inf else 1.0

        def reviewed(entry: Mapping[str, Any], name: str) -> dict[str, Any]:
            own = {
                key: widened(value, "stated" if key == "baseline_interval" else name)
                if key.endswith("interval")
                else value
                for key, value in entry.items()
            }
            judgement = verdict(
                problem.limit,
                objective,
                widened(entry["interval"] or (entry["estimate"],) * 2, name),
            )
            if own.get("verdict") and (not trusted or judgement != own["verdict"]):
                own["verdict"] = "undecided"
            return own

        details = reviewed(
            {**result.details, "estimate": result.estimate, "interval": result.interval},
            result.details["strategy"],
        )
        interval, _ = details.pop("interval"), details.pop("estimate")
        for key in details.keys() & {"rungs", "steps"}:
            details[key] = [reviewed(entry, entry.get("rung", "")) for entry in details[key]]
        if "best" in details:
            details["best"] = reviewed(details["best"], "best")
        details["surrogate"] = {
            **stand_in.record(len(self._outputs)),
            "error": worst,
            "errors": dict(errors),
        }
        error = wording.with_unit(wording.plain(worst or 0.0, 2), problem.unit)
        warning = (
            f"These figures rest on a polynomial surrogate fitted to {len(self._outputs)} runs. "
            + (
                "Its error where they are decided has not been measured."
                if worst is None
                else f"On fresh runs where they are decided, its error is {error} (root mean square); "
                "the intervals allow for twice that."
            )
        )
        # The surrogate's own runs are limited too, but no budget of the user's would change that.
        others = [own for own in result.warnings if "budget" not in own]
        if self._unseen:
            others.append(
                "Some true runs had no value where a figure is decided. There the surrogate only extrapolates, "
                "so that figure has no interval."
            )
        others += [poor_fit_sentence(expansion.error)] * poor
        if details.get("stop_reason") == "budget":
            details["stop_reason"] = "no_gain"
        return told(
            problem,
            objective,
            replace(result, interval=interval, details=details, warnings=(warning, *others)),
        )
