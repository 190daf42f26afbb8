"""The copulas that are compatible with what is known of a pair: measures of association, or intervals of them."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from tailvine.copulas.pair import PairCopula
from tailvine.copulas.shape import Shape
from tailvine.joint.correlations import spearman
from tailvine.joint.statements import ANY_TAU, Member, Span
from tailvine.numerics.roots import solve_between

# Between them they have every combination of lower and upper tail dependence.
USUAL_FAMILIES = ("gaussian", "student", "frank", "clayton", "gumbel")
_DEGREES_OF_FREEDOM = (3.0, 10.0)
# Only a tie gives some families a tail, and a tie is no member of a family.
_STRONGEST = 0.999
# Measures are stated to two or three digits, so two of them may disagree by this much in tau.
_ROUNDING = 0.004


class Information(NamedTuple):
    tau: Span = ANY_TAU
    spearman: Span | None = None
    lower_tail: Span | None = None
    upper_tail: Span | None = None


_MEASURES: dict[str, Callable[[PairCopula], float]] = {
    "spearman": spearman,
    "lower_tail": lambda copula: copula.tail_coefficients()["lower"],
    "upper_tail": lambda copula: copula.tail_coefficients()["upper"],
}


@lru_cache(maxsize=512)
def compatible(information: Information, families: Sequence[str] = ()) -> tuple[Member, ...]:
    """Each shape that can have all of it, with the taus at which it does."""
    members = []
    for plain in Shape.all_of(families or USUAL_FAMILIES):
        extras = [(nu,) for nu in _DEGREES_OF_FREEDOM] if plain.family == "student" else [()]
        for shape in (Shape(plain.family, plain.flipped, extra) for extra in extras):
            if (span := taus_of(shape, information)) is not None:
                members.append(Member(shape, span))
    return tuple(members)


def taus_of(shape: Shape, information: Information) -> Span | None:
    span = information.tau.reached_by(shape)
    for name, measure in _MEASURES.items():
        if span is not None and (wanted := getattr(information, name)) is not None:
            own = _taus_with(shape, measure, wanted)
            if own is None or max(span.low - own.high, own.low - span.high) > _ROUNDING:
                return None
            span = Span(*map(span.nearest, own))
    return span


@lru_cache(maxsize=1024)
def _measured(shape: Shape, measure: Callable[[PairCopula], float], tau: float) -> float:
    return measure(shape.at(tau))


def _taus_with(shape: Shape, measure: Callable[[PairCopula], float], wanted: Span) -> Span | None:
    """Every measure rises with tau, or stays."""
    most = min(shape.reach, _STRONGEST)
    at = partial(_measured, shape, measure)
    least, greatest = at(-most), at(most)
    if wanted.low > greatest or wanted.high < least:
        return None

    def tau_at(value: float) -> float:
        # A tail coefficient stays 0 up to tau 0; just above 0, the last such tau is found.
        root = solve_between(lambda tau: at(round(tau, 9)) - (value or 1e-12), -most, most, 2e-8)
        return round(most if root is None else root, 7) + 0.0

    return Span(
        -most if wanted.low <= least else tau_at(wanted.low),
        most if wanted.high >= greatest else tau_at(wanted.high),
    )
