"""Runs the model under many vines on one sample, recomputing only what differs between them."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from tailvine.models.model import Evaluation
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.edge import Edge
from tailvine.vines.program import Step, conditioning_order, sampling_program
from tailvine.worst_case.sampling.interpolation import MarginalTable, apply_quickly

Edges = tuple[Edge, ...]


class Recipe(NamedTuple):
    """A sampling program in which the same computation has the same number in every vine."""

    steps: tuple[tuple[int, Step], ...]
    outputs: tuple[int, ...]


class Sample:
    """Independent scores, one row per input, and the inputs that no vine has moved.

    With `weights`, its outputs keep their places, and are NaN where a run has no value.
    """

    def __init__(self, scores: Sequence[Floats], weights: Floats | None = None) -> None:
        self.scores, self.weights = dict(enumerate(scores)), weights
        self.unmoved: dict[int, Floats] = {}


class Evaluator:
    """Unless it is `exact`, it interpolates the marginals and the h-functions."""

    def __init__(
        self, context: Context, order: Sequence[int], exact: bool, wide: bool = False
    ) -> None:
        """Inputs early in `order` are drawn first, so a new pair moves the later of its two."""
        self._context, self._order = context, order
        marginals = context.problem.marginals
        # A table's rounding could put two inputs out of order.
        in_order = {variable for statement in context.problem.orders for variable in statement.pair}
        self._maps = [
            (m if exact or i in in_order else MarginalTable(m, i, wide)).from_score
            for i, m in enumerate(marginals)
        ]
        self._apply = Step.apply if exact else partial(apply_quickly, wide=wide)
        self._numbers: dict[Step, int] = {}

    def recipe(self, edges: Edges) -> Recipe:
        """The inverse Rosenblatt transform of a vine, as numbered steps."""
        self._context.check()
        program = sampling_program(edges, conditioning_order(edges, self._order))
        numbers, steps = list(range(len(self._order))), []
        for copula, inverse, own_is_first, own, partner in program.steps:
            step = Step(copula, inverse, own_is_first, numbers[own], numbers[partner])
            numbers.append(self._numbers.setdefault(step, len(self._order) + len(self._numbers)))
            steps.append((numbers[-1], step))
        return Recipe(tuple(steps), tuple(numbers[slot] for slot in program.outputs))

    def forget(self) -> None:
        """Frees the numbering; earlier recipes must not be used again."""
        self._numbers.clear()

    def around(self, sample: Sample, base: Recipe, recipes: Sequence[Recipe]) -> Iterator[Floats]:
        """The valid outputs under each recipe, reusing all that it shares with `base`."""
        scores, values = self._columns(sample, base, sample.scores, {})
        inputs = [values[number] for number in base.outputs]
        model, shortcuts = self._context.problem.model, dict[frozenset[int], Evaluation]()
        for recipe in recipes:
            _, own = self._columns(sample, recipe, scores, values)
            changing = frozenset(
                i for i, number in enumerate(recipe.outputs) if number not in values
            )
            if changing not in shortcuts:
                shortcuts[changing] = model.varying(changing, inputs)
            moved = [own[number] for number in recipe.outputs]
            yield self._run(sample, moved, shortcuts[changing])

    def in_turn(self, sample: Sample, recipes: Sequence[Recipe]) -> Iterator[Floats]:
        """The valid outputs under each recipe, reusing the columns of the one before."""
        scores, values = sample.scores, dict[int, Floats]()
        for recipe in recipes:
            scores, values = self._columns(sample, recipe, scores, values)
            yield self._run(sample, [values[number] for number in recipe.outputs], None)

    def _run(self, sample: Sample, inputs: Sequence[Floats], shortcut: Evaluation | None) -> Floats:
        run = self._context.valid_outputs if sample.weights is None else self._context.evaluate
        return run(inputs, shortcut)

    def _columns(
        self, sample: Sample, recipe: Recipe, scores: dict[int, Floats], values: dict[int, Floats]
    ) -> tuple[dict[int, Floats], dict[int, Floats]]:
        own_scores, own_values = dict(sample.scores), {}
        for number, step in recipe.steps:
            column = scores.get(number)
            if column is None:
                self._context.check()
                column = self._apply(step, own_scores[step.own], own_scores[step.partner])
            own_scores[number] = column
        for variable, number in enumerate(recipe.outputs):
            known = sample.unmoved if number == variable else values
            column = known.get(number)
            if column is None:
                self._context.check()
                column = self._maps[variable](own_scores[number])
                if number == variable:
                    sample.unmoved[number] = column
            own_values[number] = column
        return own_scores, own_values
