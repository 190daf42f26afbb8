"""The grid search: every open pair at once, at points fixed in advance."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from tailvine.errors import AnalysisError, NoValueError
from tailvine.results.searches import GridResult, OfWorstCase, VineResult
from tailvine.vines.edge import Pair
from tailvine.vines.implied import as_gaussian, implied_taus
from tailvine.vines.sampling import generator
from tailvine.worst_case.grid.points import GridKind, grid_points
from tailvine.worst_case.reporting import selected_result
from tailvine.worst_case.sampling.streams import Stream
from tailvine.worst_case.sampling.successive_halving import race
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import Candidate, Choice, Selection

MOST_PAIRS = 190
DEFAULT_SIZE = 1000
_MOST_VINES = 200_000
_BATCH, _CONTENDERS, _RUN_OFF_BATCHES = 96, 32, 800
# The share of a budget that the grid itself takes; the rest pays for the run-off and the figures.
_GRID_SHARE = 0.6


class GridSearch:
    """The grid search of Benoumechiara, Michel, Saint-Pierre and Bousquet (2018), with a run-off."""

    def __init__(self, search: Search, max_pairs: int | None, random_structures: int) -> None:
        self._search, self._max_pairs = search, max_pairs
        self._context, self._space, self._sizes = search.context, search.space, search.sizes
        self._smoothed = search.smoothed()
        self._pairs = self._space.open_pairs(search.pilot.order)[:max_pairs]
        if len(self._pairs) > MOST_PAIRS:
            raise AnalysisError(
                f"A grid takes at most {MOST_PAIRS} pairs, and {len(self._pairs)} are open. "
                "Set max_pairs, or use the greedy strategy."
            )
        self._rng = generator(self._context.seed, Stream.GRID)
        count = len(self._pairs)
        self._rankings = [
            range(count),
            *(self._rng.permutation(count).tolist() for _ in range(random_structures)),
        ]
        self._shape_count = max((len(self._space.shapes(pair)) for pair in self._pairs), default=1)
        self._stated = Candidate(Selection(), self._context.problem.stated.edges)
        self._stated_figure = search.live_figure(self._stated.edges)
        self._worst, self._worst_figure = self._stated, self._stated_figure
        self._leaders: list[tuple[float, Candidate]] = []
        self._rows: list[list[float]] = []
        self._cut_short = False

    def run(self, kind: GridKind, size: int | None) -> GridResult:
        """Scans at most `size` points, and tests the best on a fresh sample."""
        self._context.publish(self._result("stopped"))
        if self._pairs:
            points = grid_points(
                kind, [self._space.span(p) for p in self._pairs], self._size(size), self._rng
            )
            try:
                self._scan(points)
                self._run_off()
            except NoValueError:
                return self._result("no_value")
        vines = list(dict.fromkeys([self._stated.edges, self._worst.edges]))
        if final := self._search.final_figures(vines):
            self._stated_figure, self._worst_figure = final[0], final[-1]
        return self._result("grid_done" if self._pairs else "no_free_pair")

    def _size(self, asked: int | None) -> int:
        repeats = len(self._rankings) * self._shape_count
        if self._sizes.budget is None:
            size = asked or DEFAULT_SIZE
        else:
            affordable = int(_GRID_SHARE * self._sizes.batches(_MOST_VINES)) // repeats
            size = min(asked or affordable, affordable)
            self._cut_short = size < (asked or 0)
        if not 2 <= size <= _MOST_VINES // repeats:
            raise AnalysisError(
                f"The grid would have {size:,} points for each of {repeats} families and structures. It "
                f"needs 2 or more for each, and at most {_MOST_VINES:,} in all: change grid_size or the budget."
            )
        return size

    def _selections(self, points: list[tuple[float, ...]]) -> Iterator[Selection]:
        for point in points:
            for ranking in self._rankings:
                for turn in range(self._shape_count):
                    choices = [
                        self._choice(pair, turn, tau)
                        for pair, tau in zip(self._pairs, point, strict=True)
                    ]
                    yield Selection(tuple(choices[index] for index in ranking), bounds_first=True)

    def _choice(self, pair: Pair, turn: int, tau: float) -> Choice:
        """For a family that reaches only part of the pair's range, the grid shrinks to that part."""
        shapes, span = self._space.shapes(pair), self._space.span(pair)
        reach = self._space.reach(pair, shape := shapes[turn % len(shapes)])
        return Choice(pair, shape, tau if reach == span else float(np.interp(tau, span, reach)))

    def _realise(self, selection: Selection, exact: bool = False) -> Candidate | None:
        outcome = self._space.feasible(selection, exact)
        if outcome is None:
            return None
        moved = {edge.pair for edge in outcome.edges} - {edge.pair for edge in self._stated.edges}
        return (
            Candidate(selection, outcome.edges)
            if len(moved) <= (self._max_pairs or len(moved))
            else None
        )

    def _scan(self, points: list[tuple[float, ...]]) -> None:
        total = len(points) * len(self._rankings) * self._shape_count
        self._context.begin(f"Trying {total:,} points")
        selections, done, shown_at = self._selections(points), 0, 0
        while batch := list(islice(selections, _BATCH)):
            candidates = [
                candidate for selection in batch if (candidate := self._realise(selection))
            ]
            gains = self._smoothed.gains(self._stated.edges, [c.edges for c in candidates], 1)[
                :, 0
            ].tolist()
            self._smoothed.forget()
            for candidate, gain in zip(candidates, gains, strict=True):
                self._rows.append([gain, *implied_taus(as_gaussian(candidate.edges), self._pairs)])
            self._leaders += [(gain, c) for gain, c in zip(gains, candidates, strict=True)]
            self._leaders = sorted(self._leaders, key=lambda leader: -leader[0])[:_CONTENDERS]
            done += len(batch)
            self._context.advance(done / total)
            if done >= 1.5 * shown_at:
                shown_at = done
                self._show_leader()

    def _show_leader(self) -> None:
        """Under a budget the runs are saved for the end, so a stopped search shows only the grid."""
        if self._leaders and self._leaders[0][0] > 0 and self._sizes.budget is None:
            exact = self._realise(self._leaders[0][1].selection, exact=True)
            if exact and exact != self._worst:
                figure = self._search.live_figure(exact.edges)
                if (
                    self._search.objective.sign * (self._worst_figure.estimate - figure.estimate)
                    > 0
                ):
                    self._worst, self._worst_figure = exact, figure
        self._context.publish(self._result("stopped"))

    def _run_off(self) -> None:
        """The lowest of many noisy points is mostly luck: race the best, and test the winner."""
        self._context.begin("Testing the best points")
        batches = self._sizes.batches(_RUN_OFF_BATCHES)
        contenders = [candidate for _, candidate in self._leaders[: max(batches // 8, 1)]]
        vines, end = [c.edges for c in contenders], self._smoothed.batches + batches
        standings = race(self._smoothed, self._stated.edges, vines, range(len(vines)), batches // 2)
        settled = (
            self._realise(contenders[entrant].selection, exact=True) for entrant, _ in standings
        )
        winner = next(filter(None, settled), None)
        if winner and self._smoothed.confirms(
            self._stated.edges, winner.edges, end - self._smoothed.batches
        ):
            self._worst, self._worst_figure = winner, self._search.live_figure(winner.edges)
        else:
            self._worst, self._worst_figure = self._stated, self._stated_figure
        self._context.publish(self._result("stopped"))

    def _result(self, reason: str) -> GridResult:
        stated = self._stated_figure
        result = selected_result(
            self._search, self._worst, (stated, self._worst_figure), reason, self._cut_short
        )
        table = np.reshape(self._rows, (-1, 1 + len(self._pairs)))
        coarse = OfWorstCase(
            f"{len(table):,} points leave wide gaps among {len(self._pairs)} pairs. "
            "The greedy search, or the ladder, is likely to find a worse case."
        )
        is_coarse = reason == "grid_done" and len(table) < 2 ** len(self._pairs)
        result = replace(
            result, strategy="grid", warnings=(*result.warnings, *[coarse] * is_coarse)
        )
        return GridResult(
            **result.fields_of(VineResult),
            grid_points=len(table),
            grid_pairs=np.reshape(self._pairs, (-1, 2)),
            grid_taus=table[:, 1:],
            grid_values=stated.estimate - self._search.objective.sign * table[:, 0],
        )
