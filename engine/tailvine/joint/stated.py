"""The dependence as stated: known pairs, bounded ones nearest 0, the rest independent."""

from collections.abc import Sequence
from functools import lru_cache

from tailvine.copulas.shape import Shape
from tailvine.errors import InputError
from tailvine.joint.holding import Outcome, Request, hold
from tailvine.joint.statements import Span, Statement
from tailvine.numerics.groups import Groups
from tailvine.vines.building import Wish, conflicting
from tailvine.vines.edge import Pair, blocking_tie
from tailvine.vines.implied import is_gaussian


def binding_statements(statements: Sequence[Statement]) -> dict[Pair, Statement]:
    """Those about unconditional tau."""
    return {statement.pair: statement for statement in statements if not statement.given}


def known_requests(statements: Sequence[Statement]) -> list[Request]:
    requests = [
        Request(s.first, s.second, s.copula, given=s.given)
        if s.given
        else Request(s.first, s.second, s.copula, s.span, s.shape)
        for s in statements
        if s.copula is not None
    ]
    # Ties first, since they merge inputs; independence last, since it needs no edge of its own.
    return sorted(requests, key=lambda r: (not r.copula.is_tie, r.copula.is_independent))


def bounded_requests(statements: Sequence[Statement]) -> list[Request]:
    """Each bounded pair at its tau nearest 0, except those that have it anyway."""
    groups = _linked_by(statements)
    requests = [
        Request.at(s.first, s.second, s.shape, Span(s.span.nearest(0.0), s.span.nearest(0.0)))
        for s in statements
        if s.copula is None and groups.together(*s.pair)
    ]
    return sorted(requests, key=lambda request: -abs(request.copula.tau))


@lru_cache(maxsize=32)
def stated_outcome(statements: tuple[Statement, ...], names: tuple[str, ...]) -> Outcome:
    """Raises an InputError that names the pairs if the statements cannot hold together."""
    if culprits := conflicting([Wish(s.first, s.second, s.given or None) for s in statements]):
        listed = ", ".join(pair_label(statements[i], names) for i in culprits)
        raise InputError(
            f"No regular vine has {listed} together. Change or remove the given of one of them."
        )
    outcome = _attempt(statements)
    for statement in statements:
        dependent = statement.copula is not None and not statement.copula.is_independent
        if dependent and (tie := blocking_tie(outcome.edges, statement.pair, statement.given)):
            raise InputError(
                f"{pair_label(statement, names)} can have no effect: {names[tie.first]} and "
                f"{names[tie.second]} are tied, so one leaves the other no freedom. "
                "Remove the pair, or loosen the tie."
            )
    if outcome.broken:
        raise InputError(_conflict_message(statements, outcome, names))
    return outcome


def caveats(statements: Sequence[Statement], outcome: Outcome, names: Sequence[str]) -> list[str]:
    """Sentences on known pairs that keep their tau but not their exact copula."""
    groups = Groups(edge.pair for edge in outcome.edges)
    sentences = []
    for statement in statements:
        if statement.copula is None or statement.pair not in outcome.solved:
            continue
        nearby = [edge for edge in outcome.edges if groups.together(edge.first, statement.first)]
        if not is_gaussian(nearby) or statement.shape != Shape():
            sentences.append(
                f"{pair_label(statement, names)} closes a loop of pairs. It keeps its tau of "
                f"{statement.copula.tau:.3g}, to within about 0.002, but is not exactly "
                f"{statement.copula.family}."
            )
    return sentences


def pair_label(statement: Statement, names: Sequence[str]) -> str:
    given = " | " + ", ".join(names[k] for k in statement.given) if statement.given else ""
    return f"({names[statement.first]}, {names[statement.second]}{given})"


def _linked_by(statements: Sequence[Statement]) -> Groups:
    return Groups(
        s.pair
        for s in statements
        if (s.span.nearest(0.0) if s.copula is None else not s.copula.is_independent)
    )


def _attempt(statements: Sequence[Statement]) -> Outcome:
    groups = _linked_by(statements)
    known = [
        request
        for request in known_requests(statements)
        if request.given or groups.together(*request.pair)
    ]
    return hold([*known, *bounded_requests(statements)], binding_statements(statements), exact=True)


def _conflict_message(
    statements: Sequence[Statement], outcome: Outcome, names: Sequence[str]
) -> str:
    pair = min(outcome.broken, key=lambda pair: len(outcome.given.get(pair, ())))
    loop = {*pair, *outcome.given.get(pair, ())}
    involved = [s for s in statements if set(s.pair) <= loop]
    victim = next(s for s in involved if s.pair == pair)
    others = ", ".join(pair_label(s, names) for s in involved if s is not victim)
    reached = outcome.broken[pair]
    wanted = victim.span.nearest(reached)
    mend = "Change one of these pairs"
    if len(involved) < len(loop) * (len(loop) - 1) // 2:
        mend += ", or state the other pairs among their inputs, which now count as independent"
    elif nearest := _nearest_valid(involved, names):
        mend += f"; weakened alike, these would hold: {nearest}"
    return (
        f"{pair_label(victim, names)} conflicts with {others or 'the other pairs'}: they allow its "
        f"tau to go no {'lower' if wanted < reached else 'higher'} than {reached:.3f}, "
        f"not to {wanted:.3g}. {mend}."
    )


def _nearest_valid(involved: Sequence[Statement], names: Sequence[str]) -> str:
    if len(involved) > 10:
        return ""

    def weakened(share: float) -> list[Statement]:
        return [
            Statement.known(
                s.first, s.second, s.shape.at(round(share * s.span.nearest(0.0), 2)), s.given
            )
            for s in involved
        ]

    low, high = 0.0, 1.0
    for _ in range(8):
        share = (low + high) / 2
        low, high = (low, share) if _attempt(weakened(share)).broken else (share, high)
    return ", ".join(f"{pair_label(s, names)} {s.span.low:.2f}" for s in weakened(low))
