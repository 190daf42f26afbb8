"""Moves all dials of a chart towards the worst: taus by their slopes, families by races."""

from collections.abc import Mapping
from itertools import count

import numpy as np

from tailvine.analyses.search.dense.chart import Chart, State
from tailvine.analyses.search.dense.limits import Limits
from tailvine.analyses.search.dense.slopes import Slopes
from tailvine.analyses.search.effort import FEWEST_UNITS
from tailvine.analyses.search.race import race
from tailvine.analyses.search.samples import QuickSamples, Stream
from tailvine.analyses.search.setting import Setting
from tailvine.copulas.shape import Shape
from tailvine.joint.statements import Span
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Pair
from tailvine.vines.implied import is_gaussian
from tailvine.vines.sampling import generator

_MOST_POINTS = 1 << 14
# Adam's rates of forgetting, and the share of the largest slope below which a dial is damped.
_MOMENTUM, _MEMORY, _DAMPING = 0.7, 0.95, 0.02
_AVERAGED, _STEPS_BETWEEN_TILTS = 0.2, 30
_RACED_EDGES, _RACE_UNITS = 10, 400
# Every edge in another family than the Gaussian slows each sample.
_MOST_SWAPPED_TOGETHER = 30
_NEGLIGIBLE_TAU = 0.005


class Tuner:
    def __init__(self, setting: Setting, chart: Chart, most_points: int = _MOST_POINTS) -> None:
        context, self._setting, self._chart = setting.context, setting, chart
        # A plain sample must keep some points in the tail.
        size = min(
            setting.effort.scramble, most_points * (1 if setting.objective.tail >= 0.02 else 4)
        )
        self._samples = QuickSamples(context.seed, setting.pilot.order, size)
        self._slopes = Slopes(context, chart, size, setting.objective.weighted)
        self._rng, self._draws, self._guide = (
            generator(context.seed, Stream.DENSE),
            count(),
            setting.guide(),
        )
        self._weights = np.ones(len(chart.dials))
        self.cut_short = False

    def tuned(
        self,
        state: State,
        spans: Mapping[Pair, Span],
        steps: int,
        stride: float,
        label: str,
        races: int = 2,
    ) -> State | None:
        """None if it cannot make the statements hold."""
        context, limits = (
            self._setting.context,
            Limits(self._chart, spans, self._setting.context.check),
        )
        several = races and any(
            len(self._chart.shapes(dial)) > 1 for dial in range(len(state.taus))
        )
        context.begin(f"{label}: tuning all pairs together")
        state = self._descended(state, limits, steps, stride, 0.5 if several else 0.8)
        for _ in range(races if several else 0):
            context.begin(f"{label}: trying other families")
            if (swapped := self._with_better_families(state, limits)) is None:
                break
            context.begin(f"{label}: tuning the new families")
            state = self._descended(swapped, limits, steps // 4, stride / 2, 0.4)
        context.begin(f"{label}: checking the statements")
        tidy = np.where(np.abs(state.taus) < _NEGLIGIBLE_TAU, 0.0, state.taus.round(3))
        return limits.settled(state._replace(taus=tidy))

    def _descended(
        self, state: State, limits: Limits, steps: int, stride: float, share: float
    ) -> State:
        """Adam on a fresh sample for each step, so that no noise is fitted."""
        setting = self._setting
        affordable = (
            share * (setting.effort.runs_left - 3 * setting.effort.live_points) / self._slopes.runs
        )
        self.cut_short |= affordable < steps
        steps, path = int(min(steps, affordable)), list[Floats]()
        mean, square = np.zeros((2, len(state.taus)))
        state = limits.projected(state)
        for step in range(steps):
            if step % _STEPS_BETWEEN_TILTS == 0:
                tilt = setting.tilt(self._chart.whole(state))
                if not is_gaussian(self._chart.edges(state)):
                    limits.measure(state)
            if not setting.effort.affords(self._slopes.runs):
                break
            sample = self._samples.draw(Stream.DENSE, next(self._draws))
            aim = (tilt.applied(sample), tilt.objective) if tilt else (sample, setting.objective)
            slope = self._slopes.at(state, *aim, self._rng)
            mean += (1 - _MOMENTUM) * (slope - mean)
            square += max(1 - _MEMORY, 1 / (step + 1)) * (slope**2 - square)
            if largest := np.sqrt(square.max()):
                self._weights = sizes = np.sqrt(square) + _DAMPING * largest
                pace = stride * (0.03 + np.cos(np.pi / 2 * step / steps) ** 2)
                state = limits.moved(state, pace * mean / sizes, np.sqrt(sizes.min() / sizes))
            path.append(state.taus)
            setting.context.advance(step / steps)
        last = path[int((1 - _AVERAGED) * len(path)) :]
        return limits.projected(state._replace(taus=np.mean(last, axis=0))) if last else state

    def _with_better_families(self, state: State, limits: Limits) -> State | None:
        """Races each family on all edges, on the first tree, and on the weightiest edges alone."""
        setting, chart, guide = self._setting, self._chart, self._guide
        units = setting.effort.units(_RACE_UNITS, 4)
        if units < 2 * FEWEST_UNITS:
            return None
        base = chart.whole(state)
        guide.forget(setting.tilt(base))
        start, ranked = (
            guide.units,
            np.argsort(
                -self._weights * np.minimum(np.abs(state.taus), 1 - np.abs(state.taus))
            ).tolist(),
        )
        guide.on_work = lambda: setting.context.advance((guide.units - start) / units)
        ranked = [dial for dial in ranked if abs(state.taus[dial]) > 0.02][:_MOST_SWAPPED_TOGETHER]
        first_tree = tuple(dial for dial in ranked if not chart.dials[dial].given)
        groups = dict.fromkeys(
            [tuple(ranked), first_tree, *((dial,) for dial in ranked[:_RACED_EDGES])]
        )
        moves = {
            swapped.shapes: (group, shape, swapped)
            for group in groups
            for shape in dict.fromkeys(shape for dial in group for shape in chart.shapes(dial))
            if (swapped := self._swapped(state, group, shape)).shapes != state.shapes
        }
        entrants = list(moves.values())[: units // 2]
        vines, teams = [chart.whole(e[2]) for e in entrants], [e[0] for e in entrants]
        standings = [
            s
            for s in race(guide, base, vines, teams, units * 2 // 3)
            if s.gain > guide.smallest_gain
        ]
        if not standings:
            return None
        best = joint = entrants[standings[0].entrant][2]
        taken = set(teams[standings[0].entrant])
        for group, shape, _ in (entrants[standing.entrant] for standing in standings):
            if taken.isdisjoint(group):
                joint, taken = self._swapped(joint, group, shape), taken | set(group)
        if joint is not best and guide.gains(chart.whole(best), [chart.whole(joint)], 4).mean() > 0:
            best = joint
        return best if guide.confirms(base, chart.whole(best), units // 4) else None

    def _swapped(self, state: State, dials: tuple[int, ...], shape: Shape) -> State:
        chart = self._chart
        shapes = tuple(
            shape if dial in dials and shape in chart.shapes(dial) else own
            for dial, own in enumerate(state.shapes)
        )
        return State(np.clip(state.taus, *chart.box(State(state.taus, shapes), {})), shapes)
