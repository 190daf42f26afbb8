"""Sets the worst law found beside a proven bound, from which the conclusion follows."""

from dataclasses import replace
from typing import TypeVar

from tailvine import wording
from tailvine.joint.entries import entry_family
from tailvine.joint.input_groups import partition
from tailvine.models.formula import Formula
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.certificate import Certificate
from tailvine.results.requirement import Doubt, Grounds
from tailvine.results.searches import (
    Answered,
    ArrangementResult,
    FoundVine,
    OfWorstCase,
    SearchResult,
)
from tailvine.worst_case.bounds.proving import Prover
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.arranged import block_mass
from tailvine.worst_case.rearrangement.attained import keeping_statements
from tailvine.worst_case.search import Search

Answer = TypeVar("Answer", bound=Answered)

_NOT_YET = "There is no proof: the analysis had not come to it."
_NO_REQUIREMENT = (
    "The study states no requirement, so there is no conclusion. Give the limit a target beta or an "
    "allowed probability."
)
AS_STATED = "the dependence is just as stated"
_MOST_NAMED = 3


def with_attained(
    search: Search,
    result: Answer,
    estimate: float,
    grounds: Grounds,
    when: str,
    found: ArrangementResult | None = None,
) -> Answer:
    """With the worse of a vine's figure and that of the law which `found` leads to, keeping every statement."""
    objective, problem, remarks = search.objective, search.context.problem, tuple[str, ...]()
    law = keeping_statements(search, found) if found and not objective.reversed else None
    is_worse = law is not None and objective.figure_sign * (estimate - law.estimate) > 0
    if law:
        remarks = law.remarks
        if is_worse:
            estimate, grounds, when = (
                law.estimate,
                Grounds(grounds.requirement, law.interval),
                law.law,
            )
    grounds = grounds.doubting(Doubt.UNTRUSTED_SURROGATE, problem.is_surrogate)
    proven = Grounds(grounds.requirement)
    if problem.allowed_probability and not objective.is_probability:
        # The tail of a shortfall bounds that of its quantile, so it can pass a design but not fail it.
        ratio = round(block_mass(objective) / problem.allowed_probability, 6)
        proven = proven.doubting(Doubt.LAXER_THAN_REQUIRED, ratio > 1)
        grounds = grounds.doubting(
            Doubt.STRICTER_THAN_REQUIRED, ratio < 1 or objective.measure == "shortfall"
        )
        remarks += (
            f"The study allows a failure probability of {wording.plain(problem.allowed_probability, 2)}, which this "
            f"{objective.name} does not test. Leave out the quantile to answer the requirement.",
        ) * (ratio != 1)
    if grounds.requirement and not objective.is_chosen:
        grounds, proven, remarks = (
            Grounds(span=grounds.span),
            Grounds(),
            (*remarks, _NO_REQUIREMENT),
        )
    return replace(
        result,
        attained=estimate,
        attained_interval=grounds.span,
        attained_when=when,
        attained_grounds=grounds,
        proven_grounds=proven,
        is_rearranged=is_worse,
        proof=_NOT_YET,
        warnings=tuple(dict.fromkeys((*result.warnings, *remarks))),
    )


def vine_in_words(vine: FoundVine) -> str:
    """To follow "This happens when"."""
    pairs = [
        pair for pair, role in zip(vine.pairs, vine.pair_roles, strict=True) if role != "stated"
    ]
    parts = [
        f"{' and '.join(pair['between'])} {'rise together' if pair['tau'] > 0 else 'move against each other'}"
        f" ({entry_family(pair)}{', tau ' + format(pair['tau'], '.2f') if abs(pair['tau']) < 1 else ''})"
        for pair in sorted(pairs, key=lambda pair: (len(pair.get("given", ())), -abs(pair["tau"])))[
            :_MOST_NAMED
        ]
    ]
    more = [wording.counted(len(pairs) - len(parts), "further pair") + " depend"] * (
        len(pairs) > len(parts)
    )
    return wording.listed([*parts, *more]) or AS_STATED


def with_proof(
    context: Context, objective: Objective, result: SearchResult, prover: Prover
) -> SearchResult:
    """The proof is of the model itself, even where the search ran on a surrogate."""
    if not isinstance(result, Answered) or result.attained is None:
        return result
    context.publish(result)
    attained, sign, span = result.attained, objective.figure_sign, result.attained_interval
    low, high = span or (attained, attained)
    stride = max(high - low, 0.05 * abs(attained - result.baseline), 1e-4 * abs(attained)) or 1e-3
    # A surrogate's figure may be too high, and would then end the search for a bound too early.
    is_rough = result.surrogate and objective.is_probability
    proof = prover.prove(min(low, result.baseline) if is_rough else attained, stride)
    if proof.figure is None or proof.certificate is None:
        return replace(result, proof=f"There is no proof. {proof.obstacle}")
    if (
        span
        and not result.surrogate
        and sign * (proof.figure - attained) > 2 * (high - low) + 1e-9 * abs(attained)
    ):
        obstacle = f"A law that was found passes the bound of {wording.plain(proof.figure, 3)}, so that was dropped."
        mend = " Check what is stated as worse." * (not isinstance(context.problem.model, Formula))
        return replace(result, proof=f"There is no proof. {obstacle}{mend}")

    def within(value: float) -> float:
        """Sampling may carry a figure a little past what no law can reach."""
        assert proof.figure is not None
        return max(value, proof.figure) if sign > 0 else min(value, proof.figure)

    span, rests_on = (
        span and (within(low), within(high)),
        assumptions(context.problem, proof.certificate),
    )
    result = replace(
        result,
        attained=within(attained),
        attained_interval=span,
        attained_grounds=result.attained_grounds._replace(span=span),
        proven=proof.figure,
        proven_grounds=result.proven_grounds._replace(span=(proof.figure, proof.figure)),
        proof=f"By {method_name(proof.certificate)}. It rests on: {'; '.join(rests_on)}.",
        rests_on=rests_on,
        certificate=proof.certificate,
    )
    if result.conclusion != "passes":
        return result
    # That a search may have missed a worse case no longer matters.
    kept = (own for own in result.warnings if not isinstance(own, OfWorstCase))
    return replace(result, warnings=tuple(kept))


def method_name(certificate: Certificate) -> str:
    if certificate.modes:
        return f"adding up the bounds of {len(certificate.modes)} failure modes"
    if certificate.cells:
        return "the dual of a transport problem on cells"
    if certificate.sum:
        return "a convex bound on a sum"
    if certificate.collapsed:
        return "collapsing each group to one variable"
    return (
        "cutting the inputs' ranges into boxes"
        if certificate.boxes
        else "the fact that no probability exceeds 1"
    )


def assumptions(problem: Problem, certificate: Certificate) -> tuple[str, ...]:
    """All that a proof takes as true, as phrases."""
    active, found = set(problem.active_inputs), []
    groups = [
        own
        for own in partition(problem.groups, problem.dimension)
        if active.intersection(own.members)
    ]
    names = [
        wording.some_of([problem.names[i] for i in own.members if i in active]) for own in groups
    ]
    if len(groups) == 2:
        found.append(
            f"{names[0]} {'is' if len(active & {*groups[0].members}) == 1 else 'are'} independent of {names[1]}"
        )
    elif len(groups) > 2:
        found.append(
            f"the groups {wording.listed([f'({own})' for own in names])} are independent of each other"
        )
    unknown = {member for own in problem.unknown_groups for member in own}
    for group, name in zip(groups, names, strict=True):
        if len(active.intersection(group.members)) > 1 and unknown.isdisjoint(group.members):
            found.append(f"the dependence of {name} is as stated")
    found += ["the counts of a block keep its law, and are independent of the rest"] * bool(
        active & problem.in_blocks
    )
    found.append("the stated distributions, into their far tails")
    if not isinstance(problem.model, Formula):
        found.append("the simulator is monotone in each input as stated, which no run contradicted")
    return (
        *found,
        *["an upper end of sampling, at a confidence of 99.9 %"] * bool(certificate.risk),
    )
