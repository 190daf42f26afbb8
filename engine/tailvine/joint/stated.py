"""The dependence as stated: known pairs, bounded ones nearest 0, the rest independent."""

from collections.abc import Sequence
from functools import lru_cache

from tailvine.errors import InputError
from tailvine.joint.holding import Outcome, Request, hold
from tailvine.joint.nearest_zero import nearest_zero_together
from tailvine.joint.solving import SAMPLED_SLACK
from tailvine.joint.statements import Span, Statement
from tailvine.numerics.groups import Groups
from tailvine.vines.building import Wish, conflicting
from tailvine.vines.edge import Pair, blocking_tie
from tailvine.vines.implied import implied_taus, is_gaussian

_EXACT_IN_LOOPS = ("gaussian", "independent", "comonotone", "countermonotone")


def binding_statements(statements: Sequence[Statement]) -> dict[Pair, Statement]:
    """Those about unconditional tau."""
    return {
        statement.pair: statement
        for statement in statements
        if not (statement.given or statement.order)
    }


def known_requests(statements: Sequence[Statement]) -> list[Request]:
    requests = [
        Request(s.first, s.second, s.copula, given=s.given)
        if s.given or s.order
        else Request(s.first, s.second, s.copula, s.span, s.shape)
        for s in statements
        if s.copula is not None
    ]
    # Ties first, since they merge inputs; independence last, since it needs no edge of its own.
    return sorted(requests, key=lambda r: (not r.copula.is_tie, r.copula.is_independent))


def bounded_requests(statements: Sequence[Statement]) -> list[Request]:
    """Each bounded pair as near tau 0 as it can be, except those that have that anyway."""
    return _settle(tuple(statements))[0]


@lru_cache(maxsize=32)
def stated_outcome(statements: tuple[Statement, ...], names: tuple[str, ...]) -> Outcome:
    """Raises an InputError that names the pairs if the statements cannot hold together."""
    if culprits := conflicting(
        [Wish(s.first, s.second, () if s.order else s.given or None) for s in statements]
    ):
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
    """Sentences on pairs that are not quite what their statements suggest."""
    groups = Groups(edge.pair for edge in outcome.edges)
    sentences = []
    for statement in statements:
        if statement.copula is None or statement.pair not in outcome.solved:
            continue
        nearby = [edge for edge in outcome.edges if groups.together(edge.first, statement.first)]
        if not is_gaussian(nearby) or statement.copula.family not in _EXACT_IN_LOOPS:
            sentences.append(
                f"{pair_label(statement, names)} closes a loop of pairs. It keeps its tau of "
                f"{statement.copula.tau:.3g}, to within about 0.002, but is not exactly "
                f"{statement.copula.family}."
            )
    if displaced := _displaced(statements, _attempt(statements)):
        listed = ", ".join(pair_label(statement, names) for statement in displaced[:6])
        sentences.append(
            f"As stated, the other pairs keep {listed} from the tau nearest 0 that the bounds allow. "
            "The nearest that can hold is taken, which ties some inputs closely: see the tau matrix."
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
    return _settle(tuple(statements))[1]


@lru_cache(maxsize=32)
def _settle(statements: tuple[Statement, ...]) -> tuple[list[Request], Outcome]:
    groups = _linked_by(statements)
    known = [r for r in known_requests(statements) if r.given or groups.together(*r.pair)]
    linked = [s for s in statements if groups.together(*s.pair)]
    bounded = [s for s in linked if s.copula is None]

    def resting_at(taus: dict[Pair, float]) -> tuple[list[Request], Outcome]:
        requests = [
            Request.at(s.first, s.second, s.shape, Span(taus[s.pair], taus[s.pair]))
            for s in bounded
        ]
        requests.sort(key=lambda request: (-abs(request.copula.tau), request.pair))
        return requests, hold([*known, *requests], binding_statements(statements), exact=True)

    first = resting_at({s.pair: s.span.nearest(0.0) for s in bounded})
    if len(bounded) < 2 or not (first[1].broken or _displaced(bounded, first[1])):
        return first
    attempts = (
        resting_at(nearest_zero_together(linked, margin)) for margin in (0.002, 0.02, 0.1, 0.0)
    )
    return next((attempt for attempt in attempts if not attempt[1].broken), first)


def _displaced(statements: Sequence[Statement], outcome: Outcome) -> list[Statement]:
    """The bounded pairs that the others keep from their tau nearest 0."""
    bounded = [s for s in statements if s.copula is None]
    taus = implied_taus(outcome.edges, [s.pair for s in bounded if s.pair not in outcome.solved])
    implied = (
        dict(zip((s.pair for s in bounded if s.pair not in outcome.solved), taus, strict=True))
        | outcome.solved
    )
    return [s for s in bounded if abs(implied[s.pair] - s.span.nearest(0.0)) > 2 * SAMPLED_SLACK]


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
        f"tau to go no {'lower' if wanted < reached else 'higher'} than {round(reached, 3) + 0.0:.3f}, "
        f"not to {wanted:.3g}. {mend}."
    )


def _nearest_valid(involved: Sequence[Statement], names: Sequence[str]) -> str:
    if len(involved) > 10:
        return ""

    def weakened(share: float) -> list[Statement]:
        return [
            s
            if s.order
            else Statement.known(
                s.first, s.second, s.shape.at(round(share * s.span.nearest(0.0), 2)), s.given
            )
            for s in involved
        ]

    low, high = 0.0, 1.0
    for _ in range(8):
        share = (low + high) / 2
        low, high = (low, share) if _attempt(weakened(share)).broken else (share, high)
    return ", ".join(f"{pair_label(s, names)} {s.span.low:.2f}" for s in weakened(low))
