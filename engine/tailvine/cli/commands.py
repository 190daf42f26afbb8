"""The commands that run no analysis: `show`, `sample` and `examples`."""

import sys
from argparse import Namespace
from pathlib import Path

from tailvine.cli.printing import print_json, print_text
from tailvine.errors import InputError
from tailvine.joint.stated import caveats
from tailvine.storage.examples import example_text
from tailvine.storage.files import replacing
from tailvine.storage.opening import load_results, load_study
from tailvine.storage.project_file import SUFFIX
from tailvine.storage.table_export import WORKBOOK, write_csv, write_table
from tailvine.study.study import problem_of
from tailvine_resources.catalogue import EXAMPLES, example_heading


def show(arguments: Namespace) -> int:
    project = load_results(arguments.file)
    runs = project.reported_runs.values()
    if arguments.json:
        print_json(project, runs)
    elif not runs:
        print("The project holds no results yet.")
    else:
        for run in runs:
            print_text(project, run)
    return 0


def sample(arguments: Namespace) -> int:
    problem, output = problem_of(load_study(arguments.file)), Path(arguments.output)
    if output.suffix in (SUFFIX, ".toml") or (output.exists() and output.samefile(arguments.file)):
        raise InputError(
            f"The sample would take the place of a study at {output}. Name a .csv file."
        )
    for sentence in (
        *problem.assumptions,
        *caveats(problem.statements, problem.stated, problem.names),
    ):
        print(f"Warning: {sentence}", file=sys.stderr)
    blocks = problem.sample_blocks(arguments.n, arguments.sampling, arguments.seed)
    write = write_table if output.suffix.lower() == WORKBOOK else write_csv
    write(output, problem.names, (row for block in blocks for row in block.tolist()))
    return 0


def examples(arguments: Namespace) -> int:
    if arguments.name is None:
        if arguments.output:
            raise InputError(
                "Name the example to write, as in: tailvine examples flood -o flood.toml"
            )
        for name in EXAMPLES:
            print(f"{name:24}{example_heading(name)[0]}")
    elif arguments.output is None:
        print(example_text(arguments.name), end="")
    else:
        text, output = example_text(arguments.name).encode(), Path(arguments.output)
        if output.is_file() and output.read_bytes() != text:
            raise InputError(f"{output} exists and differs. Remove it, or name another file.")
        with replacing(output) as stream:
            stream.write(text)
    return 0
