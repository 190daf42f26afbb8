"""What every strategy shares: a first look at the model, and the figure of any vine."""

from collections.abc import Sequence

from tailvine.errors import NoValueError
from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.problem.context import Context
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

_POINTS_FOR_A_DENSITY = 4096


class Search:
    """One search for one objective, within a space of vines and a budget of runs."""

    def __init__(
        self, context: Context, objective: Objective, space: SearchSpace, budget: int | None
    ) -> None:
        self.context, self.objective, self.space = context, objective, space
        self.sizes = SampleSizes(context, objective, budget)
        context.begin("Measuring the stated dependence")
        self.pilot = run_pilot(context, objective, self.sizes.scramble)
        size = min(self.sizes.scramble, _POINTS_FOR_A_DENSITY)
        self._densities = DensityFitter(
            context, objective, self.pilot.order, size, self.sizes.affords
        )

    def density(self, vine: Edges) -> ImportanceDensity | None:
        """None where plain sampling reaches the tail."""
        return self._densities.of(vine) if self.objective.weighted else None

    def smoothed(self) -> SmoothedObjective:
        """A fresh one, by which to choose among vines."""
        return SmoothedObjective(self.context, self.objective, self.pilot, self.sizes.scramble)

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
