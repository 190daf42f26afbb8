"""The threshold beyond which a given probability can be put, which is the worst quantile."""

import math
from collections.abc import Callable
from typing import NamedTuple


class Attempt(NamedTuple):
    """Of a law arranged for a threshold: the probability `beyond` it, and the quantile that it `reached`.

    Another attempt gains nothing if `beyond` is `within` this share of the probability wanted.
    """

    beyond: float
    reached: float
    within: float


def approach(attempt: Callable[[float], Attempt], start: float, mass: float, rounds: int) -> float:
    """The last quantile reached. It is the next threshold until a secant can be drawn."""
    threshold, reached, known = start, start, list[tuple[float, float]]()
    for _ in range(rounds):
        beyond, reached, within = attempt(threshold)
        miss = math.log(max(beyond, 1e-300) / mass)
        if abs(miss) < within:
            break
        known.append((threshold, miss))
        low = max((t for t, off in known if off < 0), default=-1e290)
        high = min((t for t, off in known if off > 0), default=1e290)
        (one, its), *others = sorted(known, key=lambda tried: abs(tried[1]))
        guesses = [one - its * (t - one) / (off - its) for t, off in others[:1] if off != its]
        guesses += [reached, *[(low + high) / 2] * (high - low < 1e289)]
        if not (inside := [guess for guess in guesses if low < guess < high]):
            break
        threshold = inside[0]
    return reached
