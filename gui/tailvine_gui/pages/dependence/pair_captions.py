"""A pair in words: its copula, or why it has none."""

from collections.abc import Sequence

from tailvine import OrderedCopula, PairCopula, wording
from tailvine.copulas import FAMILIES
from tailvine.joint import Statement
from tailvine.vines import Pair
from tailvine_gui.canvas.picture import Picture

_TIED = "The two are tied: each is a function of the other."
_CORNERS = {
    "lower": "both low",
    "upper": "both high",
    "lower_upper": "{0} low, {1} high",
    "upper_lower": "{0} high, {1} low",
}


def unstated_caption(picture: Picture, pair: Pair) -> str:
    """Of a pair that has no statement of its own."""
    knowledge, (one, other) = picture.knowledge, (picture.names[v] for v in pair)
    first, second = (picture.group_name(knowledge.group_of[v]) for v in pair)
    status = knowledge.status(*pair)
    if knowledge.across(*pair):
        return (
            f"{one} is in “{first}” and {other} in “{second}”, so the two are independent. "
            "To state anything else of them, first put them in one group."
        )
    if status == "independent":
        return f"The dependence in “{first}” is as stated, and no pairs link these two, so they are independent."
    if status == "known":
        return "The stated pairs link these two. The tau matrix shows how closely."
    return (
        f"Nothing is stated of how {one} and {other} depend on each other, so a search for the "
        "worst case may give them any dependence that keeps the other statements. An analysis of "
        "the stated law takes them as independent, given the stated pairs."
    )


def order_caption(copula: PairCopula, statement: Statement) -> str:
    if not isinstance(copula, OrderedCopula):
        return _TIED
    what = (
        "The least informative copula that keeps the order"
        if copula.base.is_independent
        else "Cut to keep the order"
    )
    return f"{what}; tau {copula.tau:.2f}." + " A search tries others that keep it." * bool(
        statement.path
    )


def copula_caption(copula: PairCopula, names: Sequence[str]) -> str:
    if copula.is_independent:
        return ""
    if copula.is_tie:
        return _TIED
    family = FAMILIES[copula.family]
    values = ", ".join(
        f"{p.name} {wording.plain(v, 4)}"
        for p, v in zip(family.parameters, copula.parameters, strict=True)
    )
    tails = [
        f"{value:.2f} with {_CORNERS[corner].format(*names)}"
        for corner, value in copula.tail_coefficients().items()
        if value >= 0.005
    ]
    return f"{family.label}, {values}; tau {copula.tau:.3g}. " + (
        f"Tail dependence {'; '.join(tails)}." if tails else "No tail dependence."
    )
