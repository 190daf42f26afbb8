"""How much dependence the design can bear: the least bound on |tau| at which the limit is crossed."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.method import Method
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Interval, Result
from tailvine.analyses.search.dense.chart import State
from tailvine.analyses.search.dense.search import chart_around, tuned_result
from tailvine.analyses.search.dense.tuning import Tuner
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.on_wide_surrogate import (
    SurrogateRuns,
    on_wide_surrogate,
    surrogate_runs,
)
from tailvine.analyses.search.options import DEFAULT_FAMILIES, MeasureOptions
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.space import SearchSpace
from tailvine.analyses.search.verdict import figure_limit, figure_text, figure_unit, limit_name
from tailvine.errors import InputError
from tailvine.joint.statements import ANY_TAU, Span
from tailvine.vines.edge import Pair
from tailvine.vines.implied import implied_taus

_BOUNDS = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0)
_WITH_FAMILIES = (0.1, 0.35)
_STEPS, _STRIDE, _POINTS = 36, 0.05, 1 << 13
_REFINEMENTS, _CLOSE_ENOUGH = 6, 0.003


class BearableOptions(MeasureOptions):
    surrogate_runs: SurrogateRuns = None

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if problem.limit is None:
            raise InputError("This method needs a limit. Set one with the model.", "method")
        if figure_limit(problem.limit, self.objective(problem)) is None:
            if self.measure == "failure_probability":
                raise InputError(
                    "Say up to which failure probability the design passes.", "allowed_probability"
                )
            raise InputError("The worst must lie towards the limit. Leave this out.", "worst")


class _Point(NamedTuple):
    state: State
    figure: Figure


class _Bearable:
    def __init__(self, context: Context, options: BearableOptions) -> None:
        problem = context.problem
        space = SearchSpace(context, problem.statements, options.families or DEFAULT_FAMILIES)
        self._setting = setting = Setting(context, options.objective(problem), space, None)
        self._chart, self._remarks = chart_around(setting, problem.stated)
        self._remarks += ["Ordered pairs stay as stated. The bound moves only the others."] * bool(
            problem.orders
        )
        self._tuner = Tuner(setting, self._chart, _POINTS)
        conditional = {statement.pair for statement in problem.statements if statement.given}
        pairs = [
            pair
            for pair in combinations(sorted(self._chart.variables), 2)
            if pair not in conditional
        ]
        self._stated_taus = dict(zip(pairs, implied_taus(problem.stated.edges, pairs), strict=True))
        limit = figure_limit(problem.limit, setting.objective)
        assert limit is not None
        self._limit = limit
        self._points = {0.0: _Point(self._chart.start, setting.live_figure(problem.stated.edges))}

    def run(self) -> Result:
        from scipy import optimize

        context = self._setting.context
        for bound in _BOUNDS if self._chart.dials else ():
            context.publish(self._result(final=False))
            self._add(bound, self._points[max(self._points)].state, bound in _WITH_FAMILIES)
        if self._crossing(0):
            with suppress(KeyError):  # A bound for which no vine was found ends the refining.
                optimize.brentq(
                    self._margin_at,
                    *self._bracket(0),
                    xtol=_CLOSE_ENOUGH,
                    maxiter=_REFINEMENTS,
                    disp=False,
                )
            self._enclose()
        return self._result(final=True)

    def _enclose(self) -> None:
        """Near the crossing the runs cannot tell, so a bound is tried a little to each side."""
        crossing = self._crossing(0) or 0.0
        reach = 2 * _CLOSE_ENOUGH + (self._crossing(-1) or crossing) - (self._crossing(1) or 0.0)
        for side, end in zip((-1, 1), self._interval(), strict=True):
            if abs(end - crossing) > 1.5 * reach and crossing + reach < max(self._points):
                with suppress(KeyError):
                    self._margin_at(crossing + side * reach)

    def _margin_at(self, bound: float) -> float:
        if (bound := round(bound, 4)) not in self._points:
            self._setting.context.publish(self._result(final=False))
            self._add(bound, self._points[min(b for b in self._points if b > bound)].state, False)
        return self._margin(bound, 0)

    def _spans(self, bound: float) -> dict[Pair, Span]:
        """What is stated holds, and so does what it implies, whatever the bound."""
        stated = self._setting.space.spans()
        return {
            pair: Span(*map(stated.get(pair, ANY_TAU).nearest, (min(-bound, tau), max(bound, tau))))
            for pair, tau in self._stated_taus.items()
        }

    def _add(self, bound: float, start: State, families: bool) -> None:
        setting, label = self._setting, f"Tau within ±{bound:g}"
        state = self._tuner.tuned(start, self._spans(bound), _STEPS, _STRIDE, label, int(families))
        below = self._points[max(other for other in self._points if other < bound)]
        if state is None:
            self._remarks.append(
                f"No vine was found that keeps every tau within ±{bound:g}, so the curve skips it."
            )
            return
        found = _Point(state, setting.live_figure(self._chart.edges(state)))
        # What a tighter bound allows, this one allows too.
        self._points[bound] = found if setting.is_worse(found.figure, below.figure) else below

    def _margin(self, bound: float, lean: int) -> float:
        """Of the estimate (0), or of the worse (1) or milder (-1) end of its interval."""
        objective, figure = self._setting.objective, self._points[bound].figure

        def scaled(value: float) -> float:
            # A probability grows with tau at a pace between linear and exponential.
            return objective.figure_sign * (value**0.5 if objective.is_probability else value)

        ends = sorted(map(scaled, figure.interval or (figure.estimate,) * 2))
        own = {0: scaled(figure.estimate), 1: ends[0], -1: ends[1]}[lean]
        return own - scaled(self._limit.threshold)

    def _bracket(self, lean: int) -> tuple[float, float]:
        """The first bound that crosses the limit and the one before; past 1 if none does."""
        bounds = sorted(self._points)
        first = next((i for i, b in enumerate(bounds) if self._margin(b, lean) <= 0), len(bounds))
        return bounds[max(first - 1, 0)], [*bounds, math.inf][first]

    def _crossing(self, lean: int) -> float | None:
        low, high = self._bracket(lean)
        if high == math.inf:
            return None
        return float(np.interp(0, [self._margin(high, lean), self._margin(low, lean)], [high, low]))

    def _interval(self) -> Interval:
        """From a bound that was tried and holds, to one that was tried and does not."""
        return self._bracket(1)[0], min(self._bracket(-1)[1], 1.0)

    def _result(self, final: bool) -> Result:
        setting, bounds = self._setting, sorted(self._points)
        problem, objective = setting.context.problem, setting.objective
        estimate, earliest = self._crossing(0), self._crossing(1)
        interval = None if estimate is None else self._interval()
        shown = self._points[
            next((b for b in bounds if estimate is not None and b >= estimate), bounds[-1])
        ]
        figures = self._points[0.0].figure, shown.figure
        result = tuned_result(setting, self._chart, shown.state, figures, self._remarks, False)
        limit = limit_name(problem, objective)
        if estimate is None:
            last = wording.with_unit(
                figure_text(objective, shown.figure), figure_unit(problem, objective)
            )
            reach = "No tau" if final else f"No tau within ±{bounds[-1]:g}"
            reach = reach if len(bounds) > 1 or final else "No tau so far"
            reach += " of a free pair, within the stated bounds," * bool(problem.statements)
            doubt = "" if earliest is None else ", though the runs leave that in doubt"
            sentence = f"{reach} was found to cross {limit}{doubt}: the worst {objective.name} found is {last}."
        elif estimate == 0:
            sentence = f"The design bears no further dependence: {limit} is crossed as stated."
        else:
            sentence = (
                f"The design bears a Kendall's tau of up to ±{wording.number(estimate, interval)} in every "
                f"free pair; beyond that, the {objective.name} crosses {limit}."
            )
        kept = (
            "quantile",
            "worst",
            "allowed_probability",
            "beyond",
            "pairs",
            "pair_roles",
            "implied_tau",
        )
        details = {key: value for key, value in result.details.items() if key in kept}
        details |= {"measure": "tau_bound", "curve_measure": objective.measure}
        details["bounds"] = [
            {
                "bound": bound,
                "estimate": (own := self._points[bound].figure).estimate,
                "interval": own.interval,
            }
            for bound in bounds
        ]
        return replace(
            result,
            summary=sentence,
            estimate=estimate,
            interval=interval,
            details=details,
            arrays={},
        )


BEARABLE_TAU = Method(
    name="bearable_tau",
    label="Bearable dependence",
    description="The least bound on every pair's tau at which the limit is crossed.",
    options=BearableOptions,
    run=partial(on_wide_surrogate, lambda context, options: _Bearable(context, options).run()),
    expected_runs=surrogate_runs,
    blank_details={"pairs": []},
    caveat="A search finds a bad case within each bound; a worse one would make the bearable tau smaller.",
    explores=True,
)
