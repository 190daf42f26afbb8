"""A dependence in an engineer's words, to follow "This happens when"."""

from collections.abc import Sequence

import numpy as np

from tailvine import wording
from tailvine.joint.solving import SAMPLED_SLACK
from tailvine.numerics.arrays import Floats
from tailvine.worst_case.modes.frame import FreeSet
from tailvine.worst_case.rearrangement.tail_law import TailLaw

# An input is high or low if it is on that side in this share of the cases, or follows another this closely.
_MOSTLY = 0.8
_MOST_NAMED, _MOST_CLAUSES = 8, 3


def of_cases(names: Sequence[str], group: Sequence[int], cases: Floats) -> str:
    """Read off the cases that make a figure, which have a row of normal scores for each input."""
    own = cases[list(group)]
    sides = np.where(own.mean(axis=1) < 0, -1, 1)
    signed = sides[:, None] * own
    mostly = np.mean(signed > 0, axis=1) >= _MOSTLY
    lead = int(np.lexsort(((own**2).sum(axis=1), mostly))[-1])
    directions = own / (np.linalg.norm(own, axis=1, keepdims=True) + 1e-300)
    cosines = directions @ directions[lead]
    following = np.abs(cosines) > _MOSTLY
    sides[following] = sides[lead] * np.sign(cosines[following])
    together = mostly | following
    # Another mode is at work if other inputs lie further out in a good part of the cases.
    reach = [np.abs(own[rows]).max(axis=0, initial=0) for rows in (together, ~together)]
    if together.sum() < 2 or (not mostly[lead] and np.mean(reach[1] > reach[0]) > 1 - _MOSTLY):
        return f"the extremes of {named(names, group)} are spread over as many failing cases as they can reach"
    low, high = (np.array(group)[together & (sides == side)].tolist() for side in (-1, 1))
    # Of a limit with two sides, many cases lie at each end.
    both = ", and likewise at the other end" * bool(np.mean(signed[lead] < -1) > 1 - _MOSTLY)
    if not (high and low):
        return f"{named(names, high or low)} are {'high' if high else 'low'} together{both}"
    first, second = (f"{named(names, on)} {'are' if on[1:] else 'is'}" for on in (low, high))
    return f"{first} low while {second} high{both}"


def of_mild_cases(names: Sequence[str], group: Sequence[int]) -> str:
    """For a figure that is pushed away from its tail."""
    return f"the extremes of {named(names, group)} meet in the least harmful way that was found"


def of_law(names: Sequence[str], free: FreeSet, law: TailLaw, mixed: float, cases: Floats) -> str:
    """One set's law, of which the probability `mixed` is packed. Empty if it is the stated one."""
    if not law.mass:
        return "" if _rest_is_as_stated(free, law) else of_mild_cases(names, free.inputs)
    needed, share = np.abs(law.sides).sum(axis=1) > 0, wording.percent(law.mass, 2)
    parts = [part for part, own in zip(free.parts, needed, strict=True) if own]
    if len(parts) < 2 and not free.is_bounded:
        return ""
    if any(part[1:] for part in parts):
        own = [f"({named(names, part)})" if part[1:] else names[part[0]] for part in parts]
        extent = f" in {share} of the cases" * free.is_bounded
        return f"{wording.listed(own)} are at their worst together{extent}, with the stated law inside the brackets"
    if not free.is_bounded:
        return of_cases(names, free.inputs, cases)
    rest = "is as stated" if _rest_is_as_stated(free, law) else "keeps the taus inside their bounds"
    sides, members = law.sides[needed], np.array([part[0] for part in parts])
    if (sides != sides[:, :1]).any():
        return (
            f"the extremes of {named(names, members.tolist())} are shared out among the ways to fail "
            f"in {share} of the cases, and the rest {rest}"
        )
    ends = [
        f"the {end} {share} of {named(names, on)}"
        for side, end in ((1, "highest"), (-1, "lowest"))
        if (on := members[sides[:, 0] == side].tolist())
    ]
    more, less = ("higher", "lower") if len(ends) == 1 else ("more extreme", "less extreme")
    manner = f"the {more} of one with the {less} of the other{'s' * (len(parts) > 2)}"
    if not mixed:
        manner = "rank by rank"
    elif mixed < law.mass * (1 - 1e-9):
        manner += f" in the outermost {wording.percent(mixed, 2)}"
    return f"{' and '.join(ends)} occur together, {manner}, and the rest {rest}"


def joined(clauses: Sequence[str]) -> str:
    """A long list is cut short."""
    told = [clause for clause in clauses if clause]
    if (more := len(told) - _MOST_CLAUSES) > 1:
        told[_MOST_CLAUSES:] = [f"likewise in {more} more groups"]
    return ", and ".join(told) or "the inputs depend on each other as stated"


def named(names: Sequence[str], members: Sequence[int]) -> str:
    """A long list is cut short."""
    own = [names[member] for member in members]
    if len(own) > _MOST_NAMED:
        own[_MOST_NAMED - 2 :] = [f"{len(own) - _MOST_NAMED + 2} more inputs"]
    return wording.listed(own)


def _rest_is_as_stated(free: FreeSet, law: TailLaw) -> bool:
    """Whether every tau of the base is the stated one, within the tolerance that taus have."""
    assert law.base is not None
    taus = np.arcsin((law.base @ law.base.T).clip(-1, 1)) / (np.pi / 2)
    return bool(np.abs(taus - free.stated_taus).max() <= SAMPLED_SLACK)
