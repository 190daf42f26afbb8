"""Builds the vine for a ranked list of requests, so that every statement holds unconditionally."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tailvine.copulas.pair import INDEPENDENT, PairCopula
from tailvine.copulas.shape import Shape
from tailvine.joint.solving import EXACT_SLACK, SAMPLED_SLACK, solve_pair
from tailvine.joint.statements import Span, Statement, Ties
from tailvine.vines.building import Position, Wish, place
from tailvine.vines.edge import (
    Edge,
    Pair,
    blocking_tie,
    linked,
    sorted_pair,
    without_idle_conditions,
)
from tailvine.vines.implied import as_gaussian, implied_taus, is_gaussian


class Request(NamedTuple):
    """A pair to place. Without `aim` the copula applies wherever the pair lands.

    With `aim`, the copula applies only if nothing else bears on the pair. Otherwise a conditional
    one of the same shape is solved for, which brings the unconditional tau into `aim`.
    """

    first: int
    second: int
    copula: PairCopula
    aim: Span | None = None
    shape: Shape = Shape()
    given: tuple[int, ...] | None = None

    @classmethod
    def at(cls, first: int, second: int, shape: Shape, aim: Span) -> "Request":
        tau = aim.nearest(0.0)
        return cls(first, second, shape.at(tau) if tau else INDEPENDENT, aim, shape)

    @property
    def pair(self) -> Pair:
        return sorted_pair(self.first, self.second)


class Outcome(NamedTuple):
    edges: tuple[Edge, ...]
    # The implied tau of each pair that had to be solved for.
    solved: dict[Pair, float]
    # The implied tau of each pair whose statement does not hold.
    broken: dict[Pair, float]
    # Where each request landed.
    given: dict[Pair, tuple[int, ...]]


def hold(requests: Sequence[Request], binding: Mapping[Pair, Statement], exact: bool) -> Outcome:
    """Where the requests alone would break a statement, further edges pull it back."""
    outcome = _build(requests, binding, exact)
    if not outcome.broken:
        return outcome
    groups = linked(outcome.edges)
    spans = Ties(outcome.edges).shared_spans({pair: s.span for pair, s in binding.items()})
    repairs = [
        Request.at(*pair, binding[pair].shape if pair in binding else Shape(), spans[pair])
        for pair in sorted(spans, key=lambda pair: pair not in outcome.broken)
        if pair not in outcome.given
        and groups.together(*pair)
        and spans[pair].low <= spans[pair].high
    ]
    return _build([*requests, *repairs], binding, exact) if repairs else outcome


def _build(requests: Sequence[Request], binding: Mapping[Pair, Statement], exact: bool) -> Outcome:
    givens = place(tuple(Wish(r.first, r.second, r.given) for r in requests))
    made: dict[int, Edge] = {}
    solved: dict[Pair, float] = {}
    lost: dict[Pair, float] = {}
    for index in sorted(range(len(requests)), key=lambda index: len(givens[index])):
        request, given = requests[index], givens[index]
        copula = request.copula
        if given and blocking_tie(made.values(), request.pair, given):
            # Its tau can still be checked if it is unconditional; a conditional one is lost.
            if request.given and request.aim is None and not copula.is_independent:
                lost[request.pair] = 0.0
            continue
        if given and request.aim is not None:
            position = Position(request.first, request.second, given)
            if below := _bearing_on(request, given, list(made.values())):
                copula, solved[request.pair] = solve_pair(
                    below, position, request.shape, request.aim, exact
                )
        if not copula.is_independent:
            made[index] = Edge(request.first, request.second, copula, given)
    edges = without_idle_conditions([made[index] for index in sorted(made)])
    landed = {request.pair: given for request, given in zip(requests, givens, strict=True)}
    return Outcome(edges, solved, _broken(edges, solved, binding, exact) | lost, landed)


def _bearing_on(request: Request, given: tuple[int, ...], edges: list[Edge]) -> tuple[Edge, ...]:
    """The lower edges that make the pair's conditional copula differ from its unconditional one."""
    inside = {*request.pair, *given}
    lower = [edge for edge in edges if edge.first in inside and edge.second in inside]
    groups = linked(lower)
    ends = {groups.root(request.first), groups.root(request.second)}
    if request.copula.is_independent and len(ends) == 2:
        return ()
    return tuple(edge for edge in lower if groups.root(edge.first) in ends)


def _broken(
    edges: tuple[Edge, ...],
    solved: dict[Pair, float],
    binding: Mapping[Pair, Statement],
    exact: bool,
) -> dict[Pair, float]:
    if not binding:
        return {}
    sampled = exact and not is_gaussian(edges)
    others = [pair for pair in binding if pair not in solved]
    taus = implied_taus(edges if exact else as_gaussian(edges), others)
    implied = dict(zip(others, taus, strict=True)) | solved
    slack = SAMPLED_SLACK if sampled else EXACT_SLACK
    return {
        pair: implied[pair]
        for pair, statement in binding.items()
        if abs(implied[pair] - statement.span.nearest(implied[pair])) > slack
    }
