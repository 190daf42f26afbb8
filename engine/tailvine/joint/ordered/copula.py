"""The pair copula of two inputs that stay in order."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tailvine.copulas.pair import INDEPENDENT, PairCopula
from tailvine.copulas.shape import Shape
from tailvine.errors import InputError
from tailvine.joint.ordered.entropy import GreatestEntropy
from tailvine.joint.ordered.order import Order
from tailvine.joint.ordered.sub_square import SubSquare
from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats, floats

_TIE = PairCopula("gaussian", tau=1)
# Each base needs its boundary solved, so a search tries only a few.
_STEP = 0.25


class OrderedCopula(PairCopula):
    """Under it, a value of `lower` never exceeds one of `upper`.

    It is `base` cut off where the order would break. `mass` is the share of the base that is left.
    """

    order: Order
    base: PairCopula
    mass: float
    _own: GreatestEntropy | SubSquare

    def __init__(self, lower: Marginal, upper: Marginal, base: PairCopula = INDEPENDENT) -> None:
        check_order(order := Order(lower, upper), "the first", "the second")
        if base.is_tie:
            raise InputError(
                "A tie at tau -1 cannot keep an order, and one at +1 keeps it as it is.", "tau"
            )
        with np.errstate(all="ignore"):
            own = GreatestEntropy(order) if base.is_independent else SubSquare(order, base)
        fields = {
            "family": "ordered",
            "parameters": (),
            "rotation": 0,
            "order": order,
            "base": base,
            "mass": own.mass,
        }
        self.__dict__.update(fields, _own=own)
        self.__dict__["tau"] = self._measured_tau()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OrderedCopula) and (self.order, self.base) == (
            other.order,
            other.base,
        )

    def __hash__(self) -> int:
        return hash((self.order, self.base))

    def __repr__(self) -> str:
        return f"OrderedCopula({self.order.lower!r}, {self.order.upper!r}, {self.base!r})"

    def log_density(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        return _on_flat(self._own.log_density, z1, z2)

    def h1(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        return _on_flat(self._own.h1, z1, z2)

    def h2(self, z1: ArrayLike, z2: ArrayLike) -> Floats:
        return _on_flat(self._own.h2, z1, z2)

    def hinv1(self, z1: ArrayLike, w: ArrayLike) -> Floats:
        return _on_flat(self._own.hinv1, z1, w)

    def hinv2(self, w: ArrayLike, z2: ArrayLike) -> Floats:
        return _on_flat(self._own.hinv2, w, z2)

    def tail_coefficients(self) -> dict[str, float]:
        """They depend on the marginals, and are not computed."""
        return dict.fromkeys(INDEPENDENT.tail_coefficients(), float("nan"))

    def _measured_tau(self) -> float:
        """1 - 4 times the integral of h1 h2, taken along the first variable and its conditional rank."""
        ranks = (np.arange(160) + 0.5) / 160
        z1, w = np.meshgrid(special.ndtri(ranks), special.ndtri(ranks))
        z2 = self.hinv1(z1, w)
        logs = special.log_ndtr(w) + special.log_ndtr(self.h2(z1, z2)) - self.log_density(z1, z2)
        return float(
            np.clip(
                1 - 4 * np.mean(np.exp(np.where(np.isfinite(logs), logs, -np.inf))), -0.999, 0.999
            )
        )


def _on_flat(
    function: Callable[[Floats, Floats], Floats], one: ArrayLike, other: ArrayLike
) -> Floats:
    first, second = np.broadcast_arrays(floats(one), floats(other))
    with np.errstate(all="ignore"):
        return function(first.ravel(), second.ravel()).reshape(first.shape)


def check_order(order: Order, lower: str, upper: str) -> None:
    if not order.is_automatic and (order.lower.is_discrete or order.upper.is_discrete):
        raise InputError(
            "Only continuous inputs can be ordered. For counts, make their difference an input.",
            "ordered",
        )
    if crossing := order.crossing:
        raise InputError(
            f"These distributions cannot be in order. Their CDFs cross: near {crossing.value:.4g} that of {upper} "
            f"is above that of {lower}, so {lower} exceeds {upper} with a probability of at least "
            f"{crossing.probability:.2g}. Change or truncate one, or reverse the order.",
            "ordered",
        )


@lru_cache(maxsize=128)
def _solved(order: Order, base: PairCopula) -> PairCopula | InputError:
    try:
        return OrderedCopula(order.lower, order.upper, base)
    except InputError as error:
        return error.with_traceback(None)


def ordered_copula(order: Order, base: PairCopula) -> PairCopula:
    if order.is_tie or base.tau == 1:
        return _TIE
    if isinstance(found := _solved(order, base), InputError):
        raise InputError(str(found), found.key)
    return found


@dataclass(frozen=True, kw_only=True)
class OrderedShape(Shape):
    """The path of a search through an ordered pair. Its tau is that of a Gaussian base."""

    order: Order
    span: tuple[float, float]

    def at(self, tau: float) -> PairCopula:
        """Where no boundary is found, the next base towards the resting one stands in."""
        rest = float(np.clip(0, *self.span))
        tau = (
            tau
            if tau in (*self.span, rest)
            else float(np.clip(round(tau / _STEP) * _STEP, *self.span))
        )
        while tau != rest:
            with suppress(InputError):
                return ordered_copula(self.order, Shape().at(tau))
            tau = max(tau - _STEP, rest) if tau > rest else min(tau + _STEP, rest)
        return ordered_copula(self.order, Shape().at(rest))
