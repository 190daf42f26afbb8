"""How much an expert's quantiles leave open: the families that meet them differ in their tails."""

from contextlib import suppress

import numpy as np
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.families import DISTRIBUTIONS, PARAMETRIC_DISTRIBUTIONS
from tailvine.marginals.quantiles import NOTABLE_MISS, Match, Quantiles, match_quantiles
from tailvine.wording import plain

_TAILS = special.ndtri(np.array([0.001, 0.999]))
_MOST_NAMED = 5


def rivals_sentence(quantiles: Quantiles) -> str:
    matches: list[Match] = []
    for name in PARAMETRIC_DISTRIBUTIONS:
        with suppress(InputError):
            matches.append(match_quantiles(DISTRIBUTIONS[name], quantiles))
    if not (exact := [match.law for match in matches if match.miss < NOTABLE_MISS]):
        nearest = sorted(matches, key=lambda match: match.miss)[:3]
        return f"No family has all these quantiles. Nearest: {', '.join(m.law.label for m in nearest)}."
    more = f" and {len(exact) - _MOST_NAMED} more" if len(exact) > _MOST_NAMED else ""
    sentence = f"Met by {', '.join(law.label for law in exact[:_MOST_NAMED])}{more}."
    if len(exact) == 1:
        return sentence
    with np.errstate(all="ignore"):
        ends = np.array([law.from_score(_TAILS) for law in exact]).T
    low, high = (f"{plain(end.min(), 3)} to {plain(end.max(), 3)}" for end in ends)
    return (
        f"{sentence} Among them the 0.1 % quantile runs from {low}, and the 99.9 % one from {high}."
    )
