"""The slope of the objective in every tunable edge at once.

A quantile moves as the mean of the outputs near it does. So only those points are differentiated:
through the model by one more run for each input, and then backwards through the vine.
"""

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.program import Step
from tailvine.worst_case.dense.complete_vine import CompleteVine, TunedEdges
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.evaluation import Sample
from tailvine.worst_case.sampling.interpolation import MarginalTable

_WINDOW = 0.12
# In normal scores. So long a step also sees an output that moves in small steps.
_MODEL_STEP = 0.04
_DIFFERENCE = 1e-5


class Gradient:
    """dq/dtau = E[dY/dtau | Y = q], estimated on a window of runs around the quantile q."""

    def __init__(self, context: Context, complete: CompleteVine, size: int, wide: bool) -> None:
        self._context, self._complete = context, complete
        self._maps = [
            MarginalTable(m, i, wide).from_score for i, m in enumerate(context.problem.marginals)
        ]
        self._active = [i for i in context.problem.active_inputs if i in complete.variables]
        self._most_rows = max(size // 8, 8)
        self.runs = size + self._most_rows * len(self._active)

    def at(
        self, state: TunedEdges, sample: Sample, objective: Objective, rng: np.random.Generator
    ) -> Floats:
        """Positive where a larger tau makes things worse."""
        complete, copulas, slots = self._complete, state.copulas, list(sample.scores.values())
        steps = [
            step if tunable is None else step._replace(copula=copulas[tunable])
            for step, tunable in zip(complete.program.steps, complete.tunable_of_step, strict=True)
        ]
        for step in steps:
            self._context.check()
            slots.append(step.apply(slots[step.own], slots[step.partner]))
        inputs = [
            to(slots[slot]) for to, slot in zip(self._maps, complete.program.outputs, strict=True)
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
            slot = self._complete.program.outputs[variable]
            shifts = rng.choice([-_MODEL_STEP, _MODEL_STEP], len(outputs))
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
        self, state: TunedEdges, steps: list[Step], slots: list[Floats], pulls: dict[int, Floats]
    ) -> Floats:
        first, slopes = len(slots) - len(steps), np.zeros(len(state.taus))
        shifts = np.where(state.taus > 0, -_DIFFERENCE, _DIFFERENCE)
        shifted = state._replace(taus=state.taus + shifts).copulas
        for index in reversed(range(len(steps))):
            if (pull := pulls.pop(first + index, None)) is None:
                continue
            self._context.check()
            step = steps[index]
            tunable = self._complete.tunable_of_step[index]
            value = slots[first + index]
            own, partner = slots[step.own], slots[step.partner]
            for slot, moved in (
                (step.own, (own + _DIFFERENCE, partner)),
                (step.partner, (own, partner + _DIFFERENCE)),
            ):
                if slot >= first:
                    pulls[slot] = (
                        pulls.get(slot, 0.0) + pull * (step.apply(*moved) - value) / _DIFFERENCE
                    )
            if tunable is not None:
                change = step._replace(copula=shifted[tunable]).apply(own, partner) - value
                slopes[tunable] += pull @ change / shifts[tunable]
        return np.nan_to_num(slopes, posinf=0, neginf=0)
