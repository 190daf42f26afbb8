"""The same failure set with every mode on one scale, so that no method follows the smallest numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from tailvine.models.fault_tree import Gate, Node, fault_tree, margins_of
from tailvine.models.formula import Formula
from tailvine.models.model import FINEST_STEP, Evaluation
from tailvine.models.parser import Slot
from tailvine.models.schedule import Schedule
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.results.requirement import Limit
from tailvine.vines.sampling import generator, standard_scores

_POINTS, _WIDTH, _MOST_MODES, _FARTHEST = 1024, 3.0, 32, 1e6


@dataclass(frozen=True, eq=False)
class BalancedFormula:
    """A tree of margins, each divided by its own spread. It is beyond 0 where the formula is beyond `limit`.

    The formula itself has the last word on that, and on whether a run has a value.
    """

    slots: Sequence[Slot]
    output: int
    limit: Limit
    tree: Node
    spreads: Mapping[int, float]
    used_inputs: frozenset[int]
    is_one_mode: bool = False
    is_costly = False
    difference_step = FINEST_STEP

    @cached_property
    def _schedule(self) -> Schedule:
        return Schedule(self.slots, [self.output, *margins_of(self.tree)])

    def evaluate(self, inputs: Sequence[Floats]) -> Floats:
        values = self._schedule.run(dict(enumerate(inputs)))
        outputs = np.broadcast_to(values[self.output], inputs[0].shape)
        with np.errstate(all="ignore"):
            margins = np.fmax(np.fmin(self._margin(self.tree, values), _FARTHEST), -_FARTHEST)
        failing = margins if self.is_one_mode else np.minimum(margins, 0)
        margins = np.where(self.limit.fails(outputs), failing, np.maximum(margins, 1e-12))
        margins *= 1 if self.limit.failure == "<=" else -1
        return np.where(np.isfinite(outputs), margins, np.nan)

    def _margin(self, node: Node, values: Mapping[int, Floats]) -> Floats:
        if isinstance(node, int):
            return values[node] / self.spreads[node]
        parts = (self._margin(part, values) for part in node.parts)
        return reduce(np.fmin if node.in_series else np.fmax, parts)

    def varying(self, changing: frozenset[int], inputs: Sequence[Floats]) -> Evaluation:
        return self.evaluate

    def grain(self, variable: int, value: float) -> float:
        return 0.0

    def separation(self, varying: frozenset[int]) -> None:
        return None


def balanced(problem: Problem) -> Problem:
    """Its outputs are not the user's, and its limit is at 0. Without modes or conditions it is `problem` itself."""
    model, limit = problem.model, problem.limit
    if not isinstance(model, Formula) or limit is None:
        return problem
    sign = 1 if limit.failure == "<=" else -1
    slots, tree = fault_tree(
        model.slots, model.output, sign, limit.threshold, problem.active_inputs
    )
    if tree is None or not (margins := margins_of(tree)):
        return problem
    scores = _WIDTH * standard_scores(problem.dimension, _POINTS, "sobol", generator(0, 0))
    inputs = problem.counted(
        [m.from_score(z) for m, z in zip(problem.marginals, scores, strict=True)]
    )
    values = Schedule(slots, margins).run(dict(enumerate(inputs)))
    spreads = {slot: _spread(np.atleast_1d(values[slot])) for slot in margins}
    own = BalancedFormula(slots, model.output, limit, tree, spreads, model.used_inputs)
    return replace(problem, model=own, limit=Limit(limit.failure, 0.0))


def failure_modes(problem: Problem) -> list[Problem]:
    """Balanced problems that fail in series to make this one; none if it has one mode, or very many."""
    whole = balanced(problem)
    model = whole.model
    if not isinstance(model, BalancedFormula) or not isinstance(tree := model.tree, Gate):
        return []
    if not tree.in_series or len(tree.parts) > _MOST_MODES:
        return []
    return [replace(whole, model=replace(model, tree=own, is_one_mode=True)) for own in tree.parts]


def _spread(margins: Floats) -> float:
    """How far the margin falls for each standard deviation, out to where rare failures lie."""
    if not len(margins := margins[np.isfinite(margins)]):
        return 1.0
    low, median, high = np.quantile(margins, [0.16, 0.5, 0.84])
    return float(median - low or high - median or np.ptp(margins) or abs(median) or 1.0) / _WIDTH
