"""The `runs` command: the stored runs of a study's simulator. It runs no code."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from tailvine import wording
from tailvine.errors import InputError
from tailvine.storage.model_runs import ModelRuns
from tailvine.storage.opening import load_study, save_study
from tailvine.storage.tables.reading import read_table

_MOST_LISTED = 10


def add_runs_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(command=_runs)
    parser.add_argument("file", metavar="FILE", help="a study or a project")
    parser.add_argument(
        "--forget", choices=("failed", "imported", "all"), help="so that they are made again"
    )
    parser.add_argument(
        "--import",
        dest="table",
        metavar="TABLE",
        help="runs made elsewhere: a column for each input and output",
    )
    parser.add_argument(
        "--skip-hidden",
        action="store_true",
        help="leave out the rows, columns and sheets that an imported workbook hides",
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT.csv", help="write all runs to a CSV or xlsx file"
    )
    parser.add_argument(
        "--surrogate",
        metavar="STUDY.toml",
        help="write a study that uses a surrogate fitted to them",
    )
    parser.add_argument(
        "--of", default="", metavar="NAME", help="the output that the surrogate is of"
    )
    parser.add_argument("--log", type=int, metavar="N", help="print the log of this failed run")


def _runs(arguments: Namespace) -> int:
    runs = ModelRuns(study := load_study(arguments.file))
    for name, suffixes in (
        (arguments.output, (".csv", ".xlsx")),
        (arguments.surrogate, (".toml",)),
    ):
        if name and Path(name).suffix.lower() not in suffixes:
            raise InputError(f"{name} must end in {' or '.join(suffixes)}. Name another file.")
        own = [
            arguments.file,
            *(Path(arguments.file).parent / file for file in study.to_dict().get("files", ())),
        ]
        if name and any(Path(name).resolve() == Path(file).resolve() for file in own):
            raise InputError(
                f"This would take the place of {name}, which the study needs. Name another file."
            )
    if arguments.log is not None:
        print(runs.log(arguments.log) or f"Run {arguments.log} has no log.")
        return 0
    if arguments.skip_hidden and not arguments.table:
        raise InputError("--skip-hidden is for a workbook of runs. Name one with --import.")
    table = arguments.table and read_table(arguments.table, skip_hidden=arguments.skip_hidden)
    # Before anything can fail, since a note may say why a column is missing.
    for note in table.notes if table else ():
        print(f"Note: {note}", file=sys.stderr)
    if arguments.forget:
        print(f"Forgot {wording.counted(runs.forget(arguments.forget), 'run')}.")
    if table and runs.has_store:
        print(
            f"Imported {wording.counted(runs.add(table), 'new run')} of {len(table.values):,} rows."
        )
        print("Where a point was stored already, its stored value stays.", file=sys.stderr)
    if arguments.output:
        runs.export(arguments.output)
    if arguments.surrogate:
        study = runs.with_surrogate(arguments.of, None if runs.has_store else table)
        save_study(study, arguments.surrogate)
        fit = study.to_dict()["model"]["surrogate"]
        missed = wording.missed_share(fit["loo_error"])
        print(f"The surrogate misses {missed} of the variance of {fit['runs']:,} runs.")
    else:
        _describe(runs.count(), runs.failures())
    return 0


def _describe(count: int, failures: list[dict[str, Any]]) -> None:
    print(f"{wording.counted(count, 'stored run')}, of which {len(failures):,} failed.")
    for failure in failures[-_MOST_LISTED:]:
        print(f"Run {failure['number']}: {failure['reason']}")
        if failure["folder"]:
            print(f"  Its folder: {failure['folder']}")
