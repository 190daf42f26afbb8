"""Turns the ordered `[[pairs]]` entries into statements."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tailvine import wording
from tailvine.copulas.pair import INDEPENDENT, PairCopula
from tailvine.errors import InputError
from tailvine.joint.entries import entry_family
from tailvine.joint.ordered.copula import OrderedShape, check_order, ordered_copula
from tailvine.joint.ordered.order import NEGLIGIBLE, Order
from tailvine.joint.statements import Statement
from tailvine.marginals.marginal import Marginal
from tailvine.numerics.groups import Groups

# Below this a Gaussian base can seldom be cut to keep an order.
_SEARCHED = (-0.75, 1.0)


class Ordering(NamedTuple):
    """The statement is None for an order that holds anyway, of a pair of which nothing else is stated."""

    statement: Statement | None
    remark: str


def follows_from(first: int, second: int, orders: Sequence[tuple[int, int]]) -> bool:
    """Whether a chain of these orders leads from one input to the other."""
    reached, waiting = set[int](), [first]
    while waiting:
        here = waiting.pop()
        waiting += (above := {b for a, b in orders if a == here} - reached)
        reached |= above
    return second in reached


def ordering(
    first: int,
    second: int,
    beside: Statement | None,
    marginals: Mapping[int, Marginal],
    others: Sequence[tuple[int, int]],
    names: Sequence[str],
) -> Ordering:
    """`beside` is what else is stated of the pair, and `others` are the other orders."""
    lower, upper, order = names[first], names[second], Order(marginals[first], marginals[second])
    if follows_from(second, first, others):
        raise InputError(
            f"Other orders put {upper} at or below {lower}. Remove one of them.", "ordered"
        )
    if order.is_automatic or follows_from(first, second, others):
        return Ordering(beside, "")
    check_order(order, lower, upper)
    base, shape = _base(beside, first, order)
    if order.is_tie:
        statement = Statement.known(first, second, ordered_copula(order, base))._replace(
            order=order
        )
        return Ordering(
            statement,
            f"{lower} and {upper} have the same distribution, so their order makes them equal.",
        )
    try:
        copula, outcome = ordered_copula(order, base), "It is cut off there to keep the order"
    except InputError:
        copula = ordered_copula(order, INDEPENDENT)
        shape = shape and OrderedShape(
            order=order, span=(min(shape.span[0], 0.0), max(shape.span[1], 0.0))
        )
        outcome = (
            "It cannot be cut to keep the order, so the copula of greatest entropy takes its place"
        )
    statement = Statement.known(first, second, copula)._replace(order=order, path=shape)
    if beside is None or (
        (chance := order.chance_of_breaking(base)) < NEGLIGIBLE
        and abs(copula.tau - base.tau) < 0.01
    ):
        return Ordering(statement, "")
    whose = "stated copula" if beside.copula else "copula at the tau nearest 0 within the bounds"
    label = entry_family({"family": base.family, "tau": base.tau, "rotation": base.rotation})
    return Ordering(
        statement,
        f"The {whose} of {lower} and {upper} ({label}, tau {base.tau:.3g}) would break "
        f"{lower} <= {upper} with a probability of {wording.plain(chance, 2)}. "
        f"{outcome}; the pair's tau is then {copula.tau:.2f}.",
    )


def _base(
    beside: Statement | None, first: int, order: Order
) -> tuple[PairCopula, OrderedShape | None]:
    """With the path along which a search may move it, unless its family is stated."""
    if beside is None:
        return INDEPENDENT, OrderedShape(order=order, span=_SEARCHED)
    if beside.given or beside.members:
        raise InputError(
            "An ordered pair may have a family or tau_bounds, but no given, rho or tail. Remove that.",
            "ordered",
        )
    if beside.copula is None:
        path = OrderedShape(order=order, span=tuple(beside.span))  # type: ignore[arg-type]
        return PairCopula("gaussian", tau=beside.span.nearest(0.0)), path
    if beside.first != first and (
        beside.copula.rotation in (90, 270)
        or "tawn" in beside.copula.family
        or "asymmetric" in beside.copula.family
    ):
        raise InputError(
            "Its copula is stated with the two inputs the other way round. Write both alike.",
            "between",
        )
    return beside.copula, None


def check_no_loop(statements: Sequence[Statement], names: Sequence[str]) -> None:
    groups = Groups()
    for own in statements:
        if own.order and not groups.join(*own.pair):
            raise InputError(
                f"{names[own.first]} <= {names[own.second]} closes a loop of orders, which no vine can keep. "
                "Orders may form chains and branches; put the inputs between them in order too.",
                "ordered",
            )
