"""The probability that every count lies within its bounds, after the thesis's algorithm 7.15.

It is the chance that independent counts, each cut to its bounds, add up to the total, over the same
without bounds. Each comes of Poisson's summation formula on their generating functions. The counts
are first tilted to have the total as their mean. Then nothing cancels, however small the
probability, and the formula needs only some root of the total of its terms.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tailvine.joint.counts.block import Block, Cell
from tailvine.numerics.arrays import Floats

_NEGLIGIBLE_LOG, _MOST_ITERATIONS = -45.0, 200
Cut = tuple[Cell, int, int]


class Rectangle(NamedTuple):
    """The probability as its logarithm, since it may be too small for a float."""

    log_probability: float
    relative_error: float


class _Tilted(NamedTuple):
    """The probabilities of the counts from `first` on. `log_sum` is that of their weights over the mode's."""

    first: int
    mode: int
    probabilities: Floats
    log_sum: float
    mean: float
    variance: float


class _Sum(NamedTuple):
    tilt: float
    parts: dict[Cut, _Tilted]
    chance: float  # that the tilted counts add up to the total


def rectangle(
    block: Block,
    least: Sequence[float],
    most: Sequence[float],
    pause: Callable[[], None] = lambda: None,
) -> Rectangle:
    whole = _cuts(block, [0] * len(block.cells), [block.total] * len(block.cells))
    if (cuts := _cuts(block, least, most)) is None or whole is None:
        return Rectangle(-math.inf, 0.0)
    if cuts == whole:
        return Rectangle(0.0, 0.0)
    free = _summed(Counter(whole), block.total, _natural_tilt(block), pause)
    bounded = _summed(Counter(cuts), block.total, free.tilt, pause)
    terms, modes = [math.log(max(bounded.chance, 1e-300) / free.chance)], 0
    for (own, other), count in Counter(zip(cuts, whole, strict=True)).items():
        inner, outer = bounded.parts[own], free.parts[other]
        between = (
            own[0]
            .log_ratios(min(inner.mode, outer.mode), max(inner.mode, outer.mode), free.tilt)
            .sum()
        )
        terms.append(
            count * (inner.log_sum - outer.log_sum + np.sign(inner.mode - outer.mode) * between)
        )
        modes += count * inner.mode
    terms.append((modes - block.total) * math.log(bounded.tilt / free.tilt))
    rounding = sum(map(abs, terms)) + len(cuts) + 10 / max(min(bounded.chance, free.chance), 1e-300)
    return Rectangle(min(math.fsum(terms), 0.0), 1e-15 * float(rounding))


def _cuts(block: Block, least: Sequence[float], most: Sequence[float]) -> list[Cut] | None:
    """As tight as the total makes them; None if nothing fits."""
    lows = [int(max(low, 0)) for low in least]
    highs = [
        int(min(high, cell.most, block.total)) for high, cell in zip(most, block.cells, strict=True)
    ]
    spare, lacking = sum(highs) - block.total, block.total - sum(lows)
    if min(spare, lacking) < 0 or any(low > high for low, high in zip(lows, highs, strict=True)):
        return None
    return [
        (cell, max(low, high - spare), min(high, low + lacking))
        for cell, low, high in zip(block.cells, lows, highs, strict=True)
    ]


def _natural_tilt(block: Block) -> float:
    """Exact where all weights are equal."""
    size, growth = sum(cell.size for cell in block.cells), block.cells[0].growth
    weight = max(cell.weight for cell in block.cells)
    return (
        max(block.total, 1) / max(size + growth * block.total, 0.5 * (growth < 0), 1e-300) / weight
    )


def _tilted(cell: Cell, low: int, high: int, tilt: float) -> _Tilted:
    odds = tilt * cell.weight
    slack = 1 - cell.growth * odds
    peak = (odds * cell.size - 1) / slack + 1 if slack > 0 else math.inf
    mode = int(min(max(peak, low), high))
    # A cell whose weights fall and then rise again has no one mode.
    reach = high - low if slack <= 0 and cell.size < 1 else int(11 * math.sqrt(mode + 1)) + 24
    while True:
        first, last = max(mode - reach, low), min(mode + reach, high)
        steps = cell.log_ratios(first, last, tilt)
        logs = np.concatenate(
            [-np.cumsum(steps[: mode - first][::-1])[::-1], [0.0], np.cumsum(steps[mode - first :])]
        )
        if (first == low or logs[0] < _NEGLIGIBLE_LOG) and (
            last == high or logs[-1] < _NEGLIGIBLE_LOG
        ):
            break
        reach *= 3
    weights, offsets = np.exp(logs - (top := logs.max())), np.arange(first - mode, last - mode + 1)
    probabilities = weights / (total := weights.sum())
    mean = float(probabilities @ offsets)
    variance = float(probabilities @ (offsets - mean) ** 2)
    return _Tilted(first, mode, probabilities, float(top) + math.log(total), mode + mean, variance)


def _summed(cuts: Counter[Cut], total: int, tilt: float, pause: Callable[[], None]) -> _Sum:
    low, high, step = -math.inf, math.inf, 1.0
    for _ in range(_MOST_ITERATIONS):
        pause()
        parts, used = {cut: _tilted(*cut, tilt) for cut in cuts}, tilt
        excess = sum(count * parts[cut].mean for cut, count in cuts.items()) - total
        variance = sum(count * parts[cut].variance for cut, count in cuts.items())
        if abs(excess) <= 0.3 * math.sqrt(variance) + 0.05:
            break
        # Newton's method on the logarithm of the tilt, kept within what is known.
        here, step = math.log(tilt), min(2 * step, 30)
        low, high = (low, here) if excess > 0 else (here, high)
        there = here - float(np.clip(excess / max(variance, 1e-300), -step, step))
        tilt = math.exp(there if low < there < high else (low + high) / 2)
    widths = [len(part.probabilities) for part in parts.values()]
    span = sum(count * (len(parts[cut].probabilities) - 1) for cut, count in cuts.items()) + 1
    points = 1 << int(min(12 * math.sqrt(variance) + 1.5 * max(widths) + 32, span)).bit_length()
    product = np.ones(points // 2 + 1, complex)
    for cut, count in cuts.items():
        pause()
        part, row = parts[cut], np.zeros(points)
        # Counted from its mean, the phases stay small.
        centre = round(part.mean)
        row[(np.arange(len(part.probabilities)) + part.first - centre) % points] = (
            part.probabilities
        )
        product *= np.fft.rfft(row) ** count
        total -= count * centre
    return _Sum(used, parts, float(np.fft.irfft(product, points)[total % points]))
