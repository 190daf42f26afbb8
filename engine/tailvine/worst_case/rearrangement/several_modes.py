"""Arranges all the inputs of a model with several failure modes. What it finds is attained."""

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.vines.sampling import generator
from tailvine.worst_case.modes.frame import ignoring_statements
from tailvine.worst_case.modes.probe import Probe
from tailvine.worst_case.modes.sides import find_sides, locate
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.arranged import Arranged, block_mass, signed_threshold
from tailvine.worst_case.rearrangement.level import Attempt, approach
from tailvine.worst_case.rearrangement.packing import Packing
from tailvine.worst_case.rearrangement.tail_law import TailLaw
from tailvine.worst_case.sampling.streams import Stream

_ROWS, _CASES, _ROUNDS = 2048, 1 << 15, 7


def by_modes(context: Context, objective: Objective, start: float, runs: float) -> Arranged | None:
    """`start` is a figure that some dependence gives. None if no mode is found."""
    problem, rng = context.problem, generator(context.seed, Stream.ARRANGING, 2)
    probe = Probe(context, ignoring_statements(problem), objective.sign, runs)
    active, threshold = problem.active_inputs, objective.sign * start
    if problem.limit and objective.is_probability:
        threshold = signed_threshold(objective, problem.limit.threshold)
    sides = find_sides(probe, threshold, rng, runs / 6)
    if not sides.any():
        return None
    rounds = 1 if objective.is_probability else _ROUNDS
    share, mass = probe.runs_left / (rounds + 1), block_mass(objective)
    by_mean, cases = objective.measure == "shortfall", int(min(_CASES, share / 4)) + 1

    def block(law: TailLaw, within: Floats | float) -> tuple[Floats, Floats]:
        """The scores and the losses of equally likely cases from the law's rows."""
        levels = law.mass * (np.arange(cases) + within) / cases
        return losses_at(law, levels)

    def losses_at(law: TailLaw, levels: Floats) -> tuple[Floats, Floats]:
        scores = np.zeros((problem.dimension, len(levels)))
        scores[active] = law.scores(-special.ndtri(levels), scores[active])
        return scores, probe.at(scores)

    trials: list[tuple[float, TailLaw]] = []

    def attempt(threshold: float) -> Attempt:
        packing = Packing(locate(probe, sides, threshold, rng, share / 4), active)
        rows = 1 if by_mean else _ROWS * 8 // max(len(active), 8)
        packing.pack(probe, threshold, rows, rng, share / 2)
        total = packing.mass if objective.is_probability else mass
        law = packing.law(0 if by_mean else total, total)
        losses = block(law, 0.5)[1]
        trials.append((float(np.sum(losses / cases) if by_mean else losses.max()), law))
        return Attempt(packing.mass, float(losses.max()), within=1e-3)

    approach(attempt, threshold, mass, rounds)
    _, law = min(trials, key=lambda trial: trial[0])
    # The middles of the strata understate a tail's mean, where one random point might overstate it.
    scores, losses = block(law, 0.5 if by_mean else rng.uniform(1e-6, 1, cases))
    # The mildest case of a row lies at its inner end, which the strata may step over.
    edges = np.cumsum(law.weights)
    mildest = losses_at(law, edges - 1e-6 * law.weights)[1]
    if objective.is_probability:
        spared = law.weights[mildest > threshold].sum() if objective.reversed else 0
        beyond = max(law.mass * float(np.mean(losses <= threshold)) - float(spared), 0)
        return Arranged(1 - beyond if objective.reversed else beyond, None, scores)
    loss = np.sum(losses / cases) if by_mean else max(losses.max(), mildest.max())
    return Arranged(objective.sign * float(loss), None, scores) if abs(loss) < 1e290 else None
