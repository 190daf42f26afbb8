"""The joint law of the inputs: the map from independent standard scores to input values."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Edge
from tailvine.vines.program import conditioning_order, sampling_program
from tailvine.vines.sampling import Sampling, generator, score_blocks


class JointLaw:
    def __init__(
        self, marginals: Sequence[Marginal], edges: Sequence[Edge], preferred: Sequence[int] = ()
    ) -> None:
        self.marginals = tuple(marginals)
        self.edges = tuple(edges)
        self.dimension = len(marginals)
        self.order = conditioning_order(edges, preferred or range(self.dimension))
        self._program = sampling_program(edges, self.order)

    def coordinates_moving(self, variables: Iterable[int]) -> list[int]:
        """The independent scores that these inputs depend on. A tied input has none of its own."""
        reach = [{variable} for variable in range(self.dimension)]
        for step in self._program.steps:
            reach.append(reach[step.partner] | (set() if step.copula.is_tie else reach[step.own]))
        return sorted({c for variable in variables for c in reach[self._program.outputs[variable]]})

    def inputs(self, standard: Floats) -> list[Floats]:
        """The values of each input, from one row of independent scores per input."""
        return [
            marginal.from_score(z)
            for marginal, z in zip(self.marginals, self.scores(standard), strict=True)
        ]

    def scores(self, standard: Floats) -> list[Floats]:
        return self._program.run(list(standard))

    def score_of_distance(self, distance: float) -> float:
        """The normal score of a plane at this distance from the origin of standard space."""
        return distance

    def distance_of_score(self, score: float) -> float:
        return score

    def sample_blocks(self, size: int, sampling: Sampling, seed: int) -> Iterator[Floats]:
        """Tables with one row per point."""
        block = 1 << min(16, 22 - self.dimension.bit_length())
        for standard in score_blocks(self.dimension, size, sampling, generator(seed), block):
            yield np.column_stack(self.inputs(standard))
