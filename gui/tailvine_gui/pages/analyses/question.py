"""What an analysis will really ask, once the study has filled in its blank options."""

from typing import Any

from tailvine import wording
from tailvine.study import Review


def resolved_options(review: Review, index: int | None) -> dict[str, Any]:
    """Empty while a mistake leaves them in doubt."""
    if index is None or index not in review.problems or index not in review.analyses:
        return {}
    return dict(review.analyses[index].options.resolved(review.problems[index]))


def question(review: Review, index: int | None) -> tuple[str, str]:
    """A sentence and its tone, for an analysis that has a choice of measures."""
    options = resolved_options(review, index)
    if index is None or not (measure := options.get("measure")):
        return "", "stated"
    if measure != "failure_probability":
        level = wording.quantile_name(options["quantile"])
        asked = f"This asks for the {'mean beyond the ' * (measure == 'shortfall')}{level} of the output."
        if review.problems[index].allowed_probability:
            return (
                f"{asked} It does not answer the requirement; the failure probability does.",
                "warning",
            )
        return (
            f"{asked} To ask whether the design passes, state a requirement under Model.",
            "stated",
        )
    if allowed := options.get("allowed_probability"):
        return (
            f"This asks whether the design meets its requirement: a reliability index of at least "
            f"{wording.beta(allowed)}, or a failure probability of at most {wording.plain(allowed, 2)}."
        ), "stated"
    return (
        "This asks for the failure probability. There is no requirement to judge it by.",
        "stated",
    )
