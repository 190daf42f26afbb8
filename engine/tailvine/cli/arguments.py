"""The commands and their flags."""

import argparse
from collections.abc import Callable
from decimal import Decimal

from tailvine.analyses.registry import METHODS
from tailvine.cli import commands, evidence_commands
from tailvine.cli.fit_command import add_fit_arguments
from tailvine.cli.run_command import run_analyses
from tailvine.cli.runs_command import add_runs_arguments
from tailvine.errors import quoted
from tailvine.study.schema import MOST_SEED
from tailvine.study.simulating import MOST_WORKERS
from tailvine.version import __version__
from tailvine.vines.sampling import DEFAULT_SEED, MOST_POINTS, SAMPLINGS


def _whole(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            value = Decimal(text)
            if low <= value <= high and value == int(value):
                return int(value)
        except ArithmeticError:
            pass
        raise argparse.ArgumentTypeError(
            f"give a whole number from {low:,} to {high:,}, not {quoted(text)}"
        )

    return parse


def _methods_help() -> str:
    lines = ["methods and their options, for [[analyses]] in a study:"]
    for method in METHODS.values():
        lines.append(f"  {method.name}: {method.description}")
        lines += [
            f"    {key}: {field.description}" for key, field in method.options.model_fields.items()
        ]
    return "\n".join(lines)


def _add_place_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workers",
        type=_whole(1, MOST_WORKERS),
        metavar="N",
        help="threads, or a simulator's processes; the results do not depend on them",
    )
    parser.add_argument(
        "--trust", action="store_true", help="allow a study to run code; formulas do not need it"
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run a simulator on this Dask cluster"
    )


def _add_evidence_commands(add: Callable[..., argparse.ArgumentParser]) -> None:
    report = add("report", help="write a project's report", allow_abbrev=False)
    report.set_defaults(command=evidence_commands.report)
    report.add_argument("file", metavar="PROJECT.tailvine")
    report.add_argument("-o", "--output", required=True, metavar="OUT.pdf|OUT.html")

    replay = add("replay", help="run a project's analyses again, and compare", allow_abbrev=False)
    replay.set_defaults(command=evidence_commands.replay_project)
    replay.add_argument("file", metavar="PROJECT.tailvine")
    replay.add_argument(
        "--analysis", action="append", metavar="NAME", help="only this one; may be repeated"
    )
    replay.add_argument(
        "--fresh", action="store_true", help="run a simulator anew, and leave its store alone"
    )
    _add_place_arguments(replay)
    replay.add_argument("--json", action="store_true", help="print the comparisons as JSON")

    verify = add("verify", help="run the reference cases on this installation", allow_abbrev=False)
    verify.set_defaults(command=evidence_commands.verify_installation)
    verify.add_argument(
        "-o",
        "--output",
        metavar="OUT.html|OUT.json",
        help="the record; by default in the data folder",
    )
    verify.add_argument(
        "--only", action="append", metavar="WORD", help="only the cases with this in their title"
    )
    verify.add_argument("--json", action="store_true", help="print the record as JSON")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tailvine",
        description="Finds the dependence between a model's inputs that makes its output worst.",
        epilog="Start with: tailvine examples flood -o flood.toml, then: tailvine run flood.toml",
    )
    parser.add_argument("--version", action="version", version=f"tailvine {__version__}")
    group = parser.add_subparsers(required=True, metavar="COMMAND")

    run = group.add_parser(
        "run",
        help="run the analyses of a study or project",
        epilog=_methods_help(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    run.set_defaults(command=run_analyses)
    run.add_argument("file", metavar="FILE", help="a study (.toml) or a project (.tailvine)")
    run.add_argument(
        "--analysis", action="append", metavar="NAME", help="run only this one; may be repeated"
    )
    run.add_argument(
        "--seed", type=_whole(0, MOST_SEED), metavar="N", help="use this seed for every analysis"
    )
    _add_place_arguments(run)
    run.add_argument(
        "--forecast", action="store_true", help="print the expected runs and time, and run nothing"
    )
    run.add_argument("--json", action="store_true", help="print the results as JSON")
    run.add_argument("--save", metavar="PROJECT.tailvine", help="store the study and the results")

    show = group.add_parser(
        "show", help="print the results stored in a project", allow_abbrev=False
    )
    show.set_defaults(command=commands.show)
    show.add_argument("file", metavar="PROJECT.tailvine")
    show.add_argument("--json", action="store_true", help="print the results as JSON")

    sample = group.add_parser(
        "sample", help="draw inputs from the stated joint law", allow_abbrev=False
    )
    sample.set_defaults(command=commands.sample)
    sample.add_argument("file", metavar="FILE", help="a study or a project")
    sample.add_argument(
        "-n", required=True, type=_whole(1, MOST_POINTS), metavar="N", help="the number of points"
    )
    sample.add_argument("-o", "--output", required=True, metavar="OUT.csv")
    sample.add_argument("--sampling", choices=SAMPLINGS, default="random")
    sample.add_argument("--seed", type=_whole(0, MOST_SEED), default=DEFAULT_SEED, metavar="N")

    add_fit_arguments(
        group.add_parser("fit", help="fit marginals and a vine to a table", allow_abbrev=False)
    )

    add_runs_arguments(
        group.add_parser(
            "runs", help="list, export, import or fit a simulator's stored runs", allow_abbrev=False
        )
    )

    _add_evidence_commands(group.add_parser)

    examples = group.add_parser(
        "examples", help="list the examples, or write one out", allow_abbrev=False
    )
    examples.set_defaults(command=commands.examples)
    examples.add_argument("name", nargs="?", metavar="NAME")
    examples.add_argument(
        "-o", "--output", metavar="STUDY.toml", help="write to this file, not to standard output"
    )
    return parser
