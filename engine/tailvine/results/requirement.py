"""What a figure must meet, and the one function that judges whether it does."""

from collections.abc import Collection
from enum import Enum, auto
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tailvine.numerics.arrays import Floats
from tailvine.results.records import Record, record, unstored
from tailvine.wording import Interval

Verdict = Literal["holds", "undecided", "crossed"]
Conclusion = Literal["passes", "fails", "open"]


class Limit(NamedTuple):
    """A value fails if it lies at or beyond the threshold. It may be an output or a probability."""

    failure: Literal["<=", ">="]
    threshold: float

    def fails(self, outputs: Floats | float) -> NDArray[np.bool_]:
        """The threshold itself is a failure."""
        compare = np.less_equal if self.failure == "<=" else np.greater_equal
        return compare(outputs, self.threshold)


class Doubt(Enum):
    """A reason why a figure may show less than its interval suggests."""

    # It was stopped, ran out of runs, could see nothing, or met a model without values.
    SEARCH_INCOMPLETE = auto()
    CHECK_DISAGREES = auto()
    # It allows more laws than the statements do, so a crossing may be by one that they rule out.
    OUTER_BOUND = auto()
    UNTRUSTED_SURROGATE = auto()
    # It is of a quantile whose tail is larger, or smaller, than the probability that the study allows.
    LAXER_THAN_REQUIRED = auto()
    STRICTER_THAN_REQUIRED = auto()


_RULES_OUT: dict[Doubt, set[Verdict]] = {
    Doubt.SEARCH_INCOMPLETE: {"holds"},
    Doubt.CHECK_DISAGREES: {"holds"},
    Doubt.OUTER_BOUND: {"crossed"},
    Doubt.UNTRUSTED_SURROGATE: {"holds", "crossed"},
    Doubt.LAXER_THAN_REQUIRED: {"holds"},
    Doubt.STRICTER_THAN_REQUIRED: {"crossed"},
}


def judge(
    requirement: Limit | None, span: Interval | None, doubts: Collection[Doubt] = ()
) -> Verdict | None:
    """The verdict on a figure that lies somewhere in `span`. Without a requirement there is none."""
    if requirement is None:
        return None
    if span is None:
        return "undecided"
    ends = [bool(requirement.fails(end)) for end in span]
    verdict: Verdict = "crossed" if all(ends) else "undecided" if any(ends) else "holds"
    return "undecided" if any(verdict in _RULES_OUT[doubt] for doubt in doubts) else verdict


class Grounds(NamedTuple):
    """The arguments of `judge`, which a later stage of an analysis may widen or add to."""

    requirement: Limit | None = None
    span: Interval | None = None
    doubts: tuple[Doubt, ...] = ()

    def doubting(self, doubt: Doubt, applies: object = True) -> "Grounds":
        """With one more doubt, if it applies."""
        return self._replace(doubts=(*self.doubts, doubt)) if applies else self


def conclude(attained: Grounds, proven: Grounds) -> Conclusion | None:
    """Only a law that keeps every statement fails a design, and only a proof passes it."""
    if attained.requirement is None:
        return None
    if judge(*attained) == "crossed":
        return "fails"
    return "passes" if judge(*proven) == "holds" else "open"


@record
class Judged(Record):
    """Nothing sets a fresh record's `verdict`: it follows from its `grounds`."""

    verdict: Verdict | None = None
    grounds: Grounds = unstored(Grounds())

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.grounds.requirement:
            object.__setattr__(self, "verdict", judge(*self.grounds))
