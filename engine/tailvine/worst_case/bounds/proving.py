"""The proven bound on a probability, a quantile or a shortfall, or the reason why there is none."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine import wording
from tailvine.models.formula import Formula
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.certificate import Certificate
from tailvine.simulators.model import SimulatorModel
from tailvine.worst_case.bounds.checker.check import MOST_RISK, checked_figure, claim_of
from tailvine.worst_case.bounds.checker.sums import terms_of
from tailvine.worst_case.bounds.monotonicity import MonotonicityWatch, probed_plane
from tailvine.worst_case.bounds.proposals import Proposals, capped_sum
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.arranged import block_mass

# Tests of a box for one certificate: of a formula of 30 steps, of a vectorised simulator, of a costly one.
_FORMULA_TESTS, _VECTORISED_TESTS, _COSTLY_TESTS = 4e6, 4e5, 200
_MOST_THRESHOLDS, _COSTLY_THRESHOLDS, _NEAR_ENOUGH = 14, 5, 0.002


class Proof(NamedTuple):
    """Without a `figure`, `obstacle` says why there is none, and what would give one."""

    figure: float | None = None
    certificate: Certificate | None = None
    obstacle: str = ""


def proof_runs(problem: Problem, budget: int | None) -> int:
    """The model runs to set aside for a proof: none for a formula, or where none can be had."""
    if not isinstance(problem.model, SimulatorModel) or _obstacle(problem):
        return 0
    probes = 1 + len(problem.active_inputs) * (2 if problem.model.is_costly else 42)
    wanted = probes + int(_COSTLY_TESTS if problem.model.is_costly else 8 * _VECTORISED_TESTS)
    runs = min(wanted, budget // 3) if budget else wanted
    return runs if runs >= probes + 20 else 0


def _obstacle(problem: Problem) -> str:
    if problem.is_surrogate:
        return (
            "A surrogate stands in for the model, and proves nothing of it. Remove the surrogate."
        )
    if isinstance(problem.model, Formula):
        return ""
    if not problem.in_blocks.isdisjoint(problem.active_inputs):
        return "A simulator that takes counts with a total cannot be bounded. A formula can."
    if missing := [problem.names[i] for i in problem.active_inputs if i not in problem.worse]:
        return (
            "Nothing is known of a simulator between its runs. If it is monotone, state for "
            f"{wording.some_of(missing)} whether a high or a low value is worse."
        )
    return ""


class Prover:
    """It is made before the search, so that it sees every run of a simulator."""

    def __init__(self, context: Context, objective: Objective, runs: int) -> None:
        self._context, self._objective, self._runs, model = (
            context,
            objective,
            runs,
            context.problem.model,
        )
        self._watch = (
            MonotonicityWatch(context, model, objective.sign)
            if runs and isinstance(model, SimulatorModel)
            else None
        )

    def prove(self, attained: float, stride: float) -> Proof:
        """`attained` is a figure that a law reaches, and `stride` a guess at how far beyond it the bound lies."""
        context, objective, problem = self._context, self._objective, self._context.problem
        if obstacle := _obstacle(problem):
            return Proof(obstacle=obstacle)
        if isinstance(problem.model, SimulatorModel) and not self._runs:
            return Proof(obstacle="The budget leaves too few runs for one. Allow more.")
        context.begin("Proving a bound")
        if objective.measure == "shortfall":
            return self._shortfall()
        if objective.is_probability:
            assert problem.limit is not None
            certificate = self._prover(attained, 1)(problem.limit.threshold, None)[0]
            proof = Proof(certificate.bound, certificate)
        else:
            proof = self._quantile(attained, stride)
        if self._watch and self._watch.contradiction:
            return Proof(
                obstacle=f"The runs contradict what is stated as worse: {self._watch.contradiction}."
            )
        return proof

    def _prover(
        self, near: float, tries: int
    ) -> Callable[[float, int | None], tuple[Certificate, int]]:
        """Bounds the probability beyond a threshold, where that is at least about `near`."""
        context, problem, sign = self._context, self._context.problem, self._objective.sign
        lost = 1e-4 * (near or 1e-20) / max(len(problem.active_inputs), 1)
        reach, before, plane = (
            round(float(np.clip(-special.ndtri(lost), 5, 12)), 1),
            context.model_runs,
            None,
        )
        if isinstance(problem.model, Formula):
            tests = _FORMULA_TESTS * max(min(30 / len(problem.model.slots), 1), 0.02)
            tests = tests if tries == 1 else min(tests / 3, max(2e4 / near, 4e5))
        else:
            plane = probed_plane(context, context.evaluate, sign)
            tests = (self._runs - (context.model_runs - before)) / tries
            # Without the plane, the optimiser and the cells spend several times the tests of one certificate.
            tests, plane = (
                (tests / 8, None) if tests >= 4 * _VECTORISED_TESTS else (min(tests, 2e4), plane)
            )

        def bound(threshold: float, only: int | None) -> tuple[Certificate, int]:
            claim = claim_of(problem, sign, threshold, context.evaluate, context.check)
            guide = plane(threshold) if plane else None
            return Proposals(claim, reach, tests, context.seed, MOST_RISK / tries, guide).best(
                near, only
            )

        return bound

    def _quantile(self, attained: float, stride: float) -> Proof:
        """The quantile lies short of any threshold beyond which less than its tail's probability can lie."""
        sign, mass = self._objective.sign, block_mass(self._objective)
        tries = _COSTLY_THRESHOLDS if self._context.problem.model.is_costly else _MOST_THRESHOLDS
        bound, aim, kind = self._prover(mass, tries), float(special.ndtri(mass)), None
        # Distances beyond the attained figure, each with how far its bound lies above the tail, as a score.
        short, enough = list[tuple[float, float]](), list[tuple[float, float]]()
        proof = Proof(
            obstacle="No threshold could be proved out of reach: the output may be unbounded, or often have no value."
        )
        distance = stride
        for number in range(tries):
            self._context.advance(number / tries)
            certificate, own = bound(threshold := attained - sign * distance, kind)
            miss = float(special.ndtri(np.clip(certificate.bound, 1e-30, 1 - 1e-9))) - aim
            kind = own if abs(miss) < 1 and certificate.bound < 1 else kind
            (enough if certificate.bound < mass else short).append((distance, miss))
            if certificate.bound < mass:
                proof = Proof(threshold, certificate)
                if miss > -_NEAR_ENOUGH:
                    break
            distance = _next_distance(short, enough, number)
        return proof

    def _shortfall(self) -> Proof:
        objective, problem = self._objective, self._context.problem
        obstacle = "A shortfall can be bounded only for a formula that is a sum of inputs of finite variance."
        claim = claim_of(problem, objective.sign, 0.0, self._context.evaluate, self._context.check)
        inside, reach = [i for part in claim.parts if len(part) > 1 for i in part], 11.0
        terms = terms_of(claim, inside, -objective.sign, reach)
        if (
            not terms
            or terms.formula.offset is None
            or objective.sign != objective.inward
            or problem.in_blocks
        ):
            return Proof(obstacle=obstacle)
        scores = (-float(special.ndtri(share * objective.mass)) for share in (1e-2, 1e-5))
        found = [
            Certificate(reach=reach, sum=capped_sum(claim, terms, inside, -objective.sign, 0, z))
            for z in scores
        ]
        figures = [(checked_figure(claim, own, "shortfall", objective.mass), own) for own in found]
        figure, certificate = max(figures, key=lambda own: objective.sign * own[0])
        return Proof(figure, certificate) if math.isfinite(figure) else Proof(obstacle=obstacle)


def _next_distance(
    short: list[tuple[float, float]], enough: list[tuple[float, float]], number: int
) -> float:
    """By the secant, aimed just past the root. Every third step inside a bracket halves it, for stepped outputs."""
    if not enough:
        (before, above), (last, miss) = [(0.0, math.inf), *short][-2:]
        step = (
            (miss + _NEAR_ENOUGH) / (above - miss) * (last - before)
            if miss < above < math.inf
            else 3 * last
        )
        return last + min(1.1 * step, 30 * last)
    (near, above), (far, below) = max(short, default=(0.0, 0.0)), min(enough)
    share = (above + _NEAR_ENOUGH / 2) / (above - below) if short else 0.25
    return near + (far - near) * (
        0.5 if number % 3 == 2 and short else float(np.clip(share, 0.02, 0.98))
    )
