"""Quick, smoothed quantiles on common random numbers. They choose; they are never reported."""

from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from tailvine.estimators.intervals import standard_error, student_factor
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.densities import ImportanceDensity
from tailvine.worst_case.sampling.evaluation import Edges, Evaluator, Recipe, Sample
from tailvine.worst_case.sampling.pilot import Pilot
from tailvine.worst_case.sampling.streams import QuickSamples, Stream

# A wide window steadies the choice; a narrow one keeps the test about the quantile itself.
_CHOOSING_WINDOW, _TESTING_WINDOW = 0.1, 0.03
_KEPT_BYTES = 200e6
_VINES_IN_A_TASK = 48
# The chance that one look at the test sample accepts a pair that gains nothing.
_FALSE_GAIN = 0.0005


class SmoothedObjective:
    """Work is counted in batches: one vine on one scramble of `size` points."""

    def __init__(self, context: Context, objective: Objective, pilot: Pilot, size: int) -> None:
        self.size, self.smallest_gain = size, pilot.smallest_gain
        self.batches = 0
        self.on_work: Callable[[], None] = lambda: None
        self._context, self._objective = context, objective
        self._samples = QuickSamples(context.seed, pilot.order, size)
        self._evaluator = Evaluator(context, pilot.order, exact=False, wide=objective.weighted)
        self._density: ImportanceDensity | None = None
        self._kept: dict[int, Sample] = {}
        self._most_kept = int(_KEPT_BYTES / (16 * size * len(pilot.order)))
        self._recipes: dict[Edges, Recipe] = {}
        self._values: dict[Edges, list[float]] = {}
        self._tests = count()

    def forget(self, density: ImportanceDensity | None = None) -> None:
        """With a density, the samples from now on are weighted by it."""
        if density is not None and density is not self._density:
            self._density, self._objective = density, density.objective
            self._kept.clear()
        self._evaluator.forget()
        self._recipes.clear()
        self._values.clear()

    def cost(self, vines: Sequence[Edges], scrambles: int) -> int:
        """The batches that these vines still need."""
        return sum(max(scrambles - len(self._values.get(vine, ())), 0) for vine in set(vines))

    def gains(self, base: Edges, vines: Sequence[Edges], scrambles: int) -> Floats:
        """How much worse than `base` each vine makes the quantile: a column for each scramble."""
        wanted = [self._values.setdefault(vine, []) for vine in (base, *vines)]
        distinct = dict(zip((base, *vines), wanted, strict=True))
        lacking = [
            (self._recipe(v), known) for v, known in distinct.items() if len(known) < scrambles
        ]
        shared = self._recipe(base)
        # Vines that move the same inputs go together, to share the rest of the model's work.
        lacking.sort(key=lambda entry: list(map(int.__ne__, entry[0].outputs, shared.outputs)))
        tasks = []
        for index in range(scrambles):
            due = [entry for entry in lacking if len(entry[1]) <= index]
            tasks += [
                (index, due[at : at + _VINES_IN_A_TASK])
                for at in range(0, len(due), _VINES_IN_A_TASK)
            ]

        def work(task: tuple[int, list[tuple[Recipe, list[float]]]]) -> list[float]:
            recipes = [recipe for recipe, _ in task[1]]
            outputs = self._evaluator.around(
                sample := self._choosing_sample(task[0]), shared, recipes
            )
            return [self._objective.smoothed(y, sample.weights, _CHOOSING_WINDOW) for y in outputs]

        for (_, due), found in zip(tasks, self._context.map(work, tasks), strict=True):
            for (_, known), value in zip(due, found, strict=True):
                known.append(value)
            self._spent(len(due))
        table = np.array([known[:scrambles] for known in wanted])
        # A vine under which no run has a value cannot be ranked; it must not win.
        return np.nan_to_num(table[0] - table[1:], nan=-self.smallest_gain)

    def confirms(self, base: Edges, vine: Edges, allowance: int) -> bool:
        """Whether `vine` is significantly worse than `base` on points that nothing has used."""
        recipes, test = [self._recipe(base), self._recipe(vine)], next(self._tests)

        def work(index: int) -> float:
            outputs = self._evaluator.in_turn(
                sample := self._draw(Stream.TESTING, test, index), recipes
            )
            before, after = (
                self._objective.smoothed(y, sample.weights, _TESTING_WINDOW) for y in outputs
            )
            return before - after

        gains: list[float] = []
        most = allowance // 2
        while max(len(gains), 2) < most:
            for gain in self._context.map(
                work, range(len(gains), min(max(8, 2 * len(gains)), most))
            ):
                gains.append(gain)
                self._spent(2)
            mean, error = float(np.mean(gains)), float(standard_error(np.array(gains)))
            if mean > max(self.smallest_gain, student_factor(len(gains), _FALSE_GAIN) * error):
                return True
            # Give up once even the whole allowance could not show a gain of the size still possible.
            provable = student_factor(most, _FALSE_GAIN) * error * np.sqrt(len(gains) / most)
            if not mean + 2 * error > max(self.smallest_gain, provable):
                break
        return False

    def _recipe(self, vine: Edges) -> Recipe:
        if vine not in self._recipes:
            self._recipes[vine] = self._evaluator.recipe(vine)
        return self._recipes[vine]

    def _draw(self, stream: Stream, *index: int) -> Sample:
        sample = self._samples.draw(stream, *index)
        return self._density.applied(sample) if self._density else sample

    def _choosing_sample(self, index: int) -> Sample:
        sample = self._kept.get(index) or self._draw(Stream.CHOOSING, index)
        # Two threads may draw the same sample at once; they get the same numbers.
        return self._kept.setdefault(index, sample) if index < self._most_kept else sample

    def _spent(self, batches: int) -> None:
        self.batches += batches
        self.on_work()
