"""What a running method is given: its seed, threads, the count of runs, progress and Stop."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Protocol, TypeVar

import numpy as np

from tailvine.errors import AnalysisError
from tailvine.models.model import Evaluation
from tailvine.numerics.arrays import Floats
from tailvine.problem.problem import Problem
from tailvine.results.result import Progress, Result

Item = TypeVar("Item")
Output = TypeVar("Output")

_SECONDS_BETWEEN_REPORTS = 0.1
_LARGE_BLOCK_BYTES = 24_000_000


class Cancel(Protocol):
    """A `threading.Event` is one."""

    def is_set(self) -> bool: ...


class Stopped(Exception):
    """Unwinds a method when the user asks it to stop."""


class Context:
    """One run of a method. Every run of the model goes through it, and is counted."""

    def __init__(
        self,
        problem: Problem,
        seed: int,
        executor: Executor,
        workers: int,
        progress: Callable[[Progress], None],
        cancel: Cancel,
    ) -> None:
        # Once glibc has freed a block this large, it stops handing smaller ones back to the
        # system. Otherwise every temporary array is paged in anew, which costs a third of the time.
        np.empty(_LARGE_BLOCK_BYTES, np.uint8)
        self.problem = problem
        self.seed = seed
        self.workers = workers
        self.model_runs = 0
        self.failed_runs = self._request_done = 0
        self.latest: Result | None = None
        self._executor = executor
        self._progress = progress
        self._cancel = cancel
        self._prefix = ""
        self._presenters: list[Callable[[Any], Result]] = []
        self._counting = threading.Lock()
        self._stage, self._fraction = "Starting", 0.0
        self._stage_began = self._reported = self._request_began = time.monotonic()

    @contextmanager
    def working_on(self, problem: Problem, label: str) -> Iterator[None]:
        """Lets another method run inside this one. Its runs count; its partial results are not shown."""
        outer = self.problem, self._prefix
        self.problem, self._prefix = problem, f"{self._prefix}{label}: "
        try:
            yield
        finally:
            self.problem, self._prefix = outer

    @contextmanager
    def presenting(self, present: Callable[[Any], Result]) -> Iterator[None]:
        """Partial results from inside pass through `present`, which makes them part of a whole."""
        self._presenters.append(present)
        try:
            yield
        finally:
            self._presenters.pop()

    def apart(self, problem: Problem) -> "Context":
        """For a surrogate of the model. It counts its own runs, and its partial results are this one's."""

        def relay(event: Progress) -> None:
            if event.partial is not None:
                self.publish(event.partial)
            self._stage, self._fraction = self._prefix + event.stage, event.fraction
            self._progress(replace(event, stage=self._stage, partial=None))

        return Context(problem, self.seed, self._executor, self.workers, relay, self._cancel)

    def check(self) -> None:
        if self._cancel.is_set():
            raise Stopped

    def evaluate(self, inputs: Sequence[Floats], shortcut: Evaluation | None = None) -> Floats:
        """The outputs, not finite where a run has no value. Any thread may call this."""
        self.check()
        self._request_began, self._request_done = time.monotonic(), 0
        if self.problem.blocks:
            inputs, shortcut = self.problem.counted(inputs), None
        try:
            outputs = (shortcut or self.problem.model.evaluate)(inputs)
        except (Stopped, AnalysisError):
            self.model_runs += self._request_done
            raise
        failed = len(outputs) - int(np.count_nonzero(np.isfinite(outputs)))
        with self._counting:
            self.model_runs += len(outputs)
            self.failed_runs += failed
        return outputs

    def valid_outputs(self, inputs: Sequence[Floats], shortcut: Evaluation | None = None) -> Floats:
        """The outputs of the runs that have a value."""
        outputs = self.evaluate(inputs, shortcut)
        return outputs[np.isfinite(outputs)] if self.failed_runs else outputs

    def map(self, task: Callable[[Item], Output], items: Iterable[Item]) -> Iterator[Output]:
        """Runs tasks on the threads and yields in order, with few results waiting in memory."""
        if self.workers == 1:
            yield from map(task, items)
            return
        pending: deque[Future[Output]] = deque()
        for item in items:
            pending.append(self._executor.submit(task, item))
            if len(pending) > 2 * self.workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def begin(self, stage: str) -> None:
        """Names the stage that starts now, for the progress bar."""
        self._stage, self._fraction, self._stage_began = self._prefix + stage, 0.0, time.monotonic()
        self._report(None)

    def advance(self, fraction: float) -> None:
        """Says what share of the stage is done."""
        self._fraction = min(max(fraction, self._fraction), 1.0)
        if time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._report(None)

    def watch_runs(self, done: int, wanted: int, slots: int) -> None:
        """Called again and again while a simulator works through one request."""
        self._request_done = done
        self.check()
        now = time.monotonic()
        if min(now - self._reported, (now - self._request_began) / 5) > _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            runs = f"{done:,} of {wanted:,} runs" if slots else "waiting for workers"
            left = (now - self._request_began) * (wanted - done) / done if done else None
            self._progress(Progress(f"{self._stage}: {runs}", done / wanted, left))

    def publish(self, result: Result) -> None:
        """The best result so far: the window draws it, and Stop returns it."""
        if not self._prefix:
            for present in reversed(self._presenters):
                result = present(result)
            self.latest = result
            self._report(result)

    def _report(self, partial: Result | None) -> None:
        self._reported = time.monotonic()
        spent, done = self._reported - self._stage_began, self._fraction
        left = spent * (1 - done) / done if done > 0 and spent > 0.3 else None
        self._progress(Progress(self._stage, done, left, partial))


class Guide(Context):
    """For steering by another model of the same inputs. All else is the outer context's, its count included."""

    def __init__(self, outer: Context, problem: Problem) -> None:
        self.__dict__.update(_outer=outer, problem=problem)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._outer, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._outer, name, value)
