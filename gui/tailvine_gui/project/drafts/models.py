"""Edits of a draft's model: its kind, its files, its tokens and its outputs."""

import hashlib
import json
import re
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from tailvine import InputError
from tailvine.models import formula_inputs
from tailvine.simulators import (
    USUAL_TOKEN,
    Description,
    Simulator,
    Variable,
    bytes_of,
    checked_files,
    checksum,
    described,
    functions_in,
    parameters,
    searchable,
    split_reference,
)
from tailvine.study import StudyModel, gathered, kind_of
from tailvine_gui.project.drafts.draft import Draft, put, unused_name

_STARTER = '''import math


def model({0}):
    """Called once for each run, with the inputs by name."""
    return {1}
'''
_LARGEST_SEARCHED = 5_000_000


def input_names(draft: Draft) -> list[str]:
    return [entry["name"] for entry in draft.get("inputs", ())]


def set_kind(draft: Draft, kind: str) -> None:
    """Only the output's name and unit carry over."""
    if kind == kind_of(draft["model"]):
        return
    labels = {key: draft["model"][key] for key in ("output", "unit") if key in draft["model"]}
    first = {"formula": "", "python": "model.py:model", "command": {}, "fmu": ""}[kind]
    draft["model"] = {kind: first, **labels}
    draft.pop("files", None)
    for analysis in draft.get("analyses", ()):
        analysis.pop("output", None)
    if kind == "python":
        names = input_names(draft) or ["x1", "x2"]
        draft["files"] = {"model.py": _STARTER.format(", ".join(names), " + ".join(names))}


def code_digest(draft: Mapping[str, Any]) -> str | None:
    """Of all that could run. None if nothing could."""
    code = {
        key: draft["model"][key] for key in ("python", "command", "fmu") if key in draft["model"]
    }
    if "command" in code:
        # Tokens only place numbers, and change when an input is renamed.
        code["command"] = {key: value for key, value in code["command"].items() if key != "tokens"}
    files = {name: checksum(entry) for name, entry in draft.get("files", {}).items()}
    return (
        hashlib.sha256(json.dumps([code, files], sort_keys=True).encode()).hexdigest()
        if code or files
        else None
    )


def add_file(draft: Draft, path: Path) -> None:
    """With what a Python file imports from beside it. It replaces a file of the same name."""
    found, model = gathered([path.name], path.parent, set()), draft["model"]
    if not found:
        raise InputError(f"{path} is not a file.")
    files, raw = draft.setdefault("files", {}), bytes_of(found[path.name])
    if "fmu" in model:
        described(raw)
        files.clear()
        model["fmu"] = path.name
    elif "python" in model and path.suffix == ".py":
        current = model["python"].rpartition(":")[0]
        is_starter = (
            "Called once for each run" in str(files.get(current, ""))
            and len(files) == 1
            and files[current].count("\n") == _STARTER.count("\n")
        )
        if (is_starter or current not in files) and (functions := functions_in(raw)):
            files.pop(current, None)
            model["python"] = f"{path.name}:{functions[-1]}"
    elif "command" in model and USUAL_TOKEN.search(searchable(raw)):
        set_template(draft, path.name, True)
    files.update(found)
    checked_files(files)


def new_file(draft: Draft, name: str) -> None:
    draft.setdefault("files", {}).setdefault(name, "")
    if "command" in draft["model"] and not draft["model"]["command"].get("templates"):
        set_template(draft, name, True)


def remove_file(draft: Draft, name: str) -> None:
    model = draft["model"]
    put(
        draft,
        "files",
        {other: entry for other, entry in draft["files"].items() if other != name} or None,
    )
    put(model, "files", [other for other in model.get("files", ()) if other != name])
    if "command" in model:
        set_template(draft, name, False)


def set_template(draft: Draft, name: str, is_template: bool) -> None:
    command = draft["model"]["command"]
    put(
        command,
        "templates",
        [other for other in command.get("templates", ()) if other != name] + [name] * is_template,
    )


def set_token(draft: Draft, name: str, key: str, text: str) -> None:
    command = draft["model"]["command"]
    tokens = command.get("tokens", [])
    if (entry := next((own for own in tokens if own.get("input") == name), None)) is None:
        tokens.append(entry := {"input": name})
    put(entry, key, "" if text == f"{{{{{name}}}}}" else text)
    put(command, "tokens", [own for own in tokens if len(own) > 1])


def follow_renaming(draft: Draft, old: str, new: str | None) -> None:
    """The templates and the FMU stay as they are, and now serve the new name. None is a removal."""
    model = draft["model"]
    if new and (namesake := fmu_variables(draft).get(old)) and not namesake.locked:
        model.setdefault("variables", {}).setdefault(old, old)
    if "command" in model:
        tokens = model["command"].get("tokens", [])
        own = [token for token in tokens if token.get("input") == old]
        moved = [{"token": f"{{{{{old}}}}}", **token, "input": new} for token in own or [{}] if new]
        put(model["command"], "tokens", [token for token in tokens if token not in own] + moved)
    if variable := model.get("variables", {}).pop(old, None):
        model["variables"] |= {new: variable} if new else {}


def typed_arguments(text: str) -> list[str]:
    """Quotes group words. A backslash is plain, as Windows paths need."""
    for closing in ("", '"', "'"):
        words = shlex.shlex(text + closing, posix=True)
        words.whitespace_split, words.escape, words.commenters = True, "", ""
        with suppress(ValueError):
            return list(words)
    return [text]


def arguments_text(arguments: Sequence[Any]) -> str:
    def shown(word: str) -> str:
        return (
            '"' + word.replace('"', '"\'"\'"') + '"' if re.search(r"""[\s"']|^$""", word) else word
        )

    return " ".join(shown(str(word)) for word in arguments)


def add_output(draft: Draft, name: str = "output") -> None:
    outputs = draft["model"].setdefault("outputs", [])
    outputs.append({"name": unused_name(name, (own["name"] for own in outputs))})


def remove_output(draft: Draft, index: int) -> None:
    """If the next becomes the main output, it brings its own unit and limit, and inherits none."""
    model = draft["model"]
    del model["outputs"][index]
    if index == 0 and model["outputs"] and "formula" not in model:
        model.pop("output", None)
        put(model, "unit", model["outputs"][0].pop("unit", None))
        put(draft, "limit", model["outputs"][0].pop("limit", None))
    put(model, "outputs", model["outputs"])


def rename_output(draft: Draft, index: int, name: str) -> None:
    output = draft["model"]["outputs"][index]
    for analysis in draft.get("analyses", ()):
        if analysis.get("output") == output["name"]:
            analysis["output"] = name
    output["name"] = name


def wanted_inputs(draft: Draft) -> list[str]:
    """The names that the model uses, and that are not yet inputs."""
    model, files, names = draft["model"], draft.get("files", {}), list[str]()
    with suppress(InputError, KeyError):
        if "formula" in model:
            names = formula_inputs(model["formula"])
        elif "python" in model:
            file, function = split_reference(model["python"])
            names = (parameters(bytes_of(files[file]), file, function) or ([], []))[1]
        elif "command" in model:
            command = model["command"]
            texts = [
                searchable(bytes_of(files[name]))[:_LARGEST_SEARCHED]
                for name in command.get("templates", ())
            ]
            found = USUAL_TOKEN.finditer(
                b" ".join([*texts, arguments_text(command.get("arguments", ())).encode()])
            )
            taken = {token.get("token") for token in command.get("tokens", ())}
            names = [
                f[1].decode(errors="replace")
                for f in found
                if f[0].decode(errors="replace") not in taken
            ]
    return [
        name
        for name in dict.fromkeys(names)
        if name.isidentifier() and name not in input_names(draft)
    ]


def simulator_to_try(draft: Draft) -> tuple[Simulator, bool]:
    """And whether its outputs are the draft's. A solver can be tried before it has any."""
    model = {key: value for key, value in draft["model"].items() if key != "surrogate"}
    whole = "command" not in model or bool(model.get("outputs"))
    model |= {} if whole else {"outputs": [{"name": "output"}]}
    simulator = StudyModel(model, draft.get("files", {}), input_names(draft)).simulator
    assert simulator is not None
    return simulator, whole


def input_name_for(draft: Draft, variable: str) -> str:
    stem = re.sub(r"\W+", "_", variable).strip("_")[:90]
    return unused_name(stem if stem.isidentifier() else f"x_{stem}", input_names(draft), "_")


def fmu_of(draft: Draft) -> Description | None:
    try:
        return described(bytes_of(draft["files"][draft["model"]["fmu"]]))
    except (InputError, KeyError):
        return None


def fmu_variables(draft: Draft) -> Mapping[str, Variable]:
    return unit.listed if (unit := fmu_of(draft)) else {}


def settable_variables(draft: Draft, part: str) -> list[Variable]:
    """Those with `part` in their name. Its whole name also finds an element far down an array."""
    if (unit := fmu_of(draft)) is None:
        return []
    found = {name: own for name, own in unit.listed.items() if part.casefold() in name.casefold()}
    if part and not found:
        with suppress(InputError):
            found[part] = unit.find(part, "variables")
    return [own for own in found.values() if not own.locked]


def fmu_time_hints(draft: Draft) -> dict[str, str]:
    """What holds for each time that the study leaves out."""
    if (unit := fmu_of(draft)) is None:
        return dict.fromkeys(("stop_time", "time_step"), "The FMU's own")
    return {
        "stop_time": f"{unit.start + 1:g}; the FMU states none"
        if unit.stop is None
        else f"{unit.stop:g}, the FMU's own",
        "time_step": "A thousandth of the run; the FMU states none"
        if unit.step is None
        else f"{unit.step:g}, the FMU's own",
    }
