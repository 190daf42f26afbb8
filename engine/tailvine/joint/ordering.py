"""The joint law under a conditioning order that the user chose."""

from collections.abc import Sequence
from itertools import combinations

from tailvine.copulas.shape import Shape
from tailvine.errors import InputError
from tailvine.joint.holding import Request, hold
from tailvine.joint.law import JointLaw
from tailvine.joint.statements import Span
from tailvine.vines.edge import Edge, linked, sorted_pair
from tailvine.vines.implied import implied_taus, is_gaussian
from tailvine.vines.program import conditioning_order


def in_order(law: JointLaw, leading: Sequence[int], names: Sequence[str]) -> JointLaw:
    """The same law, conditioned on `leading` first. Only the order among linked inputs matters."""
    wanted = [*leading, *(v for v in law.order if v not in leading)]
    allowed, groups = conditioning_order(law.edges, wanted), linked(law.edges)
    edges = list(law.edges)
    for root in {groups.root(edge.first) for edge in law.edges}:
        own, nearest = ([v for v in order if groups.root(v) == root] for order in (wanted, allowed))
        chosen = sum(v in leading for v in own)
        if own[:chosen] == nearest[:chosen]:
            continue
        inside = [edge for edge in edges if edge.first in own]
        if not is_gaussian(inside):
            raise InputError(
                "The vine does not allow this order. The nearest that it allows is "
                f"{', '.join(names[v] for v in allowed)}.",
                "order",
            )
        edges = [edge for edge in edges if edge not in inside] + _gaussian_c_vine(inside, own)
    return JointLaw(law.marginals, edges, wanted)


def _gaussian_c_vine(edges: Sequence[Edge], order: Sequence[int]) -> list[Edge]:
    """A Gaussian copula is a vine of every structure, so it allows every order."""
    places = list(combinations(range(len(order)), 2))
    taus = implied_taus(edges, [sorted_pair(order[i], order[j]) for i, j in places])
    requests = [
        Request.at(order[i], order[j], Shape(), Span(tau, tau))._replace(given=tuple(order[:i]))
        for (i, j), tau in zip(places, taus, strict=True)
    ]
    return list(hold(requests, {}, exact=True).edges)
