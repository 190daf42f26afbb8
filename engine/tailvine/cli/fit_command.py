"""The `fit` command and its flags."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from tailvine.cli.progress import progress_display
from tailvine.errors import InputError, quoted
from tailvine.measurements.applying import unused_columns
from tailvine.measurements.fit import Fit
from tailvine.measurements.fitting import Fitting
from tailvine.measurements.options import FitOptions
from tailvine.numerics.frozen import thawed
from tailvine.numerics.likelihood import Criterion
from tailvine.report.fit_tables import fit_text
from tailvine.storage.files import check_writable
from tailvine.storage.opening import checked_study, is_project_file, open_as_project
from tailvine.storage.project import Project
from tailvine.storage.project_file import SUFFIX, load_project, save_project
from tailvine.storage.study_file import write_study_data
from tailvine.storage.tables.options import Decimal, ReadOptions, Separator
from tailvine.storage.tables.reading import read_table
from tailvine.study.mistakes import validated
from tailvine.study.schema import FORMAT
from tailvine.study.study import Study
from tailvine.vines.fitting.trees import Structure


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _setting(text: str) -> tuple[str, str]:
    key, sign, value = text.partition("=")
    if not sign:
        raise ArgumentTypeError(f"write it as NAME=VALUE, not {quoted(text)}")
    return key.strip(), value.strip()


def _place(text: str) -> dict[str, Any]:
    """A,B:GIVEN,…=FAMILY:ROTATION, of which only the pair is needed."""
    (between, _, given), (family, _, rotation) = (
        s.partition(":") for s in text.partition("=")[::2]
    )
    if len(_names(between)) != 2:
        raise ArgumentTypeError(f"begin with two columns, as in A,B, not {quoted(text)}")
    entry = {
        "between": _names(between),
        "given": _names(given),
        "family": family,
        "rotation": rotation,
    }
    return {key: value for key, value in entry.items() if value}


_LIST: dict[str, Any] = {"type": _names, "metavar": "A,B,…"}
_SETTINGS: dict[str, Any] = {"type": _setting, "action": "append"}
_NUMBER, _SWITCH = {"metavar": "N"}, {"action": "store_const", "const": True}
# The flag of each option, where it is not the option's name, and how it is written.
_FLAGS: dict[type[BaseModel], dict[str, dict[str, Any]]] = {
    ReadOptions: {
        "sheet": {"metavar": "NAME"},
        "encoding": {"metavar": "NAME"},
        "separator": {"choices": get_args(Separator)},
        "decimal": {"choices": get_args(Decimal)},
        **dict.fromkeys(("header_row", "units_row", "first_row", "last_row"), _NUMBER),
        "transpose": _SWITCH,
        "skip_hidden": _SWITCH,
        "missing": {"action": "append", "metavar": "CODE"},
        "columns": _LIST,
        "names": _SETTINGS | {"flag": "name", "metavar": "OLD=NEW"},
        "units": _SETTINGS | {"flag": "unit", "metavar": "NAME=UNIT"},
    },
    FitOptions: {
        **dict.fromkeys(("distributions", "families", "order", "apart"), _LIST),
        **{
            key: {"choices": get_args(Criterion)} for key in ("distribution_criterion", "criterion")
        },
        "structure": {"choices": get_args(Structure)},
        "independence_level": {"metavar": "LEVEL"},
        "truncation": _NUMBER,
        "joint_refit": _SWITCH,
        "pairs": {"flag": "pair", "type": _place, "action": "append", "metavar": "A,B[:GIVEN,…]"},
        "chosen_pairs": {
            "flag": "family",
            "type": _place,
            "action": "append",
            "metavar": "A,B[:GIVEN,…]=FAMILY[:ROTATION]",
        },
        "chosen_distributions": _SETTINGS
        | {"flag": "distribution", "metavar": "NAME=DISTRIBUTION"},
    },
}


def add_fit_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(command=fit)
    parser.add_argument(
        "table", metavar="TABLE", help="a CSV, TSV or xlsx file, or a project with data"
    )
    parser.add_argument("--json", action="store_true", help="print the fit as JSON")
    parser.add_argument(
        "-o", "--output", metavar="STUDY.toml", help="write the inputs and pairs as a study"
    )
    parser.add_argument(
        "--study", metavar="FILE", help="take the model, limit and analyses from this one"
    )
    parser.add_argument(
        "--save", metavar="PROJECT.tailvine", help="store the study, the data and the fit"
    )
    parser.add_argument(
        "--correlations", action="store_true", help="also give correlations with intervals"
    )
    parser.add_argument(
        "--tau-bounds",
        action="store_true",
        help="bound each pair's tau by its interval, for a search",
    )
    for title, (table, flags) in zip(("reading the table", "fitting"), _FLAGS.items(), strict=True):
        group = parser.add_argument_group(title)
        for key, keywords in flags.items():
            own = {name: value for name, value in keywords.items() if name != "flag"}
            group.add_argument(
                _flag(key), dest=key, help=table.model_fields[key].description, **own
            )


def fit(arguments: Namespace) -> int:
    try:
        base, found = _fitted(arguments)
    except InputError as error:
        flag = _flag(error.key or "")
        raise InputError(f"{error} ({flag})" if flag else str(error)) from None
    study = found.applied(base.study, arguments.tau_bounds)
    for sentence in unused_columns(base.study, found.measurements.names):
        print(f"Warning: {sentence}", file=sys.stderr)
    if arguments.json:
        data = found.to_dict(correlations=arguments.correlations)
        data["pairs"] = found.tau_bounds() if arguments.tau_bounds else found.pairs
        print(json.dumps(data, indent=2, allow_nan=False))
        for warning in found.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
    else:
        print(fit_text(found, arguments.correlations or arguments.tau_bounds))
    if arguments.save:
        project = replace(base, study=study, measurements=found.measurements, fit=found)
        save_project(project, arguments.save)
    if arguments.output:
        write_study_data(Study(study).to_dict(), arguments.output)
    return 0


def _flag(key: str) -> str:
    keywords = next((flags[key] for flags in _FLAGS.values() if key in flags), None)
    return "" if keywords is None else "--" + keywords.get("flag", key).replace("_", "-")


def _given(arguments: Namespace, table: type[BaseModel]) -> dict[str, Any]:
    return {
        key: dict(value) if keywords.get("type") is _setting else value
        for key, keywords in _FLAGS[table].items()
        if (value := getattr(arguments, key)) is not None
    }


def _fitted(arguments: Namespace) -> tuple[Project, Fit]:
    base, given = Project({"format": FORMAT}), _given(arguments, FitOptions)
    if Path(arguments.table).suffix.lower() == SUFFIX:
        for key in _given(arguments, ReadOptions):
            raise InputError("A project's measurements are already read. Leave this flag out.", key)
        base = load_project(arguments.table)
        if (table := base.measurements) is None:
            raise InputError(f"{arguments.table} holds no measurements. Name a table.")
        given = (base.fit.options.model_dump() if base.fit else {}) | given
    else:
        table = read_table(arguments.table, **_given(arguments, ReadOptions))
    if arguments.study:
        base = open_as_project(arguments.study)
        _require_tables(base, arguments.study)
    _check_targets(arguments, base)
    with progress_display("fit") as progress:
        fitting = Fitting(
            table, validated(FitOptions, given), None, lambda event, _: progress(event)
        )
        return base, fitting.run()


def _require_tables(project: Project, path: str) -> None:
    """The study may lack what the fit brings, but its entries must be there to merge with."""
    data = thawed(project.study)
    for section, keys in (
        ("inputs", {"name"}),
        ("pairs", {"between"}),
        ("correlations", {"inputs", "matrix"}),
    ):
        entries = data.get(section, [])
        if not isinstance(entries, list) or not all(
            isinstance(e, dict) and keys <= e.keys() for e in entries
        ):
            checked_study(project, path)


def _check_targets(arguments: Namespace, base: Project) -> None:
    """An earlier fit may be replaced, but not a table, a model that someone wrote, or results."""
    for name, is_project in ((arguments.output, False), (arguments.save, True)):
        if name is None:
            continue
        check_writable(name)
        if not Path(name).exists() or not Path(name).stat().st_size:
            continue
        with suppress(InputError):
            old = open_as_project(name)
            if (
                is_project_file(name) == is_project
                and old.study.get("model") in (None, base.study.get("model"))
                and all(run in base.runs for run in old.runs)
            ):
                continue
        raise InputError(
            f"{name} exists, and what it holds would be lost. Name another file. To put the fit "
            "into a study or project, give that as --study too."
        )
