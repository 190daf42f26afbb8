"""Turns a model's tables into a simulator, without running any of it."""

import re
from collections.abc import Sequence
from typing import Any

from tailvine.errors import InputError, quoted, suggest
from tailvine.simulators.files import Files, file_named, place_of
from tailvine.simulators.fmu_description import Description, described
from tailvine.simulators.python_source import inputs_taken, split_reference
from tailvine.simulators.simulator import Kind, Simulator
from tailvine.simulators.templates import USUAL_TOKEN, Filler, Token, format_parts, searchable
from tailvine.study.entries import positions
from tailvine.study.mistakes import validated
from tailvine.study.model_tables import READING_KEYS, CommandTable, ModelTable, OutputTable

Parts = tuple[list[str], dict[str, Any]]
# That release lengthened an FMU's own step beyond this many. Naming the step changes the digest, so
# that a surrogate fitted to such runs is refused.
_MOST_STEPS_OF_0_2_0 = 1000
_GO_WITH = {
    "regex": ("occurrence",),
    "csv": ("row",),
    "json": (),
    "anchor": ("line", "column", "occurrence"),
}


def simulator_of(
    kind: Kind,
    table: ModelTable,
    outputs: Sequence[OutputTable],
    files: Files,
    names: Sequence[str],
) -> Simulator:
    for name in table.files:
        file_named(files, name, "files")
    placed = {place_of(name, kind == "command"): entry for name, entry in files.items()}
    folded = {place.casefold() for place in placed}
    if len(folded) < len(files) or any(f.rpartition("/")[0] in folded for f in folded):
        raise InputError(
            "Two files would have the same name in a run's folder. Rename one.", "files"
        )
    build = {"python": _python, "command": _command, "fmu": _fmu}[kind]
    inputs, settings = build(table, outputs, files, names)
    if not inputs:
        raise InputError(_UNUSED[kind], kind)
    listed = tuple(output.name for output in outputs) or ("",)
    return Simulator(kind, tuple(inputs), listed, settings, placed, table.timeout)


_UNUSED = {
    "python": "The function takes none of the inputs. Name its arguments after them.",
    "command": "No input's token is in a template or an argument. Write {{name}} where a value goes.",
    "fmu": "No input is a variable of the FMU. Name the inputs after its variables, or assign them.",
}


def _python(
    table: ModelTable, outputs: Sequence[OutputTable], files: Files, names: Sequence[str]
) -> Parts:
    file, function = split_reference(table.python or "")
    inputs = inputs_taken(file_named(files, file, "python"), file, function, names)
    return sorted(inputs), {
        "file": place_of(file),
        "function": function,
        "vectorized": table.vectorized,
    }


def tokens_of(command: CommandTable, names: Sequence[str]) -> list[Token]:
    """An input that has none of its own has {{name}}."""
    tokens = [
        Token(own.input, own.token or f"{{{{{own.input}}}}}", own.format) for own in command.tokens
    ]
    for token in tokens:
        positions([token.input], names, "tokens")
        if token.format:
            format_parts(token.format)
    tokens += [
        Token(name, f"{{{{{name}}}}}") for name in names if all(t.input != name for t in tokens)
    ]
    texts = [token.token for token in tokens]
    if twice := next((text for text in texts if texts.count(text) > 1), None):
        raise InputError(f"The token {quoted(twice)} is given twice. Change one.", "tokens")
    return tokens


def _command(
    table: ModelTable, outputs: Sequence[OutputTable], files: Files, names: Sequence[str]
) -> Parts:
    command = validated(CommandTable, table.command)
    filler, used = Filler(tokens_of(command, names)), set[Token]()
    texts = {name: file_named(files, name, "templates") for name in command.templates}
    for name, text in (texts | {"The command": " ".join(command.arguments[1:]).encode()}).items():
        used |= (own := filler.tokens_in(text))
        for found in USUAL_TOKEN.finditer(searchable(text)):
            word = found[1].decode(errors="replace")
            if word.isidentifier() and all(found[0] not in token.token.encode() for token in own):
                mend = "It has another token." if word in names else suggest(word, names)
                raise InputError(
                    f"{name} has {{{{{word}}}}}, which is no input's token. {mend}", "templates"
                )
    # Only a token of the user's own making can be misspelt unnoticed.
    chosen = [
        own for own in command.tokens if own.token and not USUAL_TOKEN.fullmatch(own.token.encode())
    ]
    if idle := [own for own in chosen if all(token.input != own.input for token in used)]:
        raise InputError(
            f"The token of {quoted(idle[0].input)} is in no template. Correct it, or remove it.",
            "tokens",
        )
    if not outputs:
        raise InputError(
            "Say where the solver writes its output: add one to the outputs.", "outputs"
        )
    readings = [_reading(output) for output in outputs]
    places = {name: place_of(name, flat=True) for name in files}
    if stale := next((r["file"] for r in readings if r.get("file") in places.values()), None):
        raise InputError(
            f"{quoted(stale)} is an output and also one of the model's files. Remove the file.",
            "files",
        )
    own_program = command.arguments[0] in files
    arguments = [places.get(argument, argument) for argument in command.arguments]
    tokens = sorted(used, key=lambda token: token.token)
    return list(dict.fromkeys(token.input for token in tokens)), {
        "arguments": arguments,
        "own_program": own_program,
        "templates": [places[name] for name in command.templates],
        "tokens": tokens,
        "environment": command.environment,
        "exit_codes": command.exit_codes,
        "readings": readings,
    }


def _reading(output: OutputTable) -> dict[str, Any]:
    rule = {
        k: v
        for k, v in output.model_dump(by_alias=True).items()
        if k in READING_KEYS and v is not None
    }
    way = next((key for key in _GO_WITH if key in rule), "anchor")
    where = f"Output {quoted(output.name)}"
    for key in sorted(rule.keys() - {way, *_GO_WITH[way], "file", "decimal", "factor"}):
        raise InputError(
            f"{where}: {key} does not go with {way}. Remove one of the two.", "outputs"
        )
    lowest = 0 if "anchor" in rule else 1
    if 0 in (rule.get("column"), rule.get("row")) or (
        rule.get("line", 1) < lowest and ("anchor" in rule or not rule["line"])
    ):
        raise InputError(
            f"{where}: columns, rows and lines count from 1; the line of an anchor is 0.", "outputs"
        )
    if "file" in rule and place_of(rule["file"]) != rule["file"].replace("\\", "/").removeprefix(
        "./"
    ):
        raise InputError(f"{where}: file must lie within the run's folder.", "outputs")
    try:
        re.compile(rule.get("regex", ""))
    except (re.error, RecursionError, OverflowError) as error:
        raise InputError(f"{where}: regex is not valid: {error}.", "outputs") from None
    return rule | ({"file": place_of(rule["file"])} if "file" in rule else {})


def _fmu(
    table: ModelTable, outputs: Sequence[OutputTable], files: Files, names: Sequence[str]
) -> Parts:
    unit = described(file_named(files, table.fmu or "", "fmu"))
    variables, readings = _variables_set(unit, table, names), _variables_read(unit, outputs)
    times = unit.times(table.stop_time, table.time_step)
    inputs = sorted(variables, key=lambda name: variables[name])
    settings: dict[str, Any] = {
        "file": place_of(table.fmu or ""),
        "variables": [variables[name] for name in inputs],
        "readings": readings,
        "stop_time": table.stop_time,
        "time_step": table.time_step,
        "types": [unit.find(variables[name], "variables").type for name in inputs],
        "assumptions": [],
    }
    if table.stop_time is None and unit.stop is None:
        settings["assumptions"].append(
            f"The study and the FMU state no stop time, so its outputs are read at time {times.stop:g}."
        )
    if table.time_step is None and unit.is_co_simulation:
        if unit.step is None:
            settings["assumptions"].append(
                f"The study and the FMU state no time step, so {times.step:g} is used. "
                "Set a shorter time_step to see whether the figures change."
            )
        elif times.steps > _MOST_STEPS_OF_0_2_0:
            settings["time_step"] = times.step
    return inputs, settings


def _variables_set(unit: Description, table: ModelTable, names: Sequence[str]) -> dict[str, str]:
    positions(list(table.variables), names, "variables")
    namesakes = [name for name in names if name in unit.listed and not unit.listed[name].locked]
    variables, taken = {name: name for name in namesakes} | table.variables, dict[Any, str]()
    for name in sorted(variables.values()):
        own = unit.find(name, "variables")
        if own.locked:
            raise InputError(
                f"The FMU's variable {quoted(name)} cannot be set: {own.locked}. "
                "Choose an input, a parameter or a state with an exact start value.",
                "variables",
            )
        if other := taken.get(place := (own.carrier, own.reference, own.place)):
            raise InputError(
                f"Two inputs set {quoted(name)}. Change one."
                if other == name
                else f"{quoted(other)} and {quoted(name)} are the same variable of the FMU. Set only one.",
                "variables",
            )
        taken[place] = name
    return variables


def _variables_read(unit: Description, outputs: Sequence[OutputTable]) -> list[str]:
    readings = [output.variable or output.name for output in outputs]
    for name in readings:
        unit.find(name, "outputs")
    usual = [own for own in unit.listed.values() if own.causality == "output"]
    quantities = [own for own in usual if own.type not in ("Boolean", "Enumeration")] or usual
    if not readings and len(quantities) != 1:
        raise InputError(
            f"Add one of the FMU's variables to the outputs. {suggest('', (own.name for own in usual))}",
            "outputs",
        )
    return readings or [quantities[0].name]
