"""Independent standard normal scores: random, Latin hypercube or scrambled Sobol."""

from collections.abc import Iterator
from functools import cache
from numbers import Integral
from typing import Literal, get_args

import numpy as np
from scipy import special

from tailvine.errors import AnalysisError, InputError, quoted, suggest
from tailvine.numerics.arrays import Floats

Sampling = Literal["random", "latin_hypercube", "sobol"]
SAMPLINGS: tuple[Sampling, ...] = get_args(Sampling)
DEFAULT_SEED = 0

MOST_POINTS = 100_000_000
# A Latin hypercube holds all its strata in memory.
_MOST_STRATA = 200_000_000

_SOBOL_BITS = 30


def generator(seed: int, *stream: int) -> np.random.Generator:
    """Streams with different numbers are independent, whatever order they are drawn in."""
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"A seed must be a whole number from 0, not {quoted(seed)}.", "seed")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))


def score_blocks(
    dimension: int, size: int, sampling: Sampling, rng: np.random.Generator, block: int = 1 << 16
) -> Iterator[Floats]:
    """`size` points in arrays with one row per variable and at most `block` columns."""
    if sampling not in SAMPLINGS:
        raise InputError(f"There is no sampling {quoted(sampling)}. {suggest(sampling, SAMPLINGS)}")
    most = (
        min(MOST_POINTS, _MOST_STRATA // dimension)
        if sampling == "latin_hypercube"
        else MOST_POINTS
    )
    if not 1 <= size <= most or size % 1:
        raise InputError(f"This sample must have 1 to {most:,} points, not {size:,}.")
    size = int(size)
    spans = [(start, min(start + block, size)) for start in range(0, size, block)]
    if sampling == "random":
        for start, end in spans:
            yield rng.standard_normal((dimension, end - start))
    elif sampling == "latin_hypercube":
        strata = [rng.permutation(size).astype(np.int32) for _ in range(dimension)]
        for start, end in spans:
            within = rng.uniform(1e-7, 1 - 1e-7, (dimension, end - start))
            yield special.ndtri((np.array([row[start:end] for row in strata]) + within) / size)
    else:
        for points in _sobol_blocks(dimension, spans, rng):
            yield special.ndtri(points, out=points)


def standard_scores(
    dimension: int, size: int, sampling: Sampling, rng: np.random.Generator
) -> Floats:
    blocks = list(score_blocks(dimension, size, sampling, rng))
    return blocks[0] if len(blocks) == 1 else np.hstack(blocks)


def sobol_net(dimension: int, size: int, rng: np.random.Generator) -> Floats:
    """Scrambled Sobol points in the unit cube, one row per variable."""
    return next(_sobol_blocks(dimension, [(0, size)], rng))


@cache
def _check_sobol_table() -> None:
    """Without its table of direction numbers SciPy raises nothing, and gives points that are no net."""
    from scipy.stats import qmc

    eighths = np.sort(qmc.Sobol(4, scramble=False, bits=_SOBOL_BITS).random(8), axis=0) * 8
    if (eighths != np.arange(8)[:, None]).any():
        raise AnalysisError(
            "This installation is damaged: SciPy's table of Sobol points is missing. Install Tailvine again."
        )


def _sobol_blocks(
    dimension: int, spans: list[tuple[int, int]], rng: np.random.Generator
) -> Iterator[Floats]:
    # Imported here because scipy.stats adds a second to every start.
    from scipy.stats import qmc

    _check_sobol_table()
    engine = qmc.Sobol(dimension, bits=_SOBOL_BITS, rng=rng)
    for start, end in spans:
        # SciPy warns unless the first draw is a power of two; drawing more changes no point.
        count = end - start if start else 1 << (end - 1).bit_length()
        points = np.ascontiguousarray(engine.random(count)[: end - start].T)
        # The centre of each cell, since a point at exactly 0 has no score.
        points += 2.0 ** -(_SOBOL_BITS + 1)
        yield points
