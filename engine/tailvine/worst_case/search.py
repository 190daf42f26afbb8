"""What every strategy shares: a first look at the model, and the figure of any vine."""

import math
from collections.abc import Sequence

import numpy as np

from tailvine.errors import NoValueError
from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.numerics.arrays import Floats
from tailvine.problem.balancing import balanced
from tailvine.problem.context import Context, Guide
from tailvine.vines.sampling import generator
from tailvine.worst_case.modes.frame import ignoring_statements
from tailvine.worst_case.modes.probe import Probe
from tailvine.worst_case.modes.sides import find_sides
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.densities import DensityFitter, ImportanceDensity
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.sampling.figures import Figure, measure
from tailvine.worst_case.sampling.pilot import run_pilot
from tailvine.worst_case.sampling.sizes import SampleSizes
from tailvine.worst_case.sampling.smoothed_objective import SmoothedObjective
from tailvine.worst_case.sampling.streams import Stream
from tailvine.worst_case.sampling.weighted_figures import weighted_figure, weighted_sample
from tailvine.worst_case.space import SearchSpace

_POINTS_FOR_A_DENSITY, _RUNS_FOR_MODES, _MOST_MODES = 4096, 4000, 8


class Search:
    """One search for one objective, within a space of vines and a budget of runs."""

    def __init__(
        self, context: Context, objective: Objective, space: SearchSpace, budget: int | None
    ) -> None:
        self.context, self.objective, self.space = context, objective, space
        self.sizes = SampleSizes(context, objective, budget)
        context.begin("Measuring the stated dependence")
        # A probability depends on the failure set alone, so its search steers by modes on one scale.
        steering = balanced(context.problem) if objective.is_probability else context.problem
        self.guide = context if steering is context.problem else Guide(context, steering)
        self.pilot = run_pilot(self.guide, objective, self.sizes.scramble)
        self.modes = self._found_modes()
        size = min(self.sizes.scramble, _POINTS_FOR_A_DENSITY)
        self._densities = DensityFitter(
            self.guide, objective, self.pilot.order, size, self.sizes.affords, self.modes
        )

    def _found_modes(self) -> Floats:
        """A row for each of the nearest failure modes: the worse side of each input, or 0."""
        problem, objective = self.guide.problem, self.objective
        runs = min(self.sizes.runs_left / 50, _RUNS_FOR_MODES * problem.dimension)
        if (
            objective.sign != objective.inward
            or runs < 100 * problem.dimension
            or not problem.active_inputs
        ):
            return np.zeros((0, problem.dimension))
        limit = problem.limit if objective.is_probability else None
        depth = objective.inward * (limit.threshold if limit else self.pilot.quantile)
        probe = Probe(self.guide, ignoring_statements(problem), objective.inward, math.inf)
        sides = find_sides(probe, depth, generator(self.context.seed, Stream.MODES), runs).T
        return sides[sides.any(axis=1)][:_MOST_MODES]

    def density(self, vine: Edges) -> ImportanceDensity | None:
        """None where plain sampling reaches the tail."""
        return self._densities.of(vine) if self.objective.weighted else None

    def smoothed(self) -> SmoothedObjective:
        """A fresh one, by which to choose among vines."""
        return SmoothedObjective(self.guide, self.objective, self.pilot, self.sizes.scramble)

    def weighted_sample(self, vine: Edges, points: int, stream: Stream) -> WeightedSample:
        """Of the vine's tail, under its own importance density."""
        density = self._densities.of(vine)
        return weighted_sample(self.context, density, self.pilot.order, vine, points, stream)

    def figures(self, vines: Sequence[Edges], points: int, stream: Stream) -> list[Figure]:
        """Of each vine, on points that chose nothing."""
        if not self.objective.weighted:
            return measure(self.context, self.objective, self.pilot.order, vines, points, stream)
        limit, figures = self.context.problem.limit, []
        for vine in vines:
            sample = self.weighted_sample(vine, points, stream)
            figures.append(weighted_figure(sample, self._densities.of(vine).objective, limit))
            if stream == Stream.FINAL_FIGURES:
                self.context.advance(len(figures) / len(vines))
        return figures

    def live_figure(self, vine: Edges) -> Figure:
        """A quick one, to show while the search runs."""
        (figure,) = self.figures([vine], self.sizes.live_points, Stream.LIVE_FIGURES)
        if figure.failed_share == 1:
            raise NoValueError
        return figure

    def final_figures(self, vines: Sequence[Edges]) -> list[Figure]:
        """On a larger fresh sample; none if the budget leaves no room for one."""
        points = self.sizes.final_points(len(vines))
        if not points:
            return []
        self.context.begin("Confirming on a fresh sample")
        return self.figures(vines, points, Stream.FINAL_FIGURES)

    def is_worse(self, figure: Figure, than: Figure) -> bool:
        """By their estimates."""
        return self.objective.figure_sign * (than.estimate - figure.estimate) > 0

    def is_clearly_worse(self, figure: Figure, than: Figure) -> bool:
        """By the whole of their intervals."""
        sign = self.objective.figure_sign
        own, other = ([sign * end for end in f.interval or (f.estimate,)] for f in (figure, than))
        return max(own) < min(other)
