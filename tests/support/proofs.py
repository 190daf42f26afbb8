"""Proofs without the searches, which take most of a ladder's time."""

import threading
from concurrent.futures import ThreadPoolExecutor

from tailvine import Study
from tailvine.problem.context import Context
from tailvine.study.simulating import simulating
from tailvine.study.study import problem_of
from tailvine.worst_case.bounds.proving import Prover, proof_runs
from tailvine.worst_case.objective import Objective


def grouped(data, *groups):
    """Each group is the numbers of its inputs."""
    return data | {"groups": [{"inputs": [f"x{i}" for i in own]} for own in groups]}


def proof_of(data, attained, level=None, measure="quantile", seed=0, stride=0.1):
    """Of the failure probability, or with a level of that measure. `attained` is a figure of some law."""
    problem = problem_of(Study(data))
    if level:
        objective = Objective.of_quantile(problem.limit, level, None)._replace(measure=measure)
    else:
        objective = Objective.of_probability(problem.limit)
    with ThreadPoolExecutor(1) as executor, simulating(problem, 1, None, True) as running:
        context = Context(running, seed, executor, 1, lambda event: None, threading.Event())
        return Prover(context, objective, proof_runs(running, None)).prove(attained, stride)
