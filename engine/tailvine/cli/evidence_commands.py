"""The commands for an auditor: `report`, `replay` and `verify`."""

import json
import sys
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from tailvine.cli.progress import progress_display
from tailvine.cli.run_command import stop_on_interrupt
from tailvine.errors import InputError, quoted, suggest
from tailvine.evidence.qualification import verify
from tailvine.evidence.replay import in_its_project, replay, runs_code
from tailvine.report.document import out_of_date_warnings
from tailvine.report.text import table_lines
from tailvine.report.writing import write_report
from tailvine.storage.files import check_writable
from tailvine.storage.opening import load_results


def report(arguments: Namespace) -> int:
    project, output = load_results(arguments.file), Path(arguments.output)
    if output.exists() and output.samefile(arguments.file):
        raise InputError(
            f"The report would take the place of the project at {output}. Name another file."
        )
    for warning in out_of_date_warnings(project):
        print(f"Warning: {warning} The report marks it so.", file=sys.stderr)
    write_report(project, output)
    return 0


def replay_project(arguments: Namespace) -> int:
    project = load_results(arguments.file)
    for name in arguments.analysis or ():
        if name not in project.reported_runs:
            raise InputError(
                f"There is no result {quoted(name)}. {suggest(name, project.reported_runs)}"
            )
    runs = [
        run for name, run in project.reported_runs.items() if name in (arguments.analysis or [name])
    ]
    if not runs:
        raise InputError("The project holds no results to replay. Run an analysis first.")
    if not arguments.trust and any(map(runs_code, runs)):
        raise InputError("This project runs code on your machine. If you trust it, add --trust.")
    options = {key: getattr(arguments, key) for key in ("workers", "trust", "scheduler", "fresh")}
    found = []
    with stop_on_interrupt() as cancel:
        for run in runs:
            with progress_display(run.analysis) as progress:
                found.append(own := replay(run, progress, cancel, **options))
            if not arguments.json:
                print(f"{own.analysis}: {own.verdict}. {in_its_project(own, project)}", flush=True)
    if arguments.json:
        replays = {
            own.analysis: asdict(own) | {"out_of_date": bool(project.changes_since(run))}
            for own, run in zip(found, runs, strict=True)
        }
        print(json.dumps({"replays": replays}, indent=2, allow_nan=False))
    verdicts = {own.verdict for own in found}
    return int("differs" in verdicts or "identical" not in verdicts or cancel.is_set())


def verify_installation(arguments: Namespace) -> int:
    if arguments.output:
        if Path(arguments.output).suffix.lower() not in (".html", ".json"):
            raise InputError(
                f"The record is an .html or a .json file, which {arguments.output} is not."
            )
        check_writable(arguments.output)
    with stop_on_interrupt() as cancel, progress_display("verify") as progress:
        record = verify(progress, cancel, only=arguments.only or ())
    print(
        json.dumps(record.to_dict(), indent=2)
        if arguments.json
        else "\n".join([*table_lines(record.table()), "", record.summary])
    )
    print(f"The record is in {record.save(arguments.output)}.", file=sys.stderr)
    return int(not record.passed or cancel.is_set())
