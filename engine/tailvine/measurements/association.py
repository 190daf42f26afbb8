"""Pearson's, Spearman's and Kendall's correlations and tail coefficients, with 95 % intervals."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tailvine.estimators.intervals import TAIL, proportion_interval
from tailvine.numerics.arrays import Floats
from tailvine.numerics.ranks import Ranked, kendall_tau
from tailvine.vines.edge import Pair
from tailvine.vines.sampling import generator
from tailvine.wording import Interval

_RESAMPLES, _AT_ONCE = 1000, 50
# Of more rows only this many are resampled, and the scatter is scaled by the root of the share.
_MOST_FOR_KENDALL, _MOST_FOR_CORRELATIONS = 600, 4000


class Measure(NamedTuple):
    estimate: float
    interval: Interval


class Association(NamedTuple):
    """The tails are where the first column is low and high; for a negative tau, the second is opposite."""

    rows: int
    pearson: Measure
    spearman: Measure
    kendall: Measure
    lower_tail: Measure
    upper_tail: Measure


def tail_rows(rows: int) -> int:
    """How many of the most extreme rows make a tail."""
    return math.isqrt(rows)


def associations(table: Floats, check: Callable[[], None]) -> dict[Pair, Association]:
    """Of each two columns of a table without gaps."""
    ranked = [Ranked(column) for column in np.array(table.T)]
    taus = np.eye(len(ranked))
    for pair in combinations(range(len(ranked)), 2):
        check()
        taus[pair] = kendall_tau(*(ranked[column] for column in pair))
    everything = np.ones((1, len(table)))
    measures = [
        _bootstrap(table, _pearson(table)(everything)[0], _pearson, _MOST_FOR_CORRELATIONS, check),
        _bootstrap(
            table, _spearman(table)(everything)[0], _spearman, _MOST_FOR_CORRELATIONS, check
        ),
        _bootstrap(table, taus, lambda rows: _kendall(rows, check), _MOST_FOR_KENDALL, check),
    ]
    found = {}
    for i, j in combinations(range(len(ranked)), 2):
        pearson, spearman, kendall = (
            Measure(m[0, i, j].item(), (m[1, i, j].item(), m[2, i, j].item())) for m in measures
        )
        one, other = ranked[i].ranks, ranked[j].ranks * (-1 if taus[i, j] < 0 else 1)
        tails = _tail(one, other), _tail(-one, -other)
        found[i, j] = Association(len(table), pearson, spearman, kendall, *tails)
    return found


# From how often each resample draws each row, to each resample's matrix.
_Statistic = Callable[[Floats], Floats]


def _bootstrap(
    table: Floats,
    estimates: Floats,
    statistic: Callable[[Floats], _Statistic],
    most_rows: int,
    check: Callable[[], None],
) -> Floats:
    """Estimates and percentile intervals, stacked."""
    rng, size = generator(0), min(len(table), most_rows)
    of = statistic(table[np.sort(rng.choice(len(table), size, replace=False))])
    counts = rng.multinomial(size, np.full(size, 1 / size), _RESAMPLES).astype(float)
    check()
    matrices = of(np.r_[np.ones((1, size)), counts])
    ends = np.quantile(matrices[1:] - matrices[0], [TAIL, 1 - TAIL], axis=0)
    return np.clip([estimates, *(estimates + ends * math.sqrt(size / len(table)))], -1, 1)


def _correlations(counts: Floats, values: Callable[[Floats], Floats]) -> Floats:
    """`values` gives, for some resamples, each one's table."""
    parts = []
    for part in np.split(counts, range(_AT_ONCE, len(counts), _AT_ONCE)):
        tables, weights = values(part), part[:, :, None]
        centred = tables - (weights * tables).sum(axis=1, keepdims=True) / part.shape[1]
        parts.append((weights * centred).transpose(0, 2, 1) @ centred)
    return _normalised(np.concatenate(parts))


def _normalised(products: Floats) -> Floats:
    """A resample in which a column is constant counts as uncorrelated."""
    sizes = np.sqrt(np.maximum(np.diagonal(products, axis1=1, axis2=2), 1e-20))
    return products / sizes[:, :, None] / sizes[:, None, :]


def _pearson(table: Floats) -> _Statistic:
    scaled = (table - np.median(table, axis=0)) / np.maximum(np.ptp(table, axis=0), 1e-300)
    return lambda counts: _correlations(counts, lambda _: scaled[None])


def _spearman(table: Floats) -> _Statistic:
    orders = np.argsort(table, axis=0).T
    spans = [
        [np.searchsorted(column[order], column, side) for side in ("left", "right")]
        for column, order in zip(table.T, orders, strict=True)
    ]

    def ranks(counts: Floats) -> Floats:
        below = (np.pad(counts[:, order].cumsum(axis=1), ((0, 0), (1, 0))) for order in orders)
        return np.stack(
            [b[:, s[0]] + b[:, s[1]] for b, s in zip(below, spans, strict=True)], axis=-1
        )

    return lambda counts: _correlations(counts, ranks)


def _kendall(table: Floats, check: Callable[[], None]) -> _Statistic:
    """A resample's concordances are a quadratic form in its counts: one matrix product for all."""
    signs = [np.sign(np.subtract.outer(column, column)).astype(np.int8) for column in table.T]

    def taus(counts: Floats) -> Floats:
        weights, sums = counts.astype(np.float32), np.empty((len(counts), len(signs), len(signs)))
        for i, j in zip(*np.triu_indices(len(signs)), strict=True):
            check()
            form = (signs[i] * signs[j]).astype(np.float32)
            sums[:, i, j] = sums[:, j, i] = np.einsum("br,br->b", weights @ form, weights)
        return _normalised(sums)

    return taus


def _tail(one: Floats, other: Floats) -> Measure:
    """The share of the rows lowest in one column that are also lowest in the other."""
    count = tail_rows(len(one))
    inside, also = (ranks <= np.partition(ranks, count - 1)[count - 1] for ranks in (one, other))
    both, total = int(np.sum(inside & also)), int(inside.sum())
    return Measure(both / total, proportion_interval(both, total))
