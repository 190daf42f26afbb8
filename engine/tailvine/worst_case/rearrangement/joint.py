"""A law for every set of a frame, and its figure by importance sampling."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tailvine.errors import NoValueError
from tailvine.estimators.importance.cross_entropy import next_level
from tailvine.estimators.importance.mixture import Component, Mixture
from tailvine.estimators.importance.weighted_sample import WeightedSample
from tailvine.numerics.arrays import Floats
from tailvine.vines.sampling import generator, standard_scores
from tailvine.worst_case.modes.frame import Frame
from tailvine.worst_case.modes.probe import Probe, TooFewRuns
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.tail_law import TailLaw
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.sampling.streams import Stream, power_of_two_below
from tailvine.worst_case.sampling.weighted_figures import weighted_figure

_SCRAMBLES, _FINAL_POINTS, _FEWEST_POINTS = 16, 1 << 19, 512
_FIT_POINTS, _MOST_LEVELS, _ELITE, _CASES = 4096, 10, 0.06, 1500


class ArrangedLaw(NamedTuple):
    """A map from independent normal scores: a driver for each set, then one for each coordinate.

    Only the `used` ones are drawn. `guides` are the parts of an importance density over those.
    """

    frame: Frame
    laws: tuple[TailLaw, ...]
    used: list[int]
    guides: list[Component]

    @classmethod
    def of(
        cls, frame: Frame, laws: Sequence[TailLaw], centres: Floats, shares: Floats
    ) -> "ArrangedLaw":
        """`centres` has a column for each place where the law's tail is expected."""
        pairs = list(zip(frame.sets, laws, strict=True))
        drivers = [index for index, law in enumerate(laws) if law.base is None or law.mass]
        based = [c for free, law in pairs if law.base is not None for c in free.coordinates]
        used = [*drivers, *(len(laws) + c for c in (*frame.held, *based))]
        return cls(frame, tuple(laws), used, list(map(Component.round, shares, centres[used].T)))

    def spread(self, points: Floats) -> Floats:
        """All the scores, from a row for each one that is used."""
        standard = np.zeros((len(self.laws) + self.frame.problem.dimension, points.shape[1]))
        standard[self.used] = points
        return standard

    def coordinates(self, points: Floats) -> Floats:
        standard = self.spread(points)
        coordinates = standard[len(self.laws) :]
        for free, law, driver in zip(self.frame.sets, self.laws, standard, strict=False):
            coordinates[free.coordinates] = law.scores(driver, coordinates[free.coordinates])
        return coordinates

    def density(self, fitted: Sequence[Component] = ()) -> Mixture:
        """Its wide parts keep the weights bounded where neither the guides nor the fit expect a tail."""
        distance = min(float(np.linalg.norm(guide.mean)) for guide in self.guides)
        standard = Component.round(1, np.zeros(len(self.used)))
        wide = standard._replace(bulk=1.2 + distance**2 / len(self.used))
        return Mixture(
            (0.4, fitted),
            (0.2, [component.widened() for component in fitted]),
            (0.3, self.guides),
            (0.03, [wide]),
            (0.02, [standard]),
        )


def drawn(density: Mixture, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Scrambled Sobol points in columns, and weights that add up to about 1."""
    noise = standard_scores(len(density.components[0].mean), size, "sobol", rng)
    # Rounding at random gives each component its share on average, however few the points.
    ends = np.floor(np.cumsum([c.share for c in density.components]) * size + rng.random())
    points = density.placed(noise.T, ends)
    return np.ascontiguousarray(points.T), np.exp(density.log_weights(points)) / size


def tail_threshold(probe: Probe, objective: Objective, sample: WeightedSample) -> float:
    """The depth at which the tail of the figure begins."""
    limit = probe.frame.problem.limit
    if limit and objective.is_probability:
        return objective.inward * limit.threshold
    return float(sample.depth_at(objective.mass))


def fitted_density(
    probe: Probe, law: ArrangedLaw, objective: Objective, rng: np.random.Generator, runs: float
) -> Mixture:
    """By the cross-entropy method, from the guides."""
    density, size = law.density(), power_of_two_below(min(_FIT_POINTS, runs))
    for _ in range(int(min(_MOST_LEVELS, runs // size)) if size >= 256 else 0):
        points, weights = drawn(density, size, rng)
        sample = WeightedSample(probe.tried(law.frame.inputs(law.coordinates(points))), weights)
        count = sample.count_beyond(tail_threshold(probe, objective, sample))
        level = next_level(sample, points.T, count, _ELITE, rng)
        density = law.density(level.fitted)
        if level.reached or level.mass < 1e-16:
            break
    return density


def measure(
    probe: Probe, law: ArrangedLaw, objective: Objective, rng: np.random.Generator
) -> tuple[Figure, Floats]:
    """The figure on points that chose nothing, and the inputs' scores in cases from its tail."""
    context, frame = probe.context, law.frame
    density = fitted_density(probe, law, objective, rng, probe.runs_left / 8)
    if probe.runs_left < _FEWEST_POINTS:
        raise TooFewRuns
    size = power_of_two_below(min(_FINAL_POINTS, probe.runs_left) / _SCRAMBLES)

    def work(index: int) -> tuple[Floats, Floats, Floats | None]:
        points, weights = drawn(density, size, generator(context.seed, Stream.ARRANGING, 1, index))
        coordinates = law.coordinates(points)
        with np.errstate(all="ignore"):
            return (
                probe.measured(frame.inputs(coordinates)),
                weights,
                None if index else coordinates,
            )

    depths, weights, kept = zip(*context.map(work, range(_SCRAMBLES)), strict=True)
    sample = WeightedSample(np.concatenate(depths), np.concatenate(weights), _SCRAMBLES)
    if not len(sample.depths):
        raise NoValueError
    # Where the tail is empty, the deepest cases stand for it.
    threshold = max(tail_threshold(probe, objective, sample), np.sort(depths[0])[8])
    chances = np.cumsum(weights[0] * ~(depths[0] > threshold))
    cases = np.unique(np.searchsorted(chances, chances[-1] * (np.arange(_CASES) + 0.5) / _CASES))
    scores = np.array(frame.scores(kept[0][:, cases]))
    return weighted_figure(sample, objective, frame.problem.limit), scores
