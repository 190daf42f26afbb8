"""Moves all tunable edges of a complete vine towards the worst: taus by their slopes, families by races."""

from collections.abc import Mapping
from itertools import count

import numpy as np

from tailvine.copulas.shape import Shape
from tailvine.joint.statements import Span
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Pair
from tailvine.vines.implied import is_gaussian
from tailvine.vines.sampling import generator
from tailvine.worst_case.dense.complete_vine import CompleteVine, TunedEdges
from tailvine.worst_case.dense.constraints import TauConstraints
from tailvine.worst_case.dense.gradient import Gradient
from tailvine.worst_case.sampling.sizes import FEWEST_BATCHES
from tailvine.worst_case.sampling.streams import QuickSamples, Stream
from tailvine.worst_case.sampling.successive_halving import race
from tailvine.worst_case.search import Search

_MOST_POINTS, _FEWEST_THINNED = 1 << 14, 1 << 12
# Adam's rates of forgetting, and the share of the largest slope below which a tunable is damped.
_MOMENTUM, _MEMORY, _DAMPING = 0.7, 0.95, 0.02
_AVERAGED, _STEPS_BETWEEN_DENSITIES = 0.2, 30
_RACED_EDGES, _RACE_BATCHES = 10, 400
# Every edge in another family than the Gaussian slows each sample.
_MOST_SWAPPED_TOGETHER = 30
_NEGLIGIBLE_TAU = 0.005


class Tuner:
    """Adam (Kingma and Ba 2015) on the taus, in turn with races among the families."""

    def __init__(
        self, search: Search, complete: CompleteVine, most_points: int = _MOST_POINTS
    ) -> None:
        context, self._search, self._complete = search.context, search, complete
        # A plain sample must keep some points in the tail.
        size = min(search.sizes.scramble, most_points * (1 if search.objective.tail >= 0.02 else 4))
        size = min(size, max(size // search.sizes.thinning, _FEWEST_THINNED))
        self._samples = QuickSamples(context.seed, search.pilot.order, size)
        self._gradient = Gradient(search.guide, complete, size, search.objective.weighted)
        self._rng = generator(context.seed, Stream.DENSE)
        self._draws = count()
        self._smoothed = search.smoothed()
        self._weights = np.ones(len(complete.tunables))
        self.cut_short = False

    def tuned(
        self,
        state: TunedEdges,
        spans: Mapping[Pair, Span],
        steps: int,
        stride: float,
        label: str,
        races: int = 2,
    ) -> TunedEdges | None:
        """None if it cannot make the statements hold."""
        context = self._search.context
        constraints = TauConstraints(self._complete, spans, self._search.context.check)
        several = races and any(
            len(self._complete.shapes(tunable)) > 1 for tunable in range(len(state.taus))
        )
        context.begin(f"{label}: tuning all pairs together")
        state = self._descended(state, constraints, steps, stride, 0.5 if several else 0.8)
        for _ in range(races if several else 0):
            context.begin(f"{label}: trying other families")
            if (swapped := self._with_better_families(state, constraints)) is None:
                break
            context.begin(f"{label}: tuning the new families")
            state = self._descended(swapped, constraints, steps // 4, stride / 2, 0.4)
        context.begin(f"{label}: checking the statements")
        tidy = np.where(np.abs(state.taus) < _NEGLIGIBLE_TAU, 0.0, state.taus.round(3))
        return constraints.settled(state._replace(taus=tidy))

    def _descended(
        self,
        state: TunedEdges,
        constraints: TauConstraints,
        steps: int,
        stride: float,
        share: float,
    ) -> TunedEdges:
        """Adam on a fresh sample for each step, so that no noise is fitted."""
        search = self._search
        affordable = (
            share * (search.sizes.runs_left - 3 * search.sizes.live_points) / self._gradient.runs
        )
        self.cut_short |= affordable < steps
        steps, path = int(min(steps, affordable)), list[Floats]()
        mean, square = np.zeros((2, len(state.taus)))
        state = constraints.projected(state)
        for step in range(steps):
            if step % _STEPS_BETWEEN_DENSITIES == 0:
                density = search.density(self._complete.whole(state))
                if not is_gaussian(self._complete.edges(state)):
                    constraints.measure(state)
            if not search.sizes.affords(self._gradient.runs):
                break
            sample = self._samples.draw(Stream.DENSE, next(self._draws))
            aim = (
                (density.applied(sample), density.objective)
                if density
                else (sample, search.objective)
            )
            slope = self._gradient.at(state, *aim, self._rng)
            mean += (1 - _MOMENTUM) * (slope - mean)
            square += max(1 - _MEMORY, 1 / (step + 1)) * (slope**2 - square)
            if largest := np.sqrt(square.max()):
                self._weights = sizes = np.sqrt(square) + _DAMPING * largest
                pace = stride * (0.03 + np.cos(np.pi / 2 * step / steps) ** 2)
                state = constraints.moved(state, pace * mean / sizes, np.sqrt(sizes.min() / sizes))
            path.append(state.taus)
            search.context.advance(step / steps)
        last = path[int((1 - _AVERAGED) * len(path)) :]
        return constraints.projected(state._replace(taus=np.mean(last, axis=0))) if last else state

    def _with_better_families(
        self, state: TunedEdges, constraints: TauConstraints
    ) -> TunedEdges | None:
        """Races each family on all edges, on the first tree, and on the weightiest edges alone."""
        search, complete, smoothed = self._search, self._complete, self._smoothed
        batches = search.sizes.batches(_RACE_BATCHES // search.sizes.brevity, 4)
        if batches < 2 * FEWEST_BATCHES:
            return None
        base = complete.whole(state)
        smoothed.forget(search.density(base))
        start = smoothed.batches
        ranked = np.argsort(
            -self._weights * np.minimum(np.abs(state.taus), 1 - np.abs(state.taus))
        ).tolist()
        smoothed.on_work = lambda: search.context.advance((smoothed.batches - start) / batches)
        ranked = [tunable for tunable in ranked if abs(state.taus[tunable]) > 0.02][
            :_MOST_SWAPPED_TOGETHER
        ]
        first_tree = tuple(tunable for tunable in ranked if not complete.tunables[tunable].given)
        groups = dict.fromkeys(
            [tuple(ranked), first_tree, *((tunable,) for tunable in ranked[:_RACED_EDGES])]
        )
        moves = {
            swapped.shapes: (group, shape, swapped)
            for group in groups
            for shape in dict.fromkeys(
                shape for tunable in group for shape in complete.shapes(tunable)
            )
            if (swapped := self._swapped(state, group, shape)).shapes != state.shapes
        }
        entrants = list(moves.values())[: batches // 2]
        vines, teams = [complete.whole(e[2]) for e in entrants], [e[0] for e in entrants]
        standings = [
            s
            for s in race(smoothed, base, vines, teams, batches * 2 // 3)
            if s.gain > smoothed.smallest_gain
        ]
        if not standings:
            return None
        best = joint = entrants[standings[0].entrant][2]
        taken = set(teams[standings[0].entrant])
        for group, shape, _ in (entrants[standing.entrant] for standing in standings):
            if taken.isdisjoint(group):
                joint, taken = self._swapped(joint, group, shape), taken | set(group)
        if (
            joint is not best
            and smoothed.gains(complete.whole(best), [complete.whole(joint)], 4).mean() > 0
        ):
            best = joint
        return best if smoothed.confirms(base, complete.whole(best), batches // 4) else None

    def _swapped(self, state: TunedEdges, tunables: tuple[int, ...], shape: Shape) -> TunedEdges:
        complete = self._complete
        shapes = tuple(
            shape if tunable in tunables and shape in complete.shapes(tunable) else own
            for tunable, own in enumerate(state.shapes)
        )
        return TunedEdges(
            np.clip(state.taus, *complete.box(TunedEdges(state.taus, shapes), {})), shapes
        )
