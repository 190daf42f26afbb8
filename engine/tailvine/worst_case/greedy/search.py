"""The greedy search: add the pair that makes the quantile worst, until none does so significantly."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tailvine.errors import NoValueError
from tailvine.numerics.groups import Groups
from tailvine.results.searches import GreedyResult, GreedyStep, OfMaxPairs, VineResult
from tailvine.vines.edge import Pair
from tailvine.worst_case.confirmation import confirmed
from tailvine.worst_case.greedy.contest import Contest
from tailvine.worst_case.greedy.extremes import tied_path
from tailvine.worst_case.greedy.moves import Moves
from tailvine.worst_case.greedy.pattern_search import PatternSearch
from tailvine.worst_case.greedy.quick_links import quick_links
from tailvine.worst_case.reporting import entries_of, selected_result
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.sampling.sizes import FEWEST_BATCHES, SCRAMBLE
from tailvine.worst_case.sampling.streams import Stream
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import Candidate, Selection

_STEP_BATCHES, _BATCHES_FOR_A_PAIR = 1400, 8
# Groups that take more pairs than this to link are linked in one quick pass. The raced steps that
# may follow it, times the inputs, stay within the second number.
_MOST_LINKS_RACED, _RACED_INPUTS = 6, 120
_POINTS_FOR_A_LINK, _BATCHES_FOR_THE_PASS = 4096, 64
# The figures on the way to a proposed vine take this many times the points of a live one.
_POINTS_ON_THE_WAY, _BATCHES_FOR_A_PROPOSAL = 4, 128


class Proposal(NamedTuple):
    """A whole vine, its weightiest pairs first. If it `suffices`, no step need be tried beside it."""

    selection: Selection
    suffices: bool


Proposer = Callable[[Search, int], Proposal | None]


class GreedySearch:
    """The greedy algorithm of Benoumechiara, Michel, Saint-Pierre and Bousquet (2018).

    Each step races the candidates on common random numbers, and tests the winner on fresh ones.
    """

    def __init__(self, search: Search, max_pairs: int | None, propose: Proposer | None) -> None:
        """`propose` takes the most pairs allowed, and gives a rival to the vine of the steps."""
        self._search, self._propose = search, propose
        self._proposed: Candidate | None = None
        self._context, self._space, self._sizes = search.context, search.space, search.sizes
        self._smoothed = search.smoothed()
        self._max_pairs = max_pairs or self._default_max_pairs()
        self._pairs = self._space.open_pairs(search.pilot.order)
        self._moves = Moves(self._space, self._pairs, self._max_pairs)
        joined = Groups()
        links = sum(joined.join(*pair) for pair in self._pairs)
        problem = self._context.problem
        self._is_quick = bool(problem.groups) and _MOST_LINKS_RACED < links <= self._max_pairs
        self._steps_left = (
            max(_RACED_INPUTS // problem.dimension, 1) if self._is_quick else math.inf
        )
        self._pattern_search = PatternSearch(self._space, self._moves, self._smoothed)
        self._contest = Contest(self._space, self._moves, self._smoothed, self._pattern_search)
        self._path = [Candidate(Selection(), self._context.problem.stated.edges)]
        self._figures: list[Figure] = []
        # For each step, the best gain that each pair showed while choosing.
        self._tried: list[dict[Pair, float]] = []
        self._cut_short = False
        # A rare quantile needs large scrambles; fewer of them keep the wait bearable.
        fewer = self._sizes.brevity * max(self._sizes.scramble / SCRAMBLE, 1) ** 0.5
        self._step_batches = int(_STEP_BATCHES / fewer)

    @property
    def found(self) -> Candidate:
        return self._path[-1]

    @property
    def stated_figure(self) -> Figure:
        return self._figures[0]

    @property
    def figure(self) -> Figure:
        return self._figures[-1]

    def run(self) -> GreedyResult:
        """Adds pairs until none gains, tunes them together, and measures each step afresh."""
        self._figures.append(self._search.live_figure(self.found.edges))
        self._context.publish(self._result("stopped"))
        try:
            proposal = self._proposal()
            if proposal and proposal.suffices and self._adopts(proposal.selection):
                proposal = None
            if self._is_quick:
                self._link_quickly()
            reason = self._steps()
            if proposal and self._adopts(proposal.selection):
                reason = self._steps()
            if self._start_from_extremes():
                reason = self._steps()
        except NoValueError:
            return self._result("no_value")
        with suppress(NoValueError):
            if self.found != self._proposed:
                self._retune()
        # Those on the way stay as they are if they share no sample, or have had a larger one.
        every = range(len(self._path))
        only_ends = self._search.objective.weighted or self.found == self._proposed
        steps = sorted({0, every[-1]}) if only_ends else every
        final = self._search.final_figures([self._path[step].edges for step in steps])
        for step, figure in zip(steps, final, strict=False):
            self._figures[step] = figure
        return confirmed(self._search, self._result(reason), self.found.edges, self.figure)

    def _steps(self) -> str:
        while (reason := self._step()) is None:
            self._context.publish(self._result("stopped"))
        return reason

    def _start_from_extremes(self) -> bool:
        """Whether tying a whole mode did clearly worse than the steps, which cannot see one that needs several ties."""
        search, changed = self._search, False
        for sides in search.modes:
            self._context.begin("Tying the inputs of each failure mode")
            # Beside the pairs found so far, or else in their place.
            for kept in sorted({len(self._path), 1}, reverse=True):
                start = self._path[kept - 1]
                path = list(tied_path(self._space, self._moves, self._pairs, start, sides))
                runs = (len(path) + 1) * self._sizes.live_points
                if not path or path[-1].edges == self.found.edges or not self._sizes.affords(runs):
                    continue
                figure = search.live_figure(path[-1].edges)
                if search.is_clearly_worse(figure, self.figure):
                    between = [search.live_figure(own.edges) for own in path[:-1]]
                    self._path[kept:], self._figures[kept:] = path, [*between, figure]
                    self._tried[kept - 1 :], changed = [{} for _ in path], True
                    self._context.publish(self._result("stopped"))
                    break
        return changed

    def _default_max_pairs(self) -> int:
        """Few enough to read, but enough to link all inputs or to move the bounded pairs."""
        return max(
            10, len(self._context.problem.active_inputs) - 1, min(len(self._space.bounded), 30)
        )

    def _figure_of(self, candidate: Candidate) -> Figure | None:
        """None if it is milder than the last after all: a density can miss the tail of another vine."""
        figure = self._search.live_figure(candidate.edges)
        doubted = self._search.objective.weighted and self._search.is_worse(self.figure, figure)
        return None if doubted else figure

    def _proposal(self) -> Proposal | None:
        try:
            return self._propose(self._search, self._max_pairs) if self._propose else None
        except NoValueError:
            return None

    def _adopts(self, selection: Selection) -> bool:
        """Replaces the path by the pairs of `selection`, if a fresh sample shows them to be worse."""
        choices, sizes = selection.choices, self._sizes
        starts = (Selection(choices[: count + 1]) for count in range(len(choices)))
        path = [own for start in starts if (own := self._moves.realise(start, exact=True))]
        points = _POINTS_ON_THE_WAY * sizes.live_points
        points = int(min(points, sizes.runs_left / (2 * len(choices) + 2)))
        if not path or len(path) < len(choices) or points < sizes.scramble:
            return False
        batches = int(min(_BATCHES_FOR_A_PROPOSAL, sizes.runs_left / 2 / sizes.scramble))
        self._begin("Testing the pruned vine", batches)
        if not self._smoothed.confirms(self.found.edges, path[-1].edges, batches):
            return False
        figures = self._search.figures([own.edges for own in path], points, Stream.LIVE_FIGURES)
        if any(figure.failed_share == 1 for figure in figures):
            return False
        self._path[1:], self._figures[1:], self._tried[:] = path, figures, [{} for _ in path]
        self._proposed = path[-1]
        self._context.publish(self._result("stopped"))
        return True

    def _link_quickly(self) -> None:
        """Keeps the whole pass if a fresh sample confirms it, and else none of it."""
        search, start, figures = self._search, self.found, list[Figure]()
        self._context.begin("Linking the inputs of each group")
        points, path = min(self._sizes.live_points, _POINTS_FOR_A_LINK), list[Candidate]()
        for candidate in quick_links(search, self._moves, self._smoothed, self._pairs, start):
            path.append(candidate)
            figures += search.figures([candidate.edges], points, Stream.LIVE_FIGURES)
        if not path:
            return
        self._smoothed.forget(search.density(path[-1].edges))
        batches = self._sizes.batches(_BATCHES_FOR_THE_PASS)
        if self._smoothed.confirms(start.edges, path[-1].edges, batches) and (
            figure := self._figure_of(path[-1])
        ):
            self._path += path
            self._figures += [*figures[:-1], figure]
            self._tried += [{} for _ in path]
            self._context.publish(self._result("stopped"))

    def _step(self) -> str | None:
        """Adds a pair, or says why the search is over."""
        current = self._path[-1]
        moved = self._moves.moved_pairs(current)
        if moved >= self._max_pairs:
            return "max_pairs" if moved < self._moves.open_pairs else "no_free_pair"
        if not self._steps_left:
            return "max_steps"
        self._steps_left -= 1
        self._context.begin(f"Step {len(self._path)}: listing the candidates")
        self._smoothed.forget(self._search.density(current.edges))
        self._tried.append({})
        reason = "no_free_pair"
        for additions in filter(None, self._moves.additions(current)):
            wanted = self._step_batches + _BATCHES_FOR_A_PAIR * len(additions)
            steps_left = min(3, len(additions), self._max_pairs - moved)
            batches = self._sizes.batches(wanted, steps_left)
            if batches < FEWEST_BATCHES:
                return "budget"
            self._cut_short |= batches < wanted
            pairs = len({addition.pair for addition in additions})
            self._begin(f"Step {len(self._path)}: trying {pairs} pair{'s' * (pairs > 1)}", batches)
            found = self._contest.best_addition(current, additions, batches, self._tried[-1])
            if found and (figure := self._figure_of(found)):
                self._path.append(found)
                self._figures.append(figure)
                return None
            reason = "budget" if batches < wanted else "no_gain"
        return reason

    def _retune(self) -> None:
        """One last polish of all pairs together, kept only if a fresh sample confirms it."""
        current = self._path[-1]
        count = len(current.selection.choices)
        batches = self._sizes.batches(self._step_batches // 2, 3)
        start = self._moves.realise(current.selection)
        if (
            count < (1 if self._search.objective.is_probability else 2)
            or start is None
            or batches < 4 * FEWEST_BATCHES
        ):
            return
        self._begin("Tuning the chosen pairs together", batches)
        if density := self._search.density(current.edges):
            self._smoothed.forget(density)
        polished = self._pattern_search.polish(start, range(count), batches * 2 // 3)
        exact = self._contest.settled(polished) if polished != start else None
        confirmed = exact and self._smoothed.confirms(current.edges, exact.edges, batches // 3)
        if exact and confirmed and (figure := self._figure_of(exact)):
            self._path[-1], self._figures[-1] = exact, figure
            self._context.publish(self._result("stopped"))

    def _begin(self, stage: str, batches: int) -> None:
        start = self._smoothed.batches
        self._context.begin(stage)
        self._smoothed.on_work = lambda: self._context.advance(
            (self._smoothed.batches - start) / batches
        )

    def _result(self, reason: str) -> GreedyResult:
        search, last, figures = self._search, self._path[-1], self._figures
        sign = search.objective.figure_sign
        chosen = [choice.pair for choice in last.selection.choices]
        result = selected_result(search, last, (figures[0], figures[-1]), reason, self._cut_short)
        if reason == "max_steps":
            result = result.warning(
                OfMaxPairs(
                    "With so many inputs the greedy search ends after a few steps, and its last one "
                    "still gained. A worse case may exist."
                )
            )
        entries = dict(
            zip((edge.pair for edge in last.edges), entries_of(search, last.edges), strict=True)
        )
        steps = tuple(
            GreedyStep(
                pair=entries[pair],
                estimate=after.estimate,
                interval=after.interval,
                gain=sign * (before.estimate - after.estimate),
            )
            for pair, before, after in zip(chosen, figures, figures[1:], strict=False)
        )
        candidates = [
            (step, *pair, figure.estimate - sign * gain)
            for step, (tried, figure) in enumerate(zip(self._tried, figures, strict=False), start=1)
            for pair, gain in tried.items()
            # Their gains are in the output's unit.
            if not search.objective.is_probability
        ]
        common = replace(result, strategy="greedy").fields_of(VineResult)
        return GreedyResult(**common, steps=steps, candidates=np.reshape(candidates, (-1, 4)))
