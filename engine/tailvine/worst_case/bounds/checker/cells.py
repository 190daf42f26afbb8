"""The dual of the transport problem over one group's cells (Embrechts and Puccetti 2006).

Let c be the chance of the event, over the other variables, at the worst point of a cell. If
f_1(x_1) + ... + f_d(x_d) >= c on every cell, then E f_1 + ... + E f_d bounds the probability, and
it depends on the marginals alone.
"""

from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from tailvine.numerics.arrays import Floats
from tailvine.results.certificate import CellDuals, Certificate
from tailvine.worst_case.bounds.checker.claim import (
    Claim,
    Ends,
    InvalidCertificate,
    Variable,
    independent_sources,
    mass_between,
    variable,
)

_LINE_CELLS, _BATCH, _MOST_BOXES = 1024, 1 << 16, 1 << 24


class Chance:
    """The most that the chance of the event can be, given that the inputs `taken` lie in a box."""

    def __init__(
        self, claim: Claim, certificate: Certificate, taken: Sequence[int], event: Claim
    ) -> None:
        """`event` is the claim itself, or its formula rewritten."""
        sources, stated = independent_sources(claim, certificate, taken)
        outside, reach, self._event = certificate.outside, certificate.reach, event
        if stated or not outside or {*outside.columns, outside.line} - {""} != sources.keys():
            raise InvalidCertificate("it does not cover the other inputs")
        self._columns = [
            variable(claim, sources[name], edges, reach) for name, edges in outside.columns.items()
        ]
        edges = np.linspace(-reach, reach, _LINE_CELLS + 1)
        self._line = variable(claim, sources[outside.line], edges, reach) if outside.line else None
        self._anchor = int(np.clip(np.searchsorted(edges, outside.anchor), 0, _LINE_CELLS - 1))
        if outside.line in outside.columns:
            raise InvalidCertificate("a variable is used twice")

    def of(self, axes: Sequence[Variable]) -> Floats:
        """A table over all the cells of these axes."""
        every = [*axes, *self._columns]
        shape = [len(own.edges) - 1 for own in every]
        if (size := int(np.prod(shape, dtype=float))) > _MOST_BOXES:
            raise InvalidCertificate("it has too many cells")
        chances = np.empty(size)
        for start in range(0, size, _BATCH):
            places = np.unravel_index(np.arange(start, min(start + _BATCH, size)), shape)
            lows = {
                i: v[at] for own, at in zip(every, places, strict=True) for i, v in own.lows.items()
            }
            highs = {
                i: v[at]
                for own, at in zip(every, places, strict=True)
                for i, v in own.highs.items()
            }
            chances[start : start + _BATCH] = self._along_the_line(lows, highs, len(places[0]))
        return reduce(
            np.matmul, [own.masses for own in self._columns[::-1]], chances.reshape(shape)
        )

    def _along_the_line(self, lows: Ends, highs: Ends, size: int) -> Floats:
        """The probability outside a stretch of the line, around its anchor, that is proved safe."""
        if (line := self._line) is None:
            return np.where(self._event.safe(lows, highs), 0.0, 1.0)

        def safe(rows: np.ndarray, to: np.ndarray) -> np.ndarray:
            low, high = line.over(np.array([self._anchor]), to)
            own = ({i: values[rows] for i, values in ends.items()} for ends in (lows, highs))
            return self._event.safe(next(own) | low, next(own) | high)

        rows, chances = np.arange(size), np.ones(size)
        rows, ends = rows[safe(rows, np.full(size, self._anchor))], []
        for end in (0, _LINE_CELLS - 1):
            unsafe = np.full(len(rows), end)
            proved = np.where(safe(rows, unsafe), end, self._anchor)
            while len(left := np.flatnonzero(np.abs(unsafe - proved) > 1)):
                middle = (proved[left] + unsafe[left]) // 2
                found = safe(rows[left], middle)
                proved[left[found]], unsafe[left[~found]] = middle[found], middle[~found]
            ends.append(proved)
        below, above = line.edges[ends[0]], line.edges[ends[1] + 1]
        chances[rows] = mass_between(line.edges[:1], below) + mass_between(above, line.edges[-1:])
        return chances


def cell_costs(
    claim: Claim, certificate: Certificate, edges: Mapping[str, Sequence[float]]
) -> tuple[Floats, list[Floats]]:
    """The table of c, and the probabilities of each input's cells."""
    taken = claim.indices(list(edges))
    axes = [
        variable(claim, i, own, certificate.reach)
        for i, own in zip(taken, edges.values(), strict=True)
    ]
    return Chance(claim, certificate, taken, claim).of(axes), [own.masses for own in axes]


def cell_bound(claim: Claim, certificate: Certificate, cells: CellDuals) -> float:
    """Where the duals fall short of c, the first is raised until they do not."""
    costs, masses = cell_costs(claim, certificate, cells.edges)
    duals = [np.maximum(cells.duals[name], 0) for name in cells.edges]
    if tuple(map(len, duals)) != costs.shape:
        raise InvalidCertificate("its dual functions do not fit its cells")
    shortfall = (costs - reduce(np.add.outer, duals)).reshape(len(costs), -1).max(axis=1)
    duals[0] = duals[0] + np.maximum(shortfall, 0)
    return sum(float(own @ mass) for own, mass in zip(duals, masses, strict=True))
