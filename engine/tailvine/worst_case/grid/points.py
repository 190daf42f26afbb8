"""Points in the box of taus: a regular grid, a Latin hypercube, or the vertices."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Literal

import numpy as np
from scipy import special

from tailvine.errors import AnalysisError
from tailvine.joint.statements import Span
from tailvine.vines.sampling import standard_scores
from tailvine.worst_case.space import rounded_tau

GridKind = Literal["latin_hypercube", "regular", "vertices"]


def grid_points(
    kind: GridKind, spans: Sequence[Span], size: int, rng: np.random.Generator
) -> list[tuple[float, ...]]:
    """At most `size` points, shuffled, so that a stopped search has seen the whole box."""
    if kind == "latin_hypercube":
        shares = special.ndtr(standard_scores(len(spans), size, "latin_hypercube", rng)).T
        points = [tuple(map(_tau_at, row.tolist(), spans)) for row in shares]
    elif kind == "regular":
        levels = int(size ** (1 / len(spans)) + 1e-9)
        if levels < 2:
            raise AnalysisError(
                f"A regular grid over {len(spans)} pairs needs at least 2^{len(spans)} points, but "
                f'only {size:,} are allowed. Use grid = "latin_hypercube", or lower max_pairs.'
            )
        shares = np.linspace(0, 1, levels).tolist()
        points = list(product(*([_tau_at(share, span) for share in shares] for span in spans)))
    else:
        axes = [sorted({span.low, span.nearest(0.0), span.high}) for span in spans]
        if math.prod(map(len, axes)) <= size:
            points = list(product(*axes))
        else:
            points = list(zip(*(rng.choice(axis, size).tolist() for axis in axes), strict=True))
    distinct = list(dict.fromkeys(points))
    return [distinct[index] for index in rng.permutation(len(distinct))]


def _tau_at(share: float, span: Span) -> float:
    if share in (0, 1):
        return span.high if share else span.low
    return rounded_tau(span.low + share * (span.high - span.low), span)
