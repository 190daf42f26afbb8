"""Edits of the inputs."""

import math
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

import numpy as np
from scipy import special

from tailvine import InputError
from tailvine.errors import quoted
from tailvine.marginals import (
    DISTRIBUTIONS,
    PARAMETRIC_DISTRIBUTIONS,
    Discrete,
    Distribution,
    Form,
    build_distribution,
)
from tailvine.models import scan
from tailvine.study import MEMBER, MOST_INPUTS, InputTable
from tailvine_gui.project.drafts.draft import Draft, Entry, put
from tailvine_gui.project.drafts.groups import move_inputs
from tailvine_gui.project.drafts.matrices import set_members
from tailvine_gui.project.drafts.models import follow_renaming
from tailvine_gui.typed_numbers import tidy, typed_parameter


def parameters_of(entry: Entry) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if key not in InputTable.model_fields}


def add_inputs(draft: Draft, names: Sequence[str]) -> None:
    """Their parameters stay blank: a default could pass for the engineer's own figure."""
    inputs = draft.setdefault("inputs", [])
    if len(inputs) + len(names) > MOST_INPUTS:
        raise InputError(f"A study may have at most {MOST_INPUTS} inputs.")
    inputs += [{"name": name, "distribution": "normal"} for name in names]


def remove_inputs(draft: Draft, names: Sequence[str]) -> None:
    draft["inputs"] = [entry for entry in draft["inputs"] if entry["name"] not in names]
    for entry in draft.get("correlations", ()):
        set_members(entry, [name for name in entry["inputs"] if name not in names])
    put(
        draft,
        "correlations",
        [entry for entry in draft.get("correlations", ()) if len(entry["inputs"]) > 1],
    )
    for block in draft.get("counts", ()):
        # Inputs are a block's first cells, so those after a removed one would move to other cells.
        listed = block.get("inputs", [])
        put(block, "inputs", list(takewhile(lambda name: name not in names, listed)))
    for name in names:
        follow_renaming(draft, name, None)
    move_inputs(draft, names, None)
    pairs = draft.get("pairs", [])
    put(draft, "pairs", [p for p in pairs if not {*p["between"], *p.get("given", ())} & set(names)])


def rename_input(draft: Draft, index: int, new: str) -> None:
    """The formula, the pairs, the groups and the analyses follow."""
    old, formula = draft["inputs"][index]["name"], draft["model"].get("formula", "")
    if new == old:
        return
    if not new.isidentifier():
        raise InputError(
            f"{quoted(new)} cannot name an input. Use letters, digits and _, and start with a letter."
        )
    if any(entry["name"] == new for entry in draft["inputs"]):
        raise InputError(f"Another input is named {quoted(new)}. Choose another name.")
    if re.search(rf"^\s*{re.escape(new)}\s*=(?!=)", formula, re.MULTILINE):
        raise InputError(f"The formula defines {quoted(new)}. Choose another name.")
    draft["inputs"][index]["name"] = new
    for token in reversed(list(scan(formula))):
        end = token.start + len(token.text)
        if (
            token.kind == "name"
            and token.text == old
            and not formula[end:].lstrip(" \t").startswith("(")
        ):
            formula = formula[: token.start] + new + formula[end:]
    if "formula" in draft["model"]:
        draft["model"]["formula"] = formula
    follow_renaming(draft, old, new)
    for entry in (
        *draft.get("pairs", ()),
        *draft.get("correlations", ()),
        *draft.get("counts", ()),
        *draft.get("groups", ()),
        *draft.get("analyses", ()),
    ):
        for key in entry.keys() & {"between", "given", "order", "inputs"}:
            entry[key] = [new if name == old else name for name in entry[key]]


def set_parameters(entry: Entry, values: dict[str, Any]) -> None:
    for key in parameters_of(entry):
        del entry[key]
    entry.update(values)


def read_parameters(text: str) -> dict[str, Any]:
    """From a table cell such as `mean = 30; std = 8`."""
    values = {}
    # Without its spaces, a list is one word.
    pieces = re.sub(r"\[[^=;]*\]", lambda found: "".join(found[0].split()), text).split("=")
    key = pieces[0].strip()
    for number, piece in enumerate(pieces[1:], start=2):
        value, following = piece, ""
        if number < len(pieces):
            value, _, following = piece.replace(";", " ").replace(", ", " ").strip().rpartition(" ")
        if not key.isidentifier() or key in InputTable.model_fields:
            break
        values[key], key = typed_parameter(value.strip(" ;")), following
    if key or len(values) != len(pieces) - 1 or None in values.values():
        raise InputError("Write parameters as name = value, as in: mean = 30; std = 8")
    return values


def set_truncation(entry: Entry, side: int, value: Any) -> None:
    bounds = list(entry.get("truncate", (-math.inf, math.inf)))
    bounds[side] = (-math.inf, math.inf)[side] if value is None else value
    put(entry, "truncate", None if bounds == [-math.inf, math.inf] else bounds)


def switch_form(entry: Entry, form: Form) -> str:
    """Converts the parameters. Returns a sentence if that changed the distribution."""
    before = _distribution(entry)
    if before is not None and before.lists:
        return ""
    if before is None:
        set_parameters(entry, {k: v for k, v in parameters_of(entry).items() if k in form})
        return ""
    if form == ("quantiles",):
        return _switch_to_quantiles(entry, before)
    values = _values_in(before, form)
    if not all(map(math.isfinite, values.values())):
        raise InputError(
            f"This distribution cannot be entered by {', '.join(form)}: they are not all defined."
        )
    set_parameters(entry, values)
    return _remark_if_changed(before, entry)


def _switch_to_quantiles(entry: Entry, before: Distribution) -> str:
    levels = [0.05, 0.25, 0.75, 0.95] if before.name == "beta" else [0.05, 0.5, 0.95]
    values = before.from_score(special.ndtri(levels)).tolist()
    set_parameters(
        entry, {"quantiles": [[p, tidy(x)] for p, x in zip(levels, values, strict=True)]}
    )
    return _remark_if_changed(before, entry)


def _remark_if_changed(before: Distribution, entry: Entry) -> str:
    after, scores = _distribution(entry), np.array([-2.0, 0.0, 2.0])
    if after and np.allclose(
        after.from_score(scores), before.from_score(scores), rtol=1e-6, atol=0
    ):
        return ""
    return "These parameters cannot describe the same distribution, so its shape changed. Undo brings it back."


def switch_distribution(entry: Entry, name: str) -> None:
    """Keeps stated quantiles, or else the mean and the std where the new family can have them."""
    if name == MEMBER:
        entry["distribution"] = name
        entry.pop("truncate", None)
        set_parameters(entry, {})
        return
    before, typed, family = _distribution(entry), parameters_of(entry), DISTRIBUTIONS[name]
    entry["distribution"] = name
    moments = {key: typed[key] for key in ("mean", "std", "cov") if key in typed}
    if before is not None and not moments and math.isfinite(before.std):
        moments = {"mean": tidy(before.mean), "std": tidy(before.std)}
    if "quantiles" in typed and name in PARAMETRIC_DISTRIBUTIONS:
        return
    if ("mean",) in family.forms and name not in PARAMETRIC_DISTRIBUTIONS:
        set_parameters(entry, {key: moments[key] for key in moments.keys() & {"mean"}})
    elif family.lists or issubclass(family, Discrete):
        set_parameters(entry, {})
    elif family.forms == (("value",),):
        set_parameters(entry, {"value": moments["mean"]} if "mean" in moments else {})
    else:
        set_parameters(
            entry, {key: value for key, value in moments.items() if key == "mean" or value}
        )


def _distribution(entry: Entry) -> Distribution | None:
    try:
        return build_distribution(entry["distribution"], parameters_of(entry))
    except InputError:
        return None


def _values_in(distribution: Distribution, form: Form) -> dict[str, float]:
    def value(key: str) -> float:
        if key == "cov":
            return distribution.std / abs(distribution.mean) if distribution.mean else math.inf
        return getattr(distribution, key)

    return {key: tidy(value(key)) for key in form}


def set_block_inputs(draft: Draft, index: int, names: Sequence[str]) -> None:
    """A name that is not yet an input becomes one."""
    known = {entry["name"]: entry for entry in draft.get("inputs", ())}
    for name in names:
        if not name.isidentifier():
            raise InputError(f"{quoted(name)} cannot name an input. Use letters, digits and _.")
    add_inputs(draft, [name for name in dict.fromkeys(names) if name not in known])
    for entry in draft["inputs"]:
        if entry["name"] in names:
            switch_distribution(entry, MEMBER)
    put(draft["counts"][index], "inputs", list(names))
