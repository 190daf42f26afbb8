"""Has the optimiser propose certificates for one event, and keeps the one that the checker finds best."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from tailvine.models.decomposition import branches, weakest_link
from tailvine.numerics.arrays import Floats
from tailvine.results.certificate import Boxes, CellDuals, Certificate, Collapsed, Outside, StopLoss
from tailvine.vines.sampling import generator
from tailvine.worst_case.bounds.checker.cells import cell_costs
from tailvine.worst_case.bounds.checker.check import checked
from tailvine.worst_case.bounds.checker.claim import Claim
from tailvine.worst_case.bounds.checker.sums import Terms, sum_costs, terms_of
from tailvine.worst_case.bounds.optimiser.majorant import convex_majorant
from tailvine.worst_case.bounds.optimiser.shares import BoxTest, Shares, ShareSearch
from tailvine.worst_case.bounds.optimiser.transport import dual_functions, refined
from tailvine.worst_case.sampling.streams import Stream

Part = tuple[int, ...]

# A bound this near a probability that is attained is not worth improving: for one group, and for several.
_TIGHT = 1.005, 1.04
_MOST_BESIDE_A_SUM = 5
_CELLS = {2: 240, 3: 64, 4: 22}
_MOST_COLUMNS, _MOST_MODES, _TESTS_ALONG_A_LINE, _FEWEST_FOR_CELLS = 4, 24, 13, 1e5


class Proposals:
    """`tests` is about how many boxes one certificate may test. `guide` stands in for a costly test."""

    def __init__(
        self,
        claim: Claim,
        reach: float,
        tests: float,
        seed: int,
        risk: float,
        guide: BoxTest | None = None,
    ) -> None:
        self._claim, self._reach, self._tests, self._seed, self._risk = (
            claim,
            reach,
            tests,
            seed,
            risk,
        )
        self._guide, self._names = guide, claim.problem.names
        in_blocks = claim.problem.in_blocks
        self._has_counts = not in_blocks.isdisjoint(claim.inputs)
        self._joint = [own for own in claim.parts if len(own) > 1 and in_blocks.isdisjoint(own)]
        self._singles = [own[0] for own in claim.parts if len(own) == 1 and own[0] not in in_blocks]

    def best(self, attained: float, only: int | None = None) -> tuple[Certificate, int]:
        """The checked certificate, and the number of its kind, which a later call may take `only`."""
        found = list[tuple[Certificate, int]]()
        for number, propose in enumerate(self._kinds()):
            if only in (None, number) and not any(
                own.bound <= _TIGHT[len(self._claim.parts) > 1] * attained for own, _ in found
            ):
                found += [(checked(self._claim, own), number) for own in filter(None, [propose()])]
        return min(
            found, key=lambda own: own[0].bound, default=(Certificate(reach=self._reach), -1)
        )

    def _kinds(self) -> Iterator[Callable[[], Certificate | None]]:
        claim, joint, whole = self._claim, self._joint, tuple(self._claim.inputs)
        unknown = list(filter(claim.is_unknown, joint))
        if self._guide:
            yield lambda: self._by_boxes(*self._few_variables(), 0)
            return
        yield lambda: self._by_sum(joint)
        yield self._by_modes
        # Each collapsed group loses a little, so with many of them a sum is always far tighter.
        if len(unknown) > _MOST_BESIDE_A_SUM and self._is_summed:
            return
        yield lambda: self._by_boxes(unknown, self._singles, self._risk / 4)
        if joint != unknown:
            yield lambda: self._by_boxes(joint, self._singles, self._risk / 4)
        if len(joint) > 1:
            yield lambda: self._by_sum([self._leading])
        if joint:
            yield lambda: self._by_cells(self._leading)
        # What holds for all inputs as one group holds for any groups, so more knowledge never does worse.
        if len(claim.parts) > 1 and not self._has_counts:
            yield lambda: self._by_boxes([whole], [], 0)
            yield lambda: self._by_cells(whole) if len(whole) <= 3 else None

    @property
    def _is_summed(self) -> bool:
        terms = terms_of(self._claim, [i for own in self._joint for i in own], 1.0, self._reach)
        return terms is not None and terms.formula.offset is not None and not self._has_counts

    def _few_variables(self) -> tuple[list[Part], list[int]]:
        """A few hundred boxes can cover three variables; more are merged into one group."""
        parts, singles = self._joint, self._singles
        if len(parts) + len(singles) <= 3:
            return parts, singles
        rest = tuple(i for i in self._claim.inputs if i not in (parts or [()])[0])
        return [*parts[:1], rest], []

    def _searched(self, groups: Sequence[Part], singles: Sequence[int]) -> Shares:
        claim, rng = self._claim, generator(self._seed, Stream.PROOF)
        stated = claim.problem.counted([own.from_score([0.0]) for own in claim.problem.marginals])
        still = {i: stated[i][0] for i in claim.inputs}

        def safe(lows: dict[int, Floats], highs: dict[int, Floats]) -> np.ndarray:
            return (self._guide or claim.safe)(still | lows, still | highs)

        marginals = {i: claim.problem.marginals[i] for i in claim.inputs}
        search = ShareSearch(safe, marginals, groups, singles, self._reach, rng)
        return search.run(1e6 if self._guide else self._tests / 2)

    @cached_property
    def _shares(self) -> Shares:
        return self._searched(self._joint, self._singles)

    @property
    def _leading(self) -> Part:
        return self._joint[int(self._shares.leanings[: len(self._joint), 1].argmax())]

    def _collapsed(self, groups: Sequence[Part], shares: Sequence[Floats]) -> tuple[Collapsed, ...]:
        return tuple(
            Collapsed(
                inputs=tuple(self._names[i] for i in members), low=tuple(low), high=tuple(high)
            )
            for members, (low, high) in zip(groups, (own.tolist() for own in shares), strict=True)
        )

    def _by_boxes(self, groups: list[Part], singles: list[int], risk: float) -> Certificate:
        shares = Shares([], np.zeros(0), np.zeros((0, 2)))
        if groups or singles:
            is_usual = (groups, singles) == (self._joint, self._singles)
            shares = self._shares if is_usual else self._searched(groups, singles)
        names = [self._names[i] for i in (*(own[0] for own in groups), *singles)]
        plan = Boxes(
            leanings=dict(zip(names, map(tuple, shares.leanings.tolist()), strict=True)),
            tests=int(self._tests if self._guide else self._tests / 16),
            samples=int(self._tests / 4) * (risk > 0),
            seed=self._seed,
            risk=risk,
        )
        return Certificate(
            reach=self._reach, collapsed=self._collapsed(groups, shares.of_groups), boxes=plan
        )

    def _by_modes(self) -> Certificate | None:
        claim = self._claim
        if not claim.slots or (slot := weakest_link(claim.slots, claim.output, claim.sign)) is None:
            return None
        events = [claim.with_formula(own, claim.output) for own in branches(claim.slots, slot)]
        tests, risk = self._tests / len(events), self._risk / 2 / len(events)
        if not 1 < len(events) <= _MOST_MODES or tests < _FEWEST_FOR_CELLS / 4:
            return None
        modes = (
            Proposals(own, self._reach, tests, self._seed, risk).best(0.0)[0] for own in events
        )
        return Certificate(reach=self._reach, branch=slot, modes=tuple(modes))

    def _around(self, taken: Sequence[int], columns: float) -> Certificate | None:
        """Cells for the variables beside these inputs, about `columns` in all: finest where failure is likeliest."""
        firsts = [*(own[0] for own in self._joint), *self._singles]
        rows = [row for row, first in enumerate(firsts) if first not in taken]
        if self._has_counts or len(rows) > _MOST_COLUMNS + 1:
            return None
        if not rows:
            return Certificate(reach=self._reach, outside=Outside(columns={}, line="", anchor=0.0))
        shares = self._shares
        line, *others = sorted(rows, key=lambda row: -shares.leanings[row].sum())
        weights = shares.leanings[others].sum(axis=1).clip(0.1)
        counts = weights * (columns / weights.prod()) ** (1 / max(len(others), 1))
        edges = {
            self._names[firsts[row]]: tuple(
                shares.centre[row] + 1.7 * special.ndtri(np.arange(1, count) / count)
            )
            for row, count in zip(others, counts.clip(2, 200).astype(int), strict=True)
        }
        low, high = shares.leanings[line]
        outside = Outside(
            columns=edges, line=self._names[firsts[line]], anchor=3 * (low - high) / (low + high)
        )
        groups = [row for row in rows if row < len(self._joint)]
        collapsed = self._collapsed(
            [self._joint[row] for row in groups], [shares.of_groups[row] for row in groups]
        )
        return Certificate(reach=self._reach, collapsed=collapsed, outside=outside)

    def _by_cells(self, part: Part) -> Certificate | None:
        others = len(self._claim.parts) - 1 if len(part) < len(self._claim.inputs) else 0
        if len(part) not in _CELLS or self._tests < _FEWEST_FOR_CELLS:
            return None
        boxes, spread = self._tests / (_TESTS_ALONG_A_LINE if others else 1), max(others - 1, 0)
        count = min(_CELLS[len(part)], int((boxes * 2.0**spread) ** (1 / (len(part) + spread))))
        if count < 12 or not (around := self._around(part, boxes / count ** len(part))):
            return None
        names, reach = [self._names[i] for i in part], self._reach
        edges = [np.linspace(-reach, reach, 13)[1:-1]] * len(part)
        for finer in (max(count // 4, 12), max(count // 3, 12), count, 0):
            plan = dict(zip(names, map(tuple, edges), strict=True))
            costs, masses = cell_costs(self._claim, around, plan)
            duals = dual_functions(costs, masses, self._claim.pause)
            if finer:
                edges = [
                    refined(np.r_[-reach, e, reach], m, f, finer)
                    for e, m, f in zip(edges, masses, duals, strict=True)
                ]
        return replace(
            around,
            cells=CellDuals(edges=plan, duals=dict(zip(names, map(tuple, duals), strict=True))),
        )

    def _by_sum(self, groups: Sequence[Part]) -> Certificate | None:
        inside = [i for own in groups for i in own]
        found = (self._by_sum_going(inside, direction) for direction in (1.0, -1.0))
        return min(filter(None, found), key=lambda own: own.bound, default=None)

    def _by_sum_going(self, inside: Sequence[int], direction: float) -> Certificate | None:
        """Each round caps a term where its share of the convex function reaches 1."""
        if not (terms := terms_of(self._claim, inside, direction, self._reach)):
            return None
        others = sum(own[0] not in terms.highs for own in self._claim.parts)
        boxes = self._tests / 3 / _TESTS_ALONG_A_LINE
        levels = int(min(2 * boxes ** (1 / others), boxes)) if others else 1 << 20
        if not (around := self._around(list(terms.highs), boxes / levels)):
            return None
        plan, found = (
            capped_sum(self._claim, terms, inside, direction, levels, self._reach - 0.6),
            [],
        )
        for _ in range(4):
            lattice, costs = sum_costs(self._claim, around, plan, terms)
            if costs[0] > 0.999:
                break
            constant, knots, slopes = convex_majorant(lattice.sums, lattice.tied, costs)
            plan = replace(plan, constant=constant, knots=tuple(knots), slopes=tuple(slopes))
            mean = constant + lattice.tied @ (slopes @ np.maximum(lattice.sums - knots[:, None], 0))
            found.append(replace(around, sum=plan, bound=float(mean) + lattice.lost))
            if not len(slopes) or (
                len(found) > 1 and abs(found[-2].bound / found[-1].bound - 1) < 0.01
            ):
                break
            tied = sum(tail_values(terms, i, _SCORES) for i in inside)
            score = np.interp(knots @ slopes / slopes.sum(), tied, _SCORES)
            caps = {
                self._names[i]: float(tail_values(terms, i, score) + 1 / slopes.sum())
                for i in inside
            }
            plan = replace(plan, caps={**plan.caps, **caps})
        return min(found, key=lambda own: own.bound, default=None)


_SCORES = np.linspace(-4, 12, 321)


def tail_values(terms: Terms, index: int, scores: Floats | float) -> Floats:
    """A term's quantiles at these normal scores, among its finite values."""
    valued = np.flatnonzero(np.isfinite(terms.highs[index]))
    order = valued[np.argsort(-terms.highs[index][valued])]
    ranks = np.searchsorted(np.cumsum(terms.masses[order]), special.ndtr(-np.asarray(scores)))
    return terms.highs[index][order][np.minimum(ranks, len(order) - 1)]


def capped_sum(
    claim: Claim, terms: Terms, inside: Sequence[int], direction: float, levels: int, score: float
) -> StopLoss:
    """With each term capped at its quantile at this score."""
    names = claim.problem.names
    return StopLoss(
        inputs=tuple(names[i] for i in inside),
        direction=direction,
        floors={names[i]: float(tail_values(terms, i, -3.5)) for i in terms.highs},
        caps={names[i]: float(tail_values(terms, i, score)) for i in terms.highs},
        levels=levels,
    )
