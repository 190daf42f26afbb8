"""The one call through which the window, the command line and scripts run an analysis."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from tailvine import wording
from tailvine.errors import AnalysisError, InputError, NoValueError
from tailvine.log import LOG
from tailvine.numerics.threads import one_blas_thread
from tailvine.problem.context import Cancel, Context, Stopped
from tailvine.report.registry import presentation_of
from tailvine.results.result import FailedRun, Progress, Result, Status, with_details
from tailvine.simulators.model import SimulatorModel
from tailvine.study.entries import Analysis
from tailvine.study.schema import MOST_SEED
from tailvine.study.simulating import MOST_WORKERS, check_trust, simulating
from tailvine.study.study import Study, data_of, find_analysis, problem_of

_STOPPED = "The run was stopped; this is its result so far."
_STOPPED_EARLY = "The run was stopped before it had a first figure."
_STORED = "Failed runs are stored too; after a passing fault, forget them."
# The interpreter's lock lets more threads than this add little.
_MOST_DEFAULT_WORKERS = 4


def run(
    study: Study,
    analysis: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Cancel | None = None,
    *,
    seed: int | None = None,
    workers: int | None = None,
    trust: bool = False,
    scheduler: str | None = None,
) -> Result:
    """Runs the named analysis, or the only one. Its result does not depend on `workers`.

    `progress` is called from this thread. Once `cancel` is set, the best result so far returns
    with the status "stopped". An analysis that reaches no answer returns with "failed".
    A model that runs code needs `trust`, and with a `scheduler` runs on that Dask cluster.
    """
    where: dict[str, Any] = {"workers": workers, "trust": trust, "scheduler": scheduler}
    return counted_run(study, analysis, progress, cancel, seed=seed, **where)[0]


def counted_run(
    study: Study,
    analysis: str | None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Cancel | None = None,
    *,
    seed: int | None = None,
    workers: int | None = None,
    trust: bool = False,
    scheduler: str | None = None,
    fresh: bool = False,
) -> tuple[Result, int | None]:
    """Also the runs that a simulator really made, as against those found in its store."""
    chosen = find_analysis(study, analysis)
    if seed is not None and not 0 <= seed <= MOST_SEED:
        raise InputError(f"The seed must lie between 0 and {MOST_SEED}.", "seed")
    if workers is not None and not 1 <= workers <= MOST_WORKERS:
        raise InputError(f"The number of workers must lie between 1 and {MOST_WORKERS}.", "workers")
    check_trust(problem := problem_of(study, chosen.name), trust, "pass trust=True")
    threads = workers or min(os.cpu_count() or 1, _MOST_DEFAULT_WORKERS)
    if isinstance(problem.model, SimulatorModel):
        threads = 1  # Its workers are processes, which one thread keeps busy.

    def relay(event: Progress) -> None:
        if progress is not None:
            partial = event.partial and _completed(event.partial, "stopped", study, chosen, context)
            progress(replace(event, partial=partial))

    status: Status = "ok"
    with (
        one_blas_thread(),
        simulating(problem, workers, scheduler, fresh) as problem,
        ThreadPoolExecutor(threads, thread_name_prefix="tailvine") as executor,
    ):
        seed = chosen.seed if seed is None else seed
        context = Context(problem, seed, executor, threads, relay, cancel or threading.Event())
        if runner := problem.model.runner if isinstance(problem.model, SimulatorModel) else None:
            runner.watch = context.watch_runs
        try:
            result = chosen.method.run(context, chosen.options)
        except Stopped:
            nothing = Result(summary=_STOPPED_EARLY, warnings=(_STOPPED_EARLY,))
            status = "stopped"
            result = context.latest.warning(_STOPPED) if context.latest else nothing
        except AnalysisError as error:
            sentence = str(error)
            if isinstance(error, NoValueError) and (failures := _failures(context)):
                sentence = f"Too few runs of the model had a value. {failures[0].reason}"
            status, result = "failed", Result(summary=sentence, warnings=(sentence,))
        executor.shutdown(cancel_futures=True)
    LOG.info(
        "The analysis %r ended %s, after %d model runs with seed %d",
        chosen.name,
        status,
        context.model_runs,
        seed,
    )
    return _completed(result, status, study, chosen, context), runner.runs_made if runner else None


def _failures(context: Context) -> tuple[FailedRun, ...]:
    model = context.problem.model
    return (
        tuple(FailedRun(**own) for own in model.failures)
        if isinstance(model, SimulatorModel)
        else ()
    )


def _completed(
    result: Result, status: Status, study: Study, analysis: Analysis, context: Context
) -> Result:
    """With all that only the caller knows, its one sentence, and its `details`."""
    problem, method, failures = context.problem, analysis.method, _failures(context)
    warnings = [*map(str, result.warnings), *problem.assumptions]
    bounded = sum(s.copula is None for s in problem.statements)
    if bounded and method.runs_model and not method.explores and status != "failed":
        warnings.append(
            f"As stated, the {wording.counted(bounded, 'bounded pair')} take{'s' * (bounded == 1)} the tau "
            "nearest 0, which may be the mildest case. A worst-case search explores the bounds."
        )
    if method.explores and problem.in_blocks and status != "failed":
        warnings.append(
            "The counts of a block keep its law, which the tau matrix leaves out, and stay independent of the rest."
        )
    if context.failed_runs and status != "failed":
        runs = wording.counted(context.model_runs, "run")
        cause = (
            f". The first: {failures[0].reason} {_STORED}" if failures else " (NaN or infinite)."
        )
        warnings.insert(0, f"{context.failed_runs:,} of {runs} had no value{cause}")
    result = replace(
        result,
        status=status,
        method=analysis.method_name,
        seed=context.seed,
        model_runs=context.model_runs,
        failed_runs=context.failed_runs,
        failed=failures or None,
        warnings=tuple(warnings),
    )
    summary = presentation_of(result, data_of(study), analysis.name).sentence(problem)
    summary = f"Stopped early. {summary}" if _STOPPED in warnings else summary
    named = analysis.output and result.estimate is not None
    summary = f"Output {analysis.output}. {summary}" if named else summary
    return with_details(replace(result, summary=summary), method.blank_details)
