"""The extreme vines: the inputs of a failure mode tied, each toward its worse side."""

from collections.abc import Iterator, Sequence
from itertools import islice

from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Pair, linked
from tailvine.worst_case.greedy.moves import Moves
from tailvine.worst_case.space import Candidate, Choice, SearchSpace

_TRIES_FOR_AN_INPUT = 3


def tied_path(
    space: SearchSpace, moves: Moves, pairs: Sequence[Pair], start: Candidate, sides: Floats
) -> Iterator[Candidate]:
    """Each vine has one pair more than the last, as near a tie as the statements allow."""
    current = start
    open_pairs = (
        pair
        for pair in pairs
        if sides[pair[0]] * sides[pair[1]] and not linked(current.edges).together(*pair)
    )
    for pair in islice(open_pairs, _TRIES_FOR_AN_INPUT * len(sides)):
        shape = space.shapes(pair)[0]
        tau = space.reach(pair, shape).nearest(float(sides[pair[0]] * sides[pair[1]]))
        if tau and (
            tied := moves.realise(current.selection.adding(Choice(pair, shape, tau)), True)
        ):
            yield (current := tied)
