"""A vine of few pairs, found by tuning many together and dropping those that add least.

Pair by pair, a search gives the first pair the tau that is best for it alone, and so blocks vines
in which many pairs share the work.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from tailvine.estimators.intervals import standard_error
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Pair, sorted_pair
from tailvine.vines.sampling import generator
from tailvine.worst_case.dense.complete_vine import CompleteVine, TunedEdges
from tailvine.worst_case.dense.gradient import Gradient
from tailvine.worst_case.dense.tuning import Tuner
from tailvine.worst_case.greedy.search import Proposal
from tailvine.worst_case.sampling.screening import TAUS, screens
from tailvine.worst_case.sampling.streams import QuickSamples, Stream
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import Choice, Selection

_SMALLEST_SCRAMBLE, _NEEDED_BATCHES = 4096, 1500
_MOST_SCREENED, _MOST_TUNED = 500, 90
# In standard errors: a gain that is beyond doubt among hundreds, and one by which to rank.
_CERTAIN, _LIKELY = 4.0, 2.0
# From this tau on, a pair is on its way to a tie.
_STRONG = 0.75
# The pairs of each round, as multiples of those wanted.
_ROUNDS = (2.5, 1.7, 1.3, 1.0)
_STEPS, _LAST_STEPS, _STRIDE = 50, 120, 0.05
_SLOPES_FOR_SHARES = 48


def pruned_vine(search: Search, max_pairs: int) -> Proposal | None:
    """None where steps do as well: if all pairs fit, or if ties do the harm. It has not been tested."""
    space, sizes, problem = search.space, search.sizes, search.context.problem
    every, pairs = space.open_pairs(search.pilot.order), _unstated_pairs(search)[:_MOST_SCREENED]
    if (
        search.objective.weighted
        or problem.groups
        or not 1 < max_pairs < min(len(pairs), _MOST_TUNED)
        or sizes.scramble < _SMALLEST_SCRAMBLE
        or sizes.batches(_NEEDED_BATCHES) < _NEEDED_BATCHES
    ):
        return None
    choices = _screened(search, pairs)[:_MOST_TUNED]
    for multiple in _ROUNDS:
        if not choices:
            return None
        choices = _tuned(search, choices[: math.ceil(multiple * max_pairs)], multiple == 1)
    # The screen knows only one family, and only these pairs.
    saw_all = len(pairs) == len(every) and len(space.shapes(pairs[0])) == 1
    return Proposal(Selection(tuple(choices)), saw_all and len(choices) == max_pairs)


def _unstated_pairs(search: Search) -> list[Pair]:
    """The open pairs among inputs that can be linked without touching a statement."""
    problem, inputs = search.context.problem, list[int]()
    dependent = {variable for edge in problem.stated.edges for variable in edge.variables}
    stated = {statement.pair for statement in problem.statements}
    for variable in search.pilot.order:
        if variable not in dependent and all(
            sorted_pair(variable, v) not in stated for v in inputs
        ):
            inputs.append(variable)
    among = set(combinations(sorted(inputs), 2))
    return [pair for pair in search.space.open_pairs(search.pilot.order) if pair in among]


def _screened(search: Search, pairs: Sequence[Pair]) -> list[Choice]:
    """Each pair at its best tau alone, the best first. Empty if no pair gains, or one gains as a tie."""
    context, space = search.context, search.space
    context.begin(f"Screening {len(pairs)} pairs")
    for screen in screens(
        context, search.objective, search.pilot.order, pairs, search.sizes.scramble
    ):
        certain = screen.at_least(_CERTAIN)
        gaining = certain[certain.max(axis=1) > 0]
        if np.any(np.abs(TAUS[gaining.argmax(axis=1)]) >= _STRONG):
            return []
    likely, shape = screen.at_least(_LIKELY), space.shapes(pairs[0])[0]
    taus = TAUS[certain.argmax(axis=1)].tolist()
    return [
        Choice(pairs[row], shape, space.reach(pairs[row], shape).nearest(taus[row]))
        for row in np.argsort(-likely.max(axis=1), kind="stable")
        if len(gaining)
    ]


def _placed(search: Search, choices: Sequence[Choice]) -> Selection:
    """In a C-vine whose roots are the least influential inputs.

    A pair that is left out is then close to independent. With the most influential as roots, two
    inputs that both shun a third would be drawn together, which undoes much of the gain.
    """
    used = {variable for choice in choices for variable in choice.pair}
    roots = [variable for variable in reversed(search.pilot.order) if variable in used]
    return Selection(
        tuple(
            choice._replace(given=tuple(sorted(roots[: min(map(roots.index, choice.pair))])))
            for choice in choices
        )
    )


def _tuned(search: Search, choices: Sequence[Choice], is_last: bool) -> list[Choice]:
    """Tuned together, and ranked by their shares of the gain. In the end, only those that have one."""
    selection = _placed(search, choices)
    placed = {choice.pair: choice for choice in selection.choices}
    start = search.space.outcome(selection, exact=False)
    complete = CompleteVine(search.space, (), start, search.pilot.order, list(placed))
    points = search.sizes.scramble // (2 if is_last else 4)
    steps, label = _LAST_STEPS if is_last else _STEPS, f"Pruning, {len(placed)} pairs left"
    state = Tuner(search, complete, points).tuned(
        complete.start, {}, steps, _STRIDE / (1 + is_last), label, races=int(is_last)
    )
    shares = state and _shares(search, complete, state)
    if state is None or shares is None:
        return []
    means = shares.mean(axis=1)
    floors = np.maximum(_LIKELY * standard_error(shares), search.pilot.smallest_gain)
    return [
        placed[complete.pairs[i]]._replace(shape=state.shapes[i], tau=tau)
        for i in np.argsort(-means, kind="stable")
        if (tau := round(float(state.taus[i]), 2 if state.shapes[i].reach == 1 else 3))
        and (not is_last or means[i] > floors[i])
    ]


def _shares(search: Search, complete: CompleteVine, state: TunedEdges) -> Floats | None:
    """Each edge's slope times its tau, on the way from independence. Their means add up to the gain.

    These are the values of Aumann and Shapley. None if the budget cannot pay for them.
    """
    context, size = search.context, search.sizes.scramble // 2
    gradient = Gradient(context, complete, size, wide=False)
    if not search.sizes.affords(_SLOPES_FOR_SHARES * gradient.runs):
        return None
    samples = QuickSamples(context.seed, search.pilot.order, size)

    def slopes(index: int) -> Floats:
        name = len(state.taus), index
        on_the_way = state._replace(taus=state.taus * (index + 0.5) / _SLOPES_FOR_SHARES)
        rng = generator(context.seed, Stream.PRUNING, *name, 0)
        return gradient.at(on_the_way, samples.draw(Stream.PRUNING, *name), search.objective, rng)

    return np.transpose(list(context.map(slopes, range(_SLOPES_FOR_SHARES))) * state.taus)
