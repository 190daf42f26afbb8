"""Prints runs as text or as JSON."""

import json
from collections.abc import Iterable

from tailvine.report.text import run_text
from tailvine.storage.project import Project, Run


def print_json(project: Project, runs: Iterable[Run]) -> None:
    results = {
        run.analysis: {**run.result.to_dict(), "out_of_date": bool(project.changes_since(run))}
        for run in runs
    }
    print(json.dumps({"results": results}, indent=2, allow_nan=False))


def print_text(project: Project, run: Run) -> None:
    print(run_text(run, project.changes_since(run)), end="\n\n", flush=True)
