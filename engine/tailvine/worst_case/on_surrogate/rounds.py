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

from tailvine import wording
from tailvine.errors import NoValueError
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.results.requirement import Doubt, Grounds
from tailvine.results.searches import (
    Answered,
    DenseResult,
    GreedyResult,
    LadderResult,
    OfBudget,
    SearchResult,
    VineResult,
)
from tailvine.surrogates.first_runs import MOST_RUNS, check_budget, true_outputs, wide_design
from tailvine.surrogates.in_inputs import (
    POOR_FIT,
    PolynomialSurrogate,
    fit_surrogate,
    poor_fit_sentence,
)
from tailvine.vines.sampling import generator
from tailvine.wording import Interval
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.on_surrogate.enrichment import VineTail, tails_of
from tailvine.worst_case.sampling.streams import Stream

_Strategy = Callable[[Context, Objective, int | None], SearchResult]

# The shares of the budget: the first design, each later round, and the check.
_FIRST, _ROUNDS, _CHECK = 0.45, (0.2, 0.2), 0.15
# Runs of the surrogate, for each greedy search's worth of a strategy.
_ROUGH_RUNS, _FINAL_RUNS = 3_000_000, 60_000_000
_WIDE, _NARROW = 0.3, 0.1
# A figure's interval grows by this many root-mean-square errors on each side.
_ERRORS = 2


def on_surrogate(
    context: Context, objective: Objective, budget: int, search: _Strategy, stages: int
) -> SearchResult:
    """Spends `budget` true runs in rounds, and reports the search on the last surrogate."""
    check_budget(context.problem, budget)
    return _Rounds(context, objective, min(budget, MOST_RUNS), search, min(stages, 4)).run()


class _Rounds:
    def __init__(
        self, context: Context, objective: Objective, budget: int, search: _Strategy, stages: int
    ) -> None:
        self._context, self._objective, self._budget = context, objective, budget
        self._search, self._stages = search, stages
        self._rng = generator(context.seed, Stream.SURROGATE)
        # The figures that are decided where true runs had no value.
        self._unseen: set[str] = set()
        self._scores, self._outputs = np.empty((context.problem.dimension, 0)), np.empty(0)

    def run(self) -> SearchResult:
        objective, problem = self._objective, self._context.problem
        reach = 4.0 if objective.is_probability else -float(special.ndtri(objective.tail))
        self._add(wide_design(problem, int(_FIRST * self._budget), reach, self._rng))
        for share in _ROUNDS:
            surrogate, result = self._searched(_ROUGH_RUNS)
            tails = self._tails(surrogate, result)
            count = int(share * self._budget) // len(tails)
            self._add(np.hstack([tail.points(count, _WIDE) for tail in tails.values()]))
        surrogate, result = self._searched(_FINAL_RUNS)
        return self._checked(surrogate, result)

    def _add(self, scores: Floats) -> None:
        valid = np.isfinite(outputs := true_outputs(self._context, scores))
        self._scores = np.hstack([self._scores, scores[:, valid]])
        self._outputs = np.r_[self._outputs, outputs[valid]]
        if len(self._outputs) < 8:
            raise NoValueError

    def _searched(self, runs: int) -> tuple[PolynomialSurrogate, SearchResult]:
        context = self._context
        context.begin("Fitting a surrogate")
        surrogate = fit_surrogate(context.problem, self._scores, self._outputs, context.check)
        with context.presenting(partial(self._marked, surrogate, {})):
            return surrogate, self._search(
                context.apart(surrogate.problem), self._objective, runs * self._stages
            )

    def _tails(self, surrogate: PolynomialSurrogate, result: SearchResult) -> dict[str, Any]:
        return dict(
            tails_of(self._context.apart(surrogate.problem), self._objective, result, self._rng)
        )

    def _checked(self, surrogate: PolynomialSurrogate, result: SearchResult) -> SearchResult:
        self._context.publish(self._marked(surrogate, {}, result))
        tails, errors = self._tails(surrogate, result), {}
        for name, tail in tails.items():
            scores = tail.points(max(int(_CHECK * self._budget) // len(tails), 1), _NARROW)
            misses = true_outputs(self._context, scores) - surrogate.outputs(scores)
            if not np.isfinite(misses).all():
                self._unseen.add(name)
            if np.isfinite(misses).any():
                errors[name] = float(np.sqrt(np.mean(misses[np.isfinite(misses)] ** 2)))
        return self._marked(surrogate, errors, result, next(iter(tails.values())))

    def _marked(
        self,
        surrogate: PolynomialSurrogate,
        errors: Mapping[str, float],
        result: SearchResult,
        tail: VineTail | None = None,
    ) -> SearchResult:
        """Until its error is known, or where true runs had no value, a surrogate decides nothing."""
        problem, objective, expansion = self._context.problem, self._objective, surrogate.expansion
        worst = max(errors.values(), default=None)
        poor = bool(expansion.error > POOR_FIT)
        trusted = worst is not None and not poor and not self._context.failed_runs

        def widened(interval: Any, name: str) -> Any:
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
                tail.probability_factors(problem.limit.threshold, margin)
                if tail and problem.limit
                else (1, 1)
            )
            return interval[0] * less, min(interval[1] * more, 1.0) if more < np.inf else 1.0

        def reviewed(grounds: Grounds, name: str) -> Grounds:
            grounds = grounds._replace(span=widened(grounds.span, name))
            return grounds.doubting(Doubt.UNTRUSTED_SURROGATE, not trusted)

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
        others = [own for own in result.warnings if not isinstance(own, OfBudget)]
        if self._unseen:
            others.append(
                "Some true runs had no value where a figure is decided. There the surrogate only extrapolates, "
                "so that figure has no interval."
            )
        others += [poor_fit_sentence(expansion.error)] * poor
        if isinstance(result, VineResult) and result.stop_reason == "budget":
            result = replace(result, stop_reason="no_gain")
        fit = surrogate.described(len(self._outputs), worst, errors)
        return replace(
            _widened(result, widened, reviewed), surrogate=fit, warnings=(warning, *others)
        )


def _widened(
    result: SearchResult,
    widened: Callable[[Interval | None, str], Interval | None],
    reviewed: Callable[[Grounds, str], Grounds],
) -> SearchResult:
    """Every interval allows for the surrogate's error under the law that it is named after."""
    name, best = result.strategy or "", result.best
    if isinstance(result, DenseResult):
        result = replace(result, greedy_interval=widened(result.greedy_interval, name))
    if isinstance(result, GreedyResult):
        steps = (replace(own, interval=widened(own.interval, "")) for own in result.steps)
        result = replace(result, steps=tuple(steps))
    if isinstance(result, Answered):
        grounds = reviewed(result.attained_grounds, "any" if result.is_rearranged else "worst")
        result = replace(result, attained_grounds=grounds, attained_interval=grounds.span)
    if isinstance(result, LadderResult):
        rungs = (
            replace(
                own,
                interval=widened(own.interval, own.rung),
                best_interval=widened(own.best_interval, own.rung),
                grounds=reviewed(own.grounds, own.rung),
            )
            for own in result.rungs
        )
        result = replace(result, rungs=tuple(rungs))
    return replace(
        result,
        interval=widened(result.interval, name),
        baseline_interval=widened(result.baseline_interval, "stated"),
        grounds=reviewed(result.grounds, name),
        best=best and replace(best, interval=widened(best.interval, "best")),
    )
