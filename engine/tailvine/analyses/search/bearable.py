"""How much dependence the design can bear: the least bound on |tau| at which the limit is crossed."""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.method import Method
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.dense.chart import State
from tailvine.analyses.search.dense.search import chart_around, tuned_result
from tailvine.analyses.search.dense.tuning import Tuner
from tailvine.analyses.search.figures import Figure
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
_REFINEMENTS, _CLOSE_ENOUGH = 3, 0.004


class BearableOptions(MeasureOptions):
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
        context = self._setting.context
        for bound in _BOUNDS if self._chart.dials else ():
            context.publish(self._result(final=False))
            self._add(bound, self._points[max(self._points)].state, bound in _WITH_FAMILIES)
        for _ in range(_REFINEMENTS):
            crossing = self._crossing(0)
            if not crossing or min(abs(crossing - bound) for bound in self._points) < _CLOSE_ENOUGH:
                break
            context.publish(self._result(final=False))
            self._add(
                round(crossing, 3),
                self._points[min(b for b in self._points if b > crossing)].state,
                False,
            )
        return self._result(final=True)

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

    def _crossing(self, lean: int) -> float | None:
        """Interpolated, for the estimates (0), or the worse (1) or milder (-1) ends of their intervals."""
        objective, before = self._setting.objective, None

        def scaled(value: float) -> float:
            return objective.figure_sign * (
                np.log(max(value, 1e-300)) if objective.is_probability else value
            )

        for bound, (_, figure) in sorted(self._points.items()):
            ends = sorted(map(scaled, figure.interval or (figure.estimate,) * 2))
            margin = {0: scaled(figure.estimate), 1: ends[0], -1: ends[1]}[lean] - scaled(
                self._limit.threshold
            )
            if margin <= 0:
                return (
                    float(np.interp(0, [margin, before[1]], [bound, before[0]])) if before else 0.0
                )
            before = bound, margin
        return None

    def _result(self, final: bool) -> Result:
        setting, bounds = self._setting, sorted(self._points)
        problem, objective = setting.context.problem, setting.objective
        estimate, earliest, latest = (self._crossing(lean) for lean in (0, 1, -1))
        # The curve bends between its points, so the crossing is no surer than half its distance from one.
        slack = 0.0 if not estimate else min(abs(estimate - bound) for bound in bounds) / 2 + 0.002
        interval = (
            None
            if estimate is None
            else (
                max((earliest or 0.0) - slack, 0.0),
                min((1.0 if latest is None else latest) + slack, 1.0),
            )
        )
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
            reach = "no bound on tau" if final else f"no bound on tau up to {bounds[-1]:g}"
            doubt = "" if earliest is None else ", though the runs leave that in doubt"
            sentence = f"Within {reach} was {limit} crossed{doubt}: the worst {objective.name} found is {last}."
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
    run=lambda context, options: _Bearable(context, options).run(),
    blank_details={"pairs": []},
    caveat="A search finds a bad case within each bound; a worse one would make the bearable tau smaller.",
    explores=True,
)
