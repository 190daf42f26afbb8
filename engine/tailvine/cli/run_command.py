"""The `run` command."""

import signal
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from tailvine.cli.printing import print_json, print_text
from tailvine.cli.progress import progress_display
from tailvine.errors import InputError
from tailvine.running import run
from tailvine.storage.files import check_writable
from tailvine.storage.opening import checked_study, open_as_project
from tailvine.storage.project import Project, Run
from tailvine.storage.project_file import load_project, save_project
from tailvine.study.simulating import check_trust, forecast
from tailvine.study.study import Study, find_analysis, problem_of


def run_analyses(arguments: Namespace) -> int:
    project = open_as_project(arguments.file)
    study = checked_study(project, arguments.file)
    wanted = dict.fromkeys(arguments.analysis or study.analyses or [None])
    names = [find_analysis(study, name).name for name in wanted]
    if arguments.forecast:
        for name in names:
            print(_forecast(study, name, arguments) or f"“{name}” does not run a costly model.")
        return 0
    for name in names:
        check_trust(problem_of(study, name), arguments.trust, "add --trust")
    if arguments.save:
        project = _project_to_extend(project, Path(arguments.save))
    runs: list[Run] = []
    with stop_on_interrupt() as cancel:
        try:
            for name in names:
                if sentence := _forecast(study, name, arguments):
                    print(sentence, file=sys.stderr)
                began = time.monotonic()
                with progress_display(name) as progress:
                    result = run(
                        study,
                        name,
                        progress,
                        cancel,
                        seed=arguments.seed,
                        workers=arguments.workers,
                        trust=arguments.trust,
                        scheduler=arguments.scheduler,
                    )
                seconds = round(time.monotonic() - began, 3)
                runs.append(Run(analysis=name, study=project.study, result=result, seconds=seconds))
                if result.status == "failed":
                    print(
                        f"tailvine: The analysis '{name}' failed. {result.summary}", file=sys.stderr
                    )
                try:
                    if arguments.save:
                        save_project(project.with_runs(*runs), arguments.save)
                finally:
                    if not arguments.json:
                        print_text(project, runs[-1])
                if cancel.is_set():
                    break
        finally:
            # Even if saving failed, the results are not lost.
            if arguments.json:
                print_json(project, runs)
    finished = len(runs) == len(names) and all(done.result.status == "ok" for done in runs)
    return 0 if finished else 1


def _forecast(study: Study, name: str, arguments: Namespace) -> str:
    return forecast(
        problem_of(study, name), find_analysis(study, name), arguments.workers, arguments.scheduler
    )[0]


def _project_to_extend(project: Project, target: Path) -> Project:
    """A project of the same problem keeps its runs. A file that is no project is never replaced."""
    check_writable(target)
    if not target.exists() or not target.stat().st_size:
        return project
    try:
        existing = load_project(target)
    except InputError as error:
        raise InputError(f"{error} Save under another name.") from None
    if _identity(existing.study) != _identity(project.study):
        return project
    brought = [run for run in project.runs if run not in existing.runs]
    # A study file brings no measurements, and must not cost the project its own.
    kept = project if project.measurements else existing
    return replace(
        kept,
        study=project.study,
        runs=(*existing.runs, *brought),
        layout=project.layout or existing.layout,
    )


def _identity(study: Mapping[str, Any]) -> tuple[Any, ...]:
    inputs = study.get("inputs")
    entries = inputs if isinstance(inputs, tuple) else ()
    return study.get("title"), [
        entry.get("name") for entry in entries if isinstance(entry, Mapping)
    ]


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Ctrl+C stops the analysis as the window's Stop does, keeping its result so far."""
    cancel = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield cancel
        return
    previous = {
        own: signal.signal(own, lambda *_: cancel.set()) for own in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield cancel
    finally:
        for own, handler in previous.items():
            signal.signal(own, handler)
