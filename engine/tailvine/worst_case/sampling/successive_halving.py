"""Successive halving: screen all on a small sample, keep those that could still win, enlarge it."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from tailvine.estimators.intervals import standard_error
from tailvine.numerics.arrays import Floats
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.sampling.smoothed_objective import SmoothedObjective

_THINNING = 4
_FINALISTS = 4
_MOST_SCRAMBLES = 48
# A rival that cannot beat the leader by more than this share of its gain is no longer a rival.
_INDIFFERENCE = 0.03


class Standing(NamedTuple):
    entrant: int
    gain: float


def race(
    smoothed: SmoothedObjective,
    base: Edges,
    vines: Sequence[Edges],
    teams: Sequence[Hashable],
    allowance: int,
) -> list[Standing]:
    """All vines, best first. One scramble of each is always run; more only within `allowance`.

    `teams` groups similar vines, so that one group cannot crowd the others out.
    """
    alive, out = list(range(len(vines))), list[Standing]()
    end, scrambles = smoothed.batches + allowance, 0
    while alive:
        rounds = 1 + max(math.ceil(math.log(len(alive) / _FINALISTS, _THINNING)), 0)
        affordable = (end - smoothed.batches) // (len(alive) + 1)
        # Growing at most eightfold lets a clear winner end the race early.
        more = min(max(affordable // rounds, 1), max(7 * scrambles, 4), _MOST_SCRAMBLES - scrambles)
        scrambles += more
        gains = smoothed.gains(base, [vines[i] for i in alive], scrambles)
        means = gains.mean(axis=1)
        ranked = np.argsort(-means, kind="stable").tolist()
        kept = _survivors(ranked, gains, [teams[i] for i in alive], smoothed.smallest_gain)
        if len(kept) == 1 or scrambles == _MOST_SCRAMBLES or end - smoothed.batches <= len(kept):
            kept = []
        staying = set(kept)
        out = [
            Standing(alive[row], float(means[row])) for row in ranked if row not in staying
        ] + out
        alive = [alive[row] for row in kept]
    return out


def _survivors(
    ranked: list[int], gains: Floats, teams: Sequence[Hashable], smallest_gain: float
) -> list[int]:
    leader, scrambles = ranked[0], gains.shape[1]
    if scrambles >= 4:
        behind = gains - gains[leader]
        hope = behind.mean(axis=1) + 2.5 * standard_error(behind)
        enough = max(_INDIFFERENCE * gains[leader].mean(), smallest_gain / 4)
        rivals = [row for row in ranked[1:] if hope[row] > enough]
    else:
        rivals = ranked[1:]
    places = max(len(ranked) // _THINNING, _FINALISTS)
    per_team, taken, kept = max(2, places // min(len(set(teams)), 6)), Counter[Hashable](), []
    for row in (leader, *rivals):
        taken[teams[row]] += 1
        if taken[teams[row]] <= per_team:
            kept.append(row)
    return kept[:places]
