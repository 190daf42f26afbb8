"""The greedy search: add the pair that makes the quantile worst, until none does so significantly."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from tailvine.analyses.result import Result
from tailvine.analyses.search.effort import FEWEST_UNITS, SCRAMBLE
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.moves import Candidate, Moves, Opening
from tailvine.analyses.search.polish import Polisher
from tailvine.analyses.search.race import race
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.space import Design
from tailvine.errors import NoValueError
from tailvine.vines.edge import Pair, linked

# The units of one step, and the shares of them that the race leaves for the rest.
_STEP_UNITS, _UNITS_FOR_A_PAIR = 1400, 8
_POLISH, _TEST = 0.15, 0.2
_MOST_POLISH, _MOST_TEST = 250, 400
_PAIRS_GIVEN_ALL_FAMILIES, _UNITS_FOR_FAMILIES = 6, 650
_FINALISTS_TESTED = 2
_POLISHED_TOGETHER = 8


class GreedySearch:
    def __init__(self, setting: Setting, max_pairs: int | None) -> None:
        self._setting = setting
        self._context, self._space, self._effort = setting.context, setting.space, setting.effort
        self._guide = setting.guide()
        self._max_pairs = max_pairs or self._default_max_pairs()
        self._moves = Moves(
            self._space, self._space.open_pairs(setting.pilot.order), self._max_pairs
        )
        self._polisher = Polisher(self._space, self._moves, self._guide)
        self._path = [Candidate(Design(), self._context.problem.stated.edges)]
        self._figures: list[Figure] = []
        # For each step, the best gain that each pair showed while choosing.
        self._tried: list[dict[Pair, float]] = []
        self._cut_short = False
        # A rare quantile needs large scrambles; fewer of them keep the wait bearable.
        self._step_units = int(_STEP_UNITS / max(self._effort.scramble / SCRAMBLE, 1) ** 0.5)

    @property
    def found(self) -> Candidate:
        return self._path[-1]

    @property
    def stated_figure(self) -> Figure:
        return self._figures[0]

    @property
    def figure(self) -> Figure:
        return self._figures[-1]

    def run(self) -> Result:
        self._figures.append(self._setting.live_figure(self.found.edges))
        self._context.publish(self._result("stopped"))
        try:
            while (reason := self._step()) is None:
                self._context.publish(self._result("stopped"))
        except NoValueError:
            return self._result("no_value")
        with suppress(NoValueError):
            self._retune()
        # Weighted figures share no sample, so those on the way stay as they are.
        every = range(len(self._path))
        steps = sorted({0, every[-1]}) if self._setting.objective.weighted else every
        final = self._setting.final_figures([self._path[step].edges for step in steps])
        for step, figure in zip(steps, final, strict=False):
            self._figures[step] = figure
        return self._setting.confirmed(self._result(reason), self.found.edges, self.figure)

    def _default_max_pairs(self) -> int:
        """Few enough to read, but enough to link all inputs or to move the bounded pairs."""
        return max(
            10, len(self._context.problem.active_inputs) - 1, min(len(self._space.bounded), 30)
        )

    def _figure_of(self, candidate: Candidate) -> Figure | None:
        """None if it is milder than the last after all: a tilt can miss the tail of another vine."""
        figure = self._setting.live_figure(candidate.edges)
        doubted = self._setting.objective.weighted and self._setting.is_worse(self.figure, figure)
        return None if doubted else figure

    def _step(self) -> str | None:
        """Adds a pair, or says why the search is over."""
        current = self._path[-1]
        moved = self._moves.moved_pairs(current)
        if moved >= self._max_pairs:
            return "max_pairs" if moved < self._moves.open_pairs else "no_free_pair"
        self._context.begin(f"Step {len(self._path)}: listing the candidates")
        self._guide.forget(self._setting.tilt(current.edges))
        self._tried.append({})
        reason = "no_free_pair"
        for openings in filter(None, self._moves.openings(current)):
            wanted = self._step_units + _UNITS_FOR_A_PAIR * len(openings)
            steps_left = min(3, len(openings), self._max_pairs - moved)
            units = self._effort.units(wanted, steps_left)
            if units < FEWEST_UNITS:
                return "budget"
            self._cut_short |= units < wanted
            found = self._best_addition(current, openings, units)
            if found and (figure := self._figure_of(found)):
                self._path.append(found)
                self._figures.append(figure)
                return None
            reason = "budget" if units < wanted else "no_gain"
        return reason

    def _best_addition(
        self, current: Candidate, openings: Sequence[Opening], units: int
    ) -> Candidate | None:
        pairs = len({opening.pair for opening in openings})
        self._begin(f"Step {len(self._path)}: trying {pairs} pair{'s' * (pairs > 1)}", units)
        end = self._guide.units + units
        polishing, testing = (
            int(min(_POLISH * units, _MOST_POLISH)),
            int(min(_TEST * units, _MOST_TEST)),
        )
        finalists = self._finalists(current, openings, units - polishing - testing)
        for finalist in finalists[:_FINALISTS_TESTED]:
            left = end - self._guide.units
            if left < 8:
                break
            allowance = min(polishing, left // 3)
            exact = self._settled(self._polisher.polish(finalist, _neighbours(finalist), allowance))
            allowance = min(max(testing, 32), end - self._guide.units)
            if exact and self._guide.confirms(current.edges, exact.edges, allowance):
                return exact
        return None

    def _finalists(
        self, current: Candidate, openings: Sequence[Opening], allowance: int
    ) -> list[Candidate]:
        """The best candidate of each pair that gains, best first.

        All pairs race with one family; the most promising race again with all.
        """
        several = any(len(self._space.shapes(opening.pair)) > 1 for opening in openings)
        twice = several and allowance >= 8 * FEWEST_UNITS
        share = min(allowance // 2, _UNITS_FOR_FAMILIES) if twice else 0
        best, effects = self._race(current, openings, allowance - share, all_shapes=False)
        if twice:
            # A pair that one family moves the mild way, another may move the other way.
            strongest = sorted(effects, key=lambda pair: -effects[pair])
            promising = [
                *list(best)[:_PAIRS_GIVEN_ALL_FAMILIES],
                *strongest[: _PAIRS_GIVEN_ALL_FAMILIES // 2],
            ]
            again = [o for pair in dict.fromkeys(promising) for o in openings if o.pair == pair]
            best, _ = self._race(current, again, share, all_shapes=True)
        return [candidate for pair, candidate in best.items() if self._tried[-1][pair] > 0]

    def _race(
        self, current: Candidate, openings: Sequence[Opening], allowance: int, all_shapes: bool
    ) -> tuple[dict[Pair, Candidate], dict[Pair, float]]:
        affordable = allowance * 2 // 3 - 1
        candidates = list(islice(self._moves.candidates(openings, all_shapes), affordable))
        # Candidates are measured with the Gaussian stand-in's solutions, so their base must be too.
        base = self._moves.realise(current.design) or current
        vines, pairs = [c.edges for c in candidates], [c.pair for c in candidates]
        best: dict[Pair, Candidate] = {}
        effects: dict[Pair, float] = {}
        for entrant, gain in race(self._guide, base.edges, vines, pairs, allowance):
            pair = pairs[entrant]
            effects[pair] = max(effects.get(pair, 0.0), abs(gain))
            if pair not in best:
                best[pair], self._tried[-1][pair] = candidates[entrant], gain
        return best, effects

    def _settled(self, candidate: Candidate) -> Candidate | None:
        """With the true families in every implied tau; the last pair gives way if it must."""
        design, last = candidate.design, len(candidate.design.choices) - 1
        choice = design.choices[last]
        rest = self._space.span(choice.pair).nearest(0.0)
        for share in (1.0, 0.95, 0.85, 0.7, 0.5):
            tau = choice.tau if share == 1 else rest + share * (choice.tau - rest)
            if exact := self._moves.realise(
                design.changing(last, choice._replace(tau=tau)), exact=True
            ):
                return exact
        return None

    def _retune(self) -> None:
        """One last polish of all pairs together, kept only if a fresh sample confirms it."""
        current = self._path[-1]
        count, units = len(current.design.choices), self._effort.units(self._step_units // 2, 3)
        start = self._moves.realise(current.design)
        if (
            count < (1 if self._setting.objective.is_probability else 2)
            or start is None
            or units < 4 * FEWEST_UNITS
        ):
            return
        self._begin("Tuning the chosen pairs together", units)
        if tilt := self._setting.tilt(current.edges):
            self._guide.forget(tilt)
        polished = self._polisher.polish(start, range(count), units * 2 // 3)
        exact = self._settled(polished) if polished != start else None
        confirmed = exact and self._guide.confirms(current.edges, exact.edges, units // 3)
        if exact and confirmed and (figure := self._figure_of(exact)):
            self._path[-1], self._figures[-1] = exact, figure
            self._context.publish(self._result("stopped"))

    def _begin(self, stage: str, units: int) -> None:
        start = self._guide.units
        self._context.begin(stage)
        self._guide.on_work = lambda: self._context.advance((self._guide.units - start) / units)

    def _result(self, reason: str) -> Result:
        setting, last, figures = self._setting, self._path[-1], self._figures
        sign = setting.objective.figure_sign
        chosen = [choice.pair for choice in last.design.choices]
        result = setting.result(
            last.design, last.edges, figures[0], figures[-1], reason, self._cut_short
        )
        entries = dict(
            zip((edge.pair for edge in last.edges), setting.entries(last.edges), strict=True)
        )
        steps = [
            {
                "pair": entries[pair],
                "estimate": after.estimate,
                "interval": after.interval,
                "gain": sign * (before.estimate - after.estimate),
            }
            for pair, before, after in zip(chosen, figures, figures[1:], strict=False)
        ]
        candidates = [
            (step, *pair, figure.estimate - sign * gain)
            for step, (tried, figure) in enumerate(zip(self._tried, figures, strict=False), start=1)
            for pair, gain in tried.items()
            # Their gains are in the output's unit.
            if not setting.objective.is_probability
        ]
        return replace(
            result,
            details={**result.details, "strategy": "greedy", "steps": steps},
            arrays={**result.arrays, "candidates": np.reshape(candidates, (-1, 4))},
        )


def _neighbours(candidate: Candidate) -> list[int]:
    """The new choice, and those linked to it: the ones that share an input with it first."""
    groups, choices = linked(candidate.edges), candidate.design.choices
    near = [i for i, c in enumerate(choices) if groups.together(c.pair[0], candidate.pair[0])]
    near.sort(key=lambda i: (len(set(choices[i].pair) & set(candidate.pair)), i), reverse=True)
    return near[:_POLISHED_TOGETHER]
