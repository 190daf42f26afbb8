"""The joint law of the inputs: the map from independent standard scores to input values."""

from collections.abc import Iterator, Sequence

import numpy as np

from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Edge
from tailvine.vines.program import conditioning_order, sampling_program
from tailvine.vines.sampling import Sampling, generator, score_blocks


class JointLaw:
    def __init__(self, marginals: Sequence[Marginal], edges: Sequence[Edge]) -> None:
        self.marginals = tuple(marginals)
        self.edges = tuple(edges)
        self.dimension = len(marginals)
        self._program = sampling_program(edges, conditioning_order(edges, range(self.dimension)))

    def inputs(self, standard: Floats) -> list[Floats]:
        """The values of each input, from one row of independent scores per input."""
        scores = self._program.run(list(standard))
        return [marginal.from_score(z) for marginal, z in zip(self.marginals, scores, strict=True)]

    def sample_blocks(self, size: int, sampling: Sampling, seed: int) -> Iterator[Floats]:
        """Tables with one row per point."""
        block = 1 << min(16, 22 - self.dimension.bit_length())
        for standard in score_blocks(self.dimension, size, sampling, generator(seed), block):
            yield np.column_stack(self.inputs(standard))
