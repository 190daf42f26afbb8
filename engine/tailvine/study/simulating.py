"""Where a simulator's runs are made, and what they are expected to cost."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from tailvine import wording
from tailvine.errors import InputError
from tailvine.held_files import temporary_folder
from tailvine.problem.problem import Problem
from tailvine.simulators.model import SimulatorModel
from tailvine.simulators.running.pool import LocalPool, Pool
from tailvine.simulators.running.runner import Runner
from tailvine.simulators.running.store import Store
from tailvine.simulators.simulator import Simulator
from tailvine.study.entries import Analysis

MOST_WORKERS = 256


def usual_workers() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def what_runs(simulator: Simulator) -> str:
    settings = simulator.settings
    if simulator.kind == "command":
        return f"the command {settings['arguments']!r}"
    if simulator.kind == "python":
        return f"the function {settings['function']} of {settings['file']!r}"
    return f"the FMU {settings['file']!r}"


def check_trust(problem: Problem, trust: bool, mend: str) -> None:
    if isinstance(problem.model, SimulatorModel) and not trust:
        raise InputError(
            f"This study runs code on your machine: {what_runs(problem.model.simulator)}. If you trust it, {mend}.",
            "trust",
        )


def _pool(simulator: Simulator, workers: int | None, scheduler: str | None) -> Pool:
    if not scheduler:
        return LocalPool(simulator, workers or usual_workers())
    from tailvine.simulators.running.cluster import ClusterPool

    return ClusterPool(simulator, scheduler)


@contextmanager
def _store(simulator: Simulator, fresh: bool) -> Iterator[Store]:
    if not fresh:
        yield Store(simulator)
        return
    with temporary_folder() as folder:
        yield Store(simulator, folder)


@contextmanager
def simulating(
    problem: Problem, workers: int | None, scheduler: str | None, fresh: bool
) -> Iterator[Problem]:
    """The problem with a model that can be evaluated. Afterwards none of its processes is left.

    With `fresh`, its runs go to an empty store that lasts no longer.
    """
    if not isinstance(model := problem.model, SimulatorModel):
        yield problem
        return
    with _store(model.simulator, fresh) as store, store.held_open():
        runner = Runner(store, partial(_pool, model.simulator, workers, scheduler))
        try:
            yield replace(problem, model=model.run_by(runner))
        finally:
            runner.close()


def forecast(
    problem: Problem, analysis: Analysis, workers: int | None, scheduler: str | None
) -> tuple[str, float | None]:
    """A sentence, and the seconds if some runs have been timed. Empty for a model that is not costly."""
    model = problem.model
    if not (isinstance(model, SimulatorModel) and model.is_costly):
        return "", 0.0
    runs, each = analysis.method.expected_runs(analysis.options, problem), None
    with suppress(InputError):  # The run itself reports a store that cannot be used.
        each = Store(model.simulator).mean_seconds()
    sentence = (
        f"“{analysis.name}” needs about {wording.counted(runs, 'run')}, less those that are stored"
    )
    if each is None:
        return f"{sentence}. No run has been timed yet.", None
    slots = 1 if scheduler else workers or usual_workers()
    where = (
        "shared among the cluster's workers"
        if scheduler
        else f"on {wording.counted(slots, 'worker')}"
    )
    seconds = runs * each / slots
    return (
        f"{sentence}. At {wording.duration(each)} each, that is {wording.duration(seconds)} {where}.",
        seconds,
    )
