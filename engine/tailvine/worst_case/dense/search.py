"""The dense search: from the greedy result, every free pair at once."""

from dataclasses import replace
from itertools import accumulate, combinations

from tailvine.errors import NoValueError
from tailvine.joint.holding import Outcome
from tailvine.joint.stated import caveats
from tailvine.results.searches import (
    DenseResult,
    GreedyResult,
    OfBudget,
    OfMaxPairs,
    OfWorstCase,
    VineResult,
)
from tailvine.vines.edge import Pair
from tailvine.worst_case.confirmation import confirmed
from tailvine.worst_case.dense.complete_vine import MOST_PAIRS, CompleteVine, TunedEdges
from tailvine.worst_case.dense.tuning import Tuner
from tailvine.worst_case.greedy.search import GreedySearch
from tailvine.worst_case.reporting import vine_result
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.search import Search

_FEWEST_STEPS, _MOST_STEPS, _STRIDE = 120, 300, 0.05


def complete_vine_around(search: Search, start: Outcome) -> tuple[CompleteVine, list[str]]:
    """With a warning if it leaves inputs out."""
    problem, order = search.context.problem, search.pilot.order
    active = [
        variable for variable in order if variable in set(problem.active_inputs) - problem.in_blocks
    ]
    if problem.groups:
        active = [v for v in active if any(problem.may_vary((v, w)) for w in active if w != v)]
    pairs = accumulate(
        sum(problem.may_vary((variable, other)) for other in active[:rank])
        for rank, variable in enumerate(active)
    )
    count = sum(own <= MOST_PAIRS for own in pairs)
    tuned = list(combinations(active[:count], 2))
    complete = CompleteVine(search.space, problem.statements, start, order, tuned)
    warning = f"Only the pairs among the {count} most influential of {len(active)} inputs were tuned together."
    return complete, [warning] * (len(active) > count)


def tuned_result(
    search: Search,
    complete: CompleteVine,
    state: TunedEdges,
    figures: tuple[Figure, Figure],
    remarks: list[str],
    cut_short: bool,
) -> VineResult:
    """The result of a tuned vine, whose found pairs are listed by tree and then by strength."""
    problem, edges = search.context.problem, complete.edges(state)
    known = {s.pair: s.copula.tau for s in problem.statements if s.copula and not s.given}
    strength: dict[Pair, tuple[int, float]] = {
        e.pair: (len(e.given), -abs(e.copula.tau)) for e in edges
    }
    found = sorted(
        (pair for pair in complete.pairs if pair in strength and pair not in known),
        key=lambda p: strength[p],
    )
    in_loops = {pair: known[pair] for pair in complete.pairs if pair in known}
    remarks = [
        *caveats(problem.statements, Outcome(edges, in_loops, {}, {}), problem.names),
        *remarks,
    ]
    return vine_result(search, found, edges, figures, "tuned", cut_short).warning(*remarks)


class DenseSearch:
    """Stochastic gradient ascent on every tau at once. Its vine is kept only if a fresh sample confirms it."""

    def __init__(self, search: Search, greedy: GreedySearch, start: GreedyResult) -> None:
        self._search, self._greedy, self._start = search, greedy, start

    def run(self) -> DenseResult:
        """The tuned vine, or the greedy one if that is no milder."""
        search, greedy, start = self._search, self._greedy, self._start
        search.context.publish(self._named(start))
        complete, remarks = complete_vine_around(
            search, search.space.outcome(greedy.found.selection, exact=True)
        )
        if not complete.tunables or not search.space.open_pairs(search.pilot.order):
            return self._named(start)
        tuner = Tuner(search, complete)
        steps = min(_FEWEST_STEPS + 2 * len(complete.tunables), _MOST_STEPS)
        steps //= search.sizes.brevity
        try:
            state = tuner.tuned(complete.start, search.space.spans(), steps, _STRIDE, "Dense")
            figure = state and self._figure_if_worse(complete.edges(state))
        except NoValueError:
            state = figure = None
            remarks.append("Tuning all pairs led to a vine under which no run has a value.")
        if state is None or figure is None:
            why = "broke a statement" if state is None else "found nothing worse"
            remarks += [OfBudget("The budget limited the tuning of all pairs.")] * tuner.cut_short
            note = OfWorstCase(f"Tuning all pairs together {why}, so this is the greedy result.")
            kept = [warning for warning in start.warnings if not isinstance(warning, OfMaxPairs)]
            return self._named(replace(start, warnings=(*kept, *remarks, note)))
        result = tuned_result(
            search, complete, state, (greedy.stated_figure, figure), remarks, tuner.cut_short
        )
        return self._named(confirmed(search, result, complete.edges(state), figure))

    def _figure_if_worse(self, edges: Edges) -> Figure | None:
        search, base = self._search, self._greedy.found.edges
        smoothed = search.smoothed()
        smoothed.forget(search.density(edges))
        if not smoothed.confirms(
            base, edges, search.sizes.batches(200, 2)
        ) or not search.sizes.affords(0):
            return None
        (figure,) = search.final_figures([edges]) or [search.live_figure(edges)]
        return figure if search.is_worse(figure, self._greedy.figure) else None

    def _named(self, result: VineResult) -> DenseResult:
        common, start = replace(result, strategy="dense").fields_of(VineResult), self._greedy.figure
        return DenseResult(**common, greedy=start.estimate, greedy_interval=start.interval)
