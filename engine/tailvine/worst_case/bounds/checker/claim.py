"""The event whose probability is bounded, and the independent variables that it depends on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from tailvine.models.decomposition import inputs_of
from tailvine.models.intervals.enclosure import Enclosure
from tailvine.models.parser import Slot
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.results.certificate import Certificate, Collapsed
from tailvine.vines.edge import linked

Ends = dict[int, Floats]
# Quantile functions are good to 1e-9 in the score, so every cell is widened by far more.
_SCORE_ERROR = 1e-7


class InvalidCertificate(Exception):
    """It does not fit the study, so nothing follows from it."""


@dataclass(frozen=True)
class Claim:
    """The event that `sign` (output - `threshold`) is at most 0, or that the output has no value.

    A formula comes as its `slots`. A simulator has none, and is `run` at the worse corner of a box.
    """

    problem: Problem
    sign: float
    threshold: float
    slots: Sequence[Slot] = ()
    output: int = 0
    run: Callable[[Sequence[Floats]], Floats] | None = None
    pause: Callable[[], None] = lambda: None

    @cached_property
    def inputs(self) -> list[int]:
        """Those that vary and enter the event."""
        used = inputs_of(self.slots)[self.output] if self.slots else self.problem.model.used_inputs
        return [own for own in self.problem.active_inputs if own in used]

    @cached_property
    def parts(self) -> list[tuple[int, ...]]:
        """Sets of its inputs that are independent of each other: first those of `unknown` dependence."""
        joined = linked(self.problem.stated.edges)
        for members in (
            *self.problem.unknown_groups,
            *(own.members for own in self.problem.blocks),
        ):
            for member in members[1:]:
                joined.join(members[0], member)
        roots = dict.fromkeys(map(joined.root, self.inputs))
        found = [tuple(i for i in self.inputs if joined.root(i) == root) for root in roots]
        return sorted(found, key=lambda part: not self.is_unknown(part))

    def is_unknown(self, part: Sequence[int]) -> bool:
        """A known pair that closes a loop keeps only its tau in the stated vine, so it counts as unknown."""
        in_loops = filter(self.problem.may_vary, self.problem.stated.solved)
        return len(part) > 1 and any(
            not {*own}.isdisjoint(part) for own in (*self.problem.unknown_groups, *in_loops)
        )

    def indices(self, names: Sequence[str]) -> list[int]:
        return [self.problem.names.index(name) for name in names]

    def with_formula(self, slots: Sequence[Slot], output: int) -> "Claim":
        return replace(self, slots=slots, output=output)

    @cached_property
    def constants(self) -> Ends:
        marginals = enumerate(self.problem.marginals)
        return {i: np.array(own.support[0]) for i, own in marginals if own.is_constant}

    @cached_property
    def _enclosure(self) -> Enclosure:
        return Enclosure(self.slots, self.output)

    def safe(self, lows: Ends, highs: Ends, levels: int = 2) -> NDArray[np.bool_]:
        """Whether it is proved that no point of each box is in the event, halving it up to `levels` times."""
        self.pause()
        lows, highs = self.constants | lows, self.constants | highs
        if self.run is None:
            return self._enclosure.safe(lows, highs, self.sign, self.threshold, levels)
        sides = self.problem.worse_sides(self.sign)
        corner = [
            (highs if sides[i] > 0 else lows).get(i, own.from_score(0.0))
            for i, own in enumerate(self.problem.marginals)
        ]
        outputs = self.run(np.broadcast_arrays(*corner))
        return np.isfinite(outputs) & (self.sign * (outputs - self.threshold) > 0)


def mass_between(low: Floats, high: Floats) -> Floats:
    """Of a standard normal score, without cancellation in the upper tail."""
    return np.where(
        low > 0, special.ndtr(-low) - special.ndtr(-high), special.ndtr(high) - special.ndtr(low)
    )


class Variable(NamedTuple):
    """A standard normal score in cells, with the range of each of its inputs on each cell."""

    edges: Floats
    lows: Ends
    highs: Ends

    @property
    def masses(self) -> Floats:
        return mass_between(self.edges[:-1], self.edges[1:])

    def over(self, first: np.ndarray, last: np.ndarray) -> tuple[Ends, Ends]:
        """The ranges over the cells from `first` to `last`. Each end moves one way along the cells."""
        lows = {i: np.minimum(own[first], own[last]) for i, own in self.lows.items()}
        return lows, {i: np.maximum(own[first], own[last]) for i, own in self.highs.items()}


def variable(
    claim: Claim, of: int | Collapsed, inner_edges: Sequence[float] | Floats, reach: float
) -> Variable:
    """The score of one input, or that of a collapsed group.

    With shares w that add up to 1, let A be the least of an input's tail probability over its share,
    over both tails of all inputs of the group. Then P(A <= a) <= a whatever the dependence, and each
    input lies between its quantiles at w_low A and 1 - w_high A. So a uniform A covers every law.
    """
    edges = np.unique(np.clip(np.r_[-reach, inner_edges, reach], -reach, reach))
    if isinstance(of, Collapsed):
        shares = np.array([of.low, of.high])
        if not (shares.min() >= 0 and shares.sum() <= 1 + 1e-12):
            raise InvalidCertificate("the shares of a group's tails must add up to 1")
        # The first cell also holds the milder scores below it, and the last reaches as far as the inputs do.
        edges[0], edges[-1] = -np.inf, np.inf
        scores = np.maximum(special.ndtri(shares[..., None] * special.ndtr(-edges[1:])), -reach)
        ranges = dict(
            zip(claim.indices(of.inputs), zip(scores[0], -scores[1], strict=True), strict=True)
        )
    else:
        ranges = {of: (edges[:-1], edges[1:])}
    marginals = claim.problem.marginals
    return Variable(
        edges,
        {i: marginals[i].from_score(low - _SCORE_ERROR) for i, (low, _) in ranges.items()},
        {i: marginals[i].from_score(high + _SCORE_ERROR) for i, (_, high) in ranges.items()},
    )


def independent_sources(
    claim: Claim, certificate: Certificate, taken: Sequence[int] = ()
) -> tuple[Mapping[str, int | Collapsed], list[int]]:
    """What is left beside the inputs `taken`: the variables by name, and inputs of a stated joint law.

    To collapse several parts together, or one whose law is stated, only allows more laws.
    """
    sets = [set(taken), *(set(claim.indices(own.inputs)) for own in certificate.collapsed)]
    every = set().union(*sets)
    if len(every) < len(taken) + sum(len(own.inputs) for own in certificate.collapsed):
        raise InvalidCertificate("an input is used twice")
    sources: dict[str, int | Collapsed] = {own.inputs[0]: own for own in certificate.collapsed}
    stated: list[int] = []
    for part in claim.parts:
        in_block = not claim.problem.in_blocks.isdisjoint(part)
        if any(own.issuperset(part) for own in sets) and not in_block:
            continue
        if claim.is_unknown(part) or not every.isdisjoint(part):
            raise InvalidCertificate("it takes inputs as independent that the study does not")
        if len(part) > 1 or in_block:
            stated += part
        else:
            sources[claim.problem.names[part[0]]] = part[0]
    if not every.issubset(claim.inputs):
        raise InvalidCertificate("it has inputs that the model does not use")
    return sources, stated
