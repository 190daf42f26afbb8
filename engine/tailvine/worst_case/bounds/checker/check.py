"""The bound that follows from a certificate."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from scipy import special

from tailvine.models.decomposition import branches
from tailvine.models.formula import Formula
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.results.certificate import Certificate
from tailvine.worst_case.bounds.checker.boxes import BoxBound
from tailvine.worst_case.bounds.checker.cells import cell_bound
from tailvine.worst_case.bounds.checker.claim import Claim, InvalidCertificate
from tailvine.worst_case.bounds.checker.sums import shortfall_bound, sum_bound

MOST_RISK = 0.001
# Sums of a million positive terms, and the normal law's tail, are rounded by far less.
_ROUNDING = 1e-9


def checked(claim: Claim, certificate: Certificate) -> Certificate:
    """With its `bound`: a probability that the event passes under no law that keeps the groups."""
    if not (0 < certificate.reach <= 30 and certificate.risk <= MOST_RISK):
        raise InvalidCertificate("its reach or its confidence is out of range")
    bound = 2 * len(claim.inputs) * float(special.ndtr(-certificate.reach))
    try:
        if certificate.modes and certificate.branch is not None:
            events = (
                claim.with_formula(own, claim.output)
                for own in branches(claim.slots, certificate.branch)
            )
            modes = tuple(checked(*both) for both in zip(events, certificate.modes, strict=True))
            certificate, bound = (
                replace(certificate, modes=modes),
                sum(mode.bound for mode in modes),
            )
        elif certificate.cells:
            bound += cell_bound(claim, certificate, certificate.cells)
        elif certificate.sum:
            bound += sum_bound(claim, certificate, certificate.sum)
        elif plan := certificate.boxes:
            inside, sampled = BoxBound(claim, certificate, plan).bound()
            certificate = replace(certificate, boxes=replace(plan, samples=plan.samples * sampled))
            bound += inside
        else:
            bound = 1.0
    except (ValueError, LookupError) as error:
        raise InvalidCertificate(f"it does not fit the study ({error})") from None
    bound *= 1 + _ROUNDING
    return replace(certificate, bound=bound if bound < 1 else 1.0)


def claim_of(
    problem: Problem,
    sign: float,
    threshold: float,
    run: Callable[[Sequence[Floats]], Floats],
    pause: Callable[[], None],
) -> Claim:
    """`run` evaluates the model, and is used only if that is no formula."""
    if isinstance(problem.model, Formula):
        return Claim(
            problem, sign, threshold, problem.model.slots, problem.model.output, None, pause
        )
    if not problem.worse.keys() >= {*problem.active_inputs}:
        raise InvalidCertificate("the study does not state which side of each input is worse")
    return Claim(problem, sign, threshold, run=run, pause=pause)


def checked_figure(claim: Claim, certificate: Certificate, measure: str, mass: float) -> float:
    """The probability, or the quantile or shortfall of a tail of this `mass`, that no law can pass."""
    if measure == "shortfall":
        if not certificate.sum:
            raise InvalidCertificate("a shortfall needs a sum")
        return -claim.sign * shortfall_bound(claim, certificate, certificate.sum, mass)
    bound = checked(claim, certificate).bound
    if measure == "quantile" and not bound < mass:
        raise InvalidCertificate("it allows more than the quantile's tail beyond the figure")
    return claim.threshold if measure == "quantile" else bound
