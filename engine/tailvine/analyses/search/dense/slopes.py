"""The slope of the objective in every dial at once.

A quantile moves as the mean of the outputs near it does. So only those points are differentiated:
through the model by one more run for each input, and then backwards through the vine.
"""

import numpy as np

from tailvine.analyses.context import Context
from tailvine.analyses.search.dense.chart import Chart, State
from tailvine.analyses.search.evaluation import Sample
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.tables import MarginalTable
from tailvine.numerics.arrays import Floats
from tailvine.vines.program import Step

_WINDOW = 0.12
# In normal scores. So long a step also sees an output that moves in small steps.
_MODEL_STEP = 0.04
_DIFFERENCE = 1e-5


class Slopes:
    def __init__(self, context: Context, chart: Chart, size: int, wide: bool) -> None:
        self._context, self._chart = context, chart
        self._maps = [
            MarginalTable(m, i, wide).from_score for i, m in enumerate(context.problem.marginals)
        ]
        self._active = [i for i in context.problem.active_inputs if i in chart.variables]
        self._most_rows = max(size // 8, 8)
        self.runs = size + self._most_rows * len(self._active)

    def at(
        self, state: State, sample: Sample, objective: Objective, rng: np.random.Generator
    ) -> Floats:
        """Positive where a larger tau makes things worse."""
        chart, copulas, slots = self._chart, state.copulas, list(sample.scores.values())
        steps = [
            step if dial is None else step._replace(copula=copulas[dial])
            for step, dial in zip(chart.program.steps, chart.dial_of_step, strict=True)
        ]
        for step in steps:
            self._context.check()
            slots.append(step.apply(slots[step.own], slots[step.partner]))
        inputs = [
            to(slots[slot]) for to, slot in zip(self._maps, chart.program.outputs, strict=True)
        ]
        outputs = self._context.evaluate(inputs)
        rows, shares = objective.window(outputs, sample.weights, _WINDOW)
        if len(rows) > self._most_rows:
            spots = (np.arange(self._most_rows) + rng.random()) / self._most_rows
            rows = rows[np.minimum(np.searchsorted(np.cumsum(shares), spots), len(rows) - 1)]
            shares = np.full(len(rows), 1 / len(rows))
        near = [slot[rows] for slot in slots]
        pulls = self._through_model(near, [own[rows] for own in inputs], outputs[rows], rng)
        return -objective.sign * self._through_vine(
            state, steps, near, {k: v * shares for k, v in pulls.items()}
        )

    def _through_model(
        self, slots: list[Floats], inputs: list[Floats], outputs: Floats, rng: np.random.Generator
    ) -> dict[int, Floats]:
        """The slope of each output in each input's score, by that score's slot."""
        pulls = {}
        for variable in self._active if len(outputs) else ():
            slot, shifts = (
                self._chart.program.outputs[variable],
                rng.choice([-_MODEL_STEP, _MODEL_STEP], len(outputs)),
            )
            moved = [
                *inputs[:variable],
                self._maps[variable](slots[slot] + shifts),
                *inputs[variable + 1 :],
            ]
            pulls[slot] = np.nan_to_num(
                (self._context.evaluate(moved) - outputs) / shifts, posinf=0, neginf=0
            )
        return pulls

    def _through_vine(
        self, state: State, steps: list[Step], slots: list[Floats], pulls: dict[int, Floats]
    ) -> Floats:
        first, slopes = len(slots) - len(steps), np.zeros(len(state.taus))
        shifts = np.where(state.taus > 0, -_DIFFERENCE, _DIFFERENCE)
        shifted = state._replace(taus=state.taus + shifts).copulas
        for index in reversed(range(len(steps))):
            if (pull := pulls.pop(first + index, None)) is None:
                continue
            self._context.check()
            step, dial, value = steps[index], self._chart.dial_of_step[index], slots[first + index]
            own, partner = slots[step.own], slots[step.partner]
            for slot, moved in (
                (step.own, (own + _DIFFERENCE, partner)),
                (step.partner, (own, partner + _DIFFERENCE)),
            ):
                if slot >= first:
                    pulls[slot] = (
                        pulls.get(slot, 0.0) + pull * (step.apply(*moved) - value) / _DIFFERENCE
                    )
            if dial is not None:
                change = step._replace(copula=shifted[dial]).apply(own, partner) - value
                slopes[dial] += pull @ change / shifts[dial]
        return np.nan_to_num(slopes, posinf=0, neginf=0)
