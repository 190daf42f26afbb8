"""How much dependence the design can bear: the least bound on |tau| at which the limit is crossed."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tailvine.joint.statements import ANY_TAU, Span
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.results.searches import BearableResult, FoundVine, Pushed, WithinBound
from tailvine.vines.edge import Pair
from tailvine.vines.implied import implied_taus
from tailvine.wording import Interval
from tailvine.worst_case.dense.complete_vine import TunedEdges
from tailvine.worst_case.dense.search import complete_vine_around, tuned_result
from tailvine.worst_case.dense.tuning import Tuner
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import SearchSpace

_BOUNDS = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0)
_WITH_FAMILIES = (0.1, 0.35)
_STEPS, _STRIDE, _POINTS = 36, 0.05, 1 << 13
_REFINEMENTS, _CLOSE_ENOUGH = 6, 0.003


class _Point(NamedTuple):
    state: TunedEdges
    figure: Figure


class BearableTau:
    """Runs the dense search within ever wider bounds, and finds by Brent's method where its figure crosses."""

    def __init__(self, context: Context, objective: Objective, families: Sequence[str]) -> None:
        problem = context.problem
        space = SearchSpace(context, problem.statements, families)
        self._search = search = Search(context, objective, space, None)
        self._complete, self._remarks = complete_vine_around(search, problem.stated)
        self._remarks += ["Ordered pairs stay as stated. The bound moves only the others."] * bool(
            problem.orders
        )
        self._tuner = Tuner(search, self._complete, _POINTS)
        conditional = {statement.pair for statement in problem.statements if statement.given}
        pairs = [
            pair
            for pair in combinations(sorted(self._complete.variables), 2)
            if pair not in conditional and problem.may_vary(pair)
        ]
        self._stated_taus = dict(zip(pairs, implied_taus(problem.stated.edges, pairs), strict=True))
        limit = objective.requirement(problem.limit)
        assert limit is not None
        self._limit = limit
        self._points = {0.0: _Point(self._complete.start, search.live_figure(problem.stated.edges))}

    def run(self) -> BearableResult:
        """Tries a few fixed bounds, then refines around the crossing."""
        from scipy import optimize

        context = self._search.context
        for bound in _BOUNDS if self._complete.tunables else ():
            context.publish(self._result(final=False))
            self._add(bound, self._points[max(self._points)].state, bound in _WITH_FAMILIES)
            for sides in self._search.modes:
                self._add_extreme(bound, sides)
        self._carry_down()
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

    def _add_extreme(self, bound: float, sides: Floats) -> None:
        """Starts again with a mode's inputs as dependent as the bound allows, unless they already are."""
        if bound not in self._points or self._bracket(-1)[1] < bound:
            return
        state, rho = self._points[bound].state, math.sin(math.pi / 2 * bound)
        taus, is_new = state.taus.copy(), False
        for index, (first, second, given) in enumerate(self._complete.tunables):
            if sign := sides[first] * sides[second]:
                # The partial correlation of inputs that all have the same correlation.
                inside = np.count_nonzero(sides[list(given)])
                taus[index] = sign * math.asin(rho / (1 + inside * rho)) / (math.pi / 2)
                is_new |= not inside and state.taus[index] / taus[index] < 0.5
        if is_new:
            self._add(bound, state._replace(taus=taus), True)

    def _carry_down(self) -> None:
        """A vine that crosses at one bound may still do so when it is shrunk to the bound before."""
        tried = set[float]()
        while (ends := self._bracket(0))[0] not in {0.0, *tried} and ends[1] in self._points:
            tried.add(ends[0])
            self._add(ends[0], self._points[ends[1]].state, False)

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
            self._search.context.publish(self._result(final=False))
            self._add(bound, self._points[min(b for b in self._points if b > bound)].state, False)
        return self._margin(bound, 0)

    def _spans(self, bound: float) -> dict[Pair, Span]:
        """What is stated holds, and so does what it implies, whatever the bound."""
        stated = self._search.space.spans()
        return {
            pair: Span(*map(stated.get(pair, ANY_TAU).nearest, (min(-bound, tau), max(bound, tau))))
            for pair, tau in self._stated_taus.items()
        }

    def _add(self, bound: float, start: TunedEdges, families: bool) -> None:
        search, label = self._search, f"Tau within ±{bound:g}"
        state = self._tuner.tuned(start, self._spans(bound), _STEPS, _STRIDE, label, int(families))
        below = self._points[max(other for other in self._points if other <= bound)]
        if state is None:
            self._remarks += [
                f"No vine was found that keeps every tau within ±{bound:g}, so the curve skips it."
            ] * (bound not in self._points)
            return
        found = _Point(state, search.live_figure(self._complete.edges(state)))
        # What a tighter bound allows, this one allows too.
        self._points[bound] = found if search.is_worse(found.figure, below.figure) else below

    def _margin(self, bound: float, lean: int) -> float:
        """Of the estimate (0), or of the worse (1) or milder (-1) end of its interval."""
        objective, figure = self._search.objective, self._points[bound].figure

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

    def _result(self, final: bool) -> BearableResult:
        bounds, estimate = sorted(self._points), self._crossing(0)
        shown = self._points[
            next((b for b in bounds if estimate is not None and b >= estimate), bounds[-1])
        ]
        figures = self._points[0.0].figure, shown.figure
        vine = tuned_result(
            self._search, self._complete, shown.state, figures, self._remarks, False
        )
        interval = None if estimate is None else self._interval()
        return BearableResult(
            **replace(vine, measure="tau_bound", estimate=estimate, interval=interval).fields_of(
                Pushed
            ),
            **vine.fields_of(FoundVine),
            curve_measure=vine.measure,
            bounds=tuple(
                WithinBound(
                    bound=bound, estimate=point.figure.estimate, interval=point.figure.interval
                )
                for bound, point in sorted(self._points.items())
            ),
            finished=final,
            may_cross=self._crossing(1) is not None,
        )
