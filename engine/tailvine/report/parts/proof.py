"""A proof, set out step by step from its certificate, for a reviewer."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from tailvine import wording
from tailvine.report.table import Row, TextTable
from tailvine.results.certificate import Certificate

_MOST_LISTED = 12


def proof_tables(
    certificate: Certificate, claim: str, rests_on: Sequence[str], measure: str
) -> Iterator[TextTable]:
    """The steps, and then the numbers that they name."""
    rows: list[Row] = [("Claim", f"{claim}, under every joint law that keeps the groups.")]
    rows.append(("Rests on", f"{'; '.join(rests_on)}."))
    if measure == "quantile":
        share = wording.outward(certificate.bound, True, 4)
        rows.append(
            (
                "Quantile",
                f"At most {share} of the probability lies beyond that value, which is less than its tail.",
            )
        )
    rows += _shortfall_steps(certificate) if measure == "shortfall" else _steps(certificate, "")
    rows.append(
        (
            "Check",
            "A checker that is separate from the optimiser computed the bound from the stored "
            "certificate. A replay does so again.",
        )
    )
    yield TextTable("The proof", ("Step", "Argument"), rows)
    yield from _numbers(certificate, "")


def _shortfall_steps(certificate: Certificate) -> Iterator[Row]:
    yield (
        "Sum",
        "The output is a sum L. For any k, the mean of its tail is at most k + E (L - k)+ / (the tail's probability).",
    )
    yield (
        "Tied",
        "That is convex in L, so it is largest when the terms of each group rise together. It is "
        "summed on cells, rounded up.",
    )
    yield (
        "Far tails",
        f"Beyond a normal score of {certificate.reach:g}, each term is bounded through its variance.",
    )


def _steps(certificate: Certificate, mode: str) -> Iterator[Row]:
    if certificate.modes:
        yield (
            f"{mode}Modes",
            (
                f"The formula always equals one of {len(certificate.modes)} branches, so it fails "
                "only where a branch does, "
                "and their bounds add up."
            ),
        )
        for number, own in enumerate(certificate.modes, start=1):
            yield from _steps(own, f"{mode}Mode {number}: ")
    for group in certificate.collapsed:
        yield (
            f"{mode}Group",
            (
                f"{wording.some_of(group.inputs)} share one level A: each lies between its "
                "quantiles at (low share) A and "
                "1 - (high share) A. The shares add up to 1, so a uniform A covers every dependence among them."
            ),
        )
    if cells := certificate.cells:
        yield (
            f"{mode}Cells",
            (
                f"{wording.some_of(list(cells.edges))} are cut into cells. The sum of their dual "
                "functions lies above the "
                "chance of failure at the worst point of every cell, so the sum of their means is "
                "a bound for any dependence."
            ),
        )
    if plan := certificate.sum:
        how = (
            f"A convex function of the terms in {wording.some_of(plan.inputs)} lies above the chance "
            "of failure, and has its largest mean when the terms of each group rise together."
            if plan.inputs
            else "Its terms are independent, so its law follows by convolution, with each term rounded toward failure."
        )
        yield f"{mode}Sum", f"{wording.some_of(list(plan.caps))} enter through one sum. {how}"
    if boxes := certificate.boxes:
        sampled = (
            f" Those left were sampled at {boxes.samples:,} points, and the upper end was taken "
            f"with a risk of {boxes.risk:.1g}."
        )
        yield (
            f"{mode}Boxes",
            (
                "The independent variables are cut into boxes. Those proved safe are dropped, and "
                "the rest count as failed." + sampled * bool(boxes.samples)
            ),
        )
    most = wording.outward(certificate.bound, True, 4)
    beyond = f" Normal scores beyond ±{certificate.reach:g}, and runs without a value, count as failures."
    yield (
        f"{mode}Bound",
        f"The probability is at most {most}.{beyond * (not certificate.modes)}",
    )


def _numbers(certificate: Certificate, mode: str) -> Iterator[TextTable]:
    for number, own in enumerate(certificate.modes or (), start=1):
        yield from _numbers(own, f"{mode} in mode {number}")
    rows: list[Row] = [
        (name, wording.plain(round(low, 6), 3), wording.plain(round(high, 6), 3))
        for group in certificate.collapsed
        for name, low, high in zip(group.inputs, group.low, group.high, strict=True)
    ]
    yield TextTable(
        f"The shares of each group's level{mode}", ("Input", "Low share", "High share"), rows
    )
    if cells := certificate.cells:
        rows = []
        for name, edges in cells.edges.items():
            mean = (
                np.diff(special.ndtr([-certificate.reach, *edges, certificate.reach]))
                @ cells.duals[name]
            )
            rows.append((name, f"{len(edges) + 1:,}", wording.plain(mean, 4)))
        yield TextTable(
            f"The dual functions{mode}", ("Input", "Cells", "Mean of its function"), rows
        )
    if (plan := certificate.sum) and plan.knots and plan.inputs:
        # The function is straight between knots, and the project stores them all.
        knots, slopes = np.array(plan.knots), np.array(plan.slopes)
        shown = knots[np.unique(np.linspace(0, len(knots) - 1, _MOST_LISTED).astype(int))]
        rows = [
            (
                wording.plain(at, 5),
                wording.plain(plan.constant + slopes @ np.maximum(at - knots, 0), 3),
                wording.plain(slopes[knots <= at].sum(), 3),
            )
            for at in shown.tolist()
        ]
        title = f"The convex function{mode}"
        if len(shown) < len(knots):
            title += f", at {len(shown)} of its {len(knots)} knots"
        argument = f"Sum of the terms in {wording.some_of(plan.inputs)}"
        yield TextTable(title, (argument, "Value", "Slope beyond"), rows)
