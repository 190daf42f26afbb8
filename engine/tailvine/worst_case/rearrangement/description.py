"""A dependence in an engineer's words, read off the cases that make a figure."""

from collections.abc import Sequence

import numpy as np

from tailvine import wording
from tailvine.numerics.arrays import Floats

# An input is high or low if it is on that side of its median in this share of the cases.
_MOSTLY = 0.8
_MOST_NAMED = 8


def described(names: Sequence[str], groups: Sequence[Sequence[int]], cases: Floats) -> str:
    """To follow "This happens when". `cases` has a row of normal scores for each input."""
    clauses = [clause for group in groups if (clause := _together(names, group, cases))]
    if not clauses:
        every = named(names, [member for group in groups for member in group])
        return f"the values of {every} are combined as the plot Arrangement shows"
    if len(clauses) > 3:
        clauses[3:] = [f"likewise in {wording.counted(len(clauses) - 3, 'more group')}"]
    return ", and ".join(clauses)


def named(names: Sequence[str], members: Sequence[int]) -> str:
    """A long list is cut short."""
    own = [names[member] for member in members]
    if len(own) > _MOST_NAMED:
        own[_MOST_NAMED - 2 :] = [f"{len(own) - _MOST_NAMED + 2} more inputs"]
    return wording.listed(own)


def _together(names: Sequence[str], group: Sequence[int], cases: Floats) -> str:
    high = [member for member in group if np.mean(cases[member] > 0) >= _MOSTLY]
    low = [member for member in group if np.mean(cases[member] < 0) >= _MOSTLY]
    if len(high) + len(low) < 2:
        return ""
    if not (high and low):
        return f"{named(names, high or low)} are {'high' if high else 'low'} together"
    return " while ".join(
        f"{named(names, own)} {'is' if len(own) == 1 else 'are'} {side}"
        for own, side in ((low, "low"), (high, "high"))
    )
