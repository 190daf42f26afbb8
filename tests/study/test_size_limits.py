"""A study beyond a limit of size gets that one error, and none that only follows from it."""

import re
from pathlib import Path

import numpy as np
import pytest
from support.studies import known, normals, study_data

from tailvine.analyses.registry import METHODS
from tailvine.study.review import Review

SOUND = study_data("x1 + x2", 3, [known(1, 2, "clayton", tau=0.3)], ("<=", 0), method="form")
SOUND["analyses"][0]["order"] = ["x2", "x1"]
MEMBER = {"name": "n", "distribution": "count"}
BLOCK = {"name": "block", "distribution": "multinomial", "total": 5, "cells": 3, "inputs": ["n"]}
KERNEL = {"name": "x3", "distribution": "kernel", "values": list(range(2001)), "bandwidth": 1}
GIVEN = known(1, 3, "clayton", tau=0.2) | {"given": ["x2"]}


def matrix(*numbers):
    names = [f"x{number}" for number in numbers]
    return {"inputs": names, "kind": "kendall", "matrix": (0.9 * np.eye(len(names)) + 0.1).tolist()}


CASES = {
    "inputs": ({"inputs": normals(201)}, "at most 200 entries, not 201. Remove"),
    "inputs that are no list": ({"inputs": {"name": "x1"}}, "must be a list"),
    "inputs in a block": ({"inputs": [*normals(200), MEMBER], "counts": [BLOCK]}, "not 201"),
    "pairs": ({"pairs": SOUND["pairs"] * 5001}, "at most 5,000"),
    "analyses": ({"analyses": SOUND["analyses"] * 201}, "at most 200"),
    "matrices": ({"correlations": [matrix(2, 3)] * 201, "pairs": [GIVEN]}, "at most 200"),
    "a matrix": (
        {"inputs": normals(102), "correlations": [matrix(*range(2, 103))], "pairs": [GIVEN]},
        "at most 100",
    ),
    "blocks": ({"inputs": [*normals(3), MEMBER], "counts": [BLOCK] * 201}, "at most 200"),
    "a total": (
        {"inputs": [*normals(3), MEMBER], "counts": [BLOCK | {"total": 100_001}]},
        "at most 100,000",
    ),
    "a kernel": (
        {"inputs": [*normals(2), KERNEL], "pairs": [{"between": ["x2", "x3"], "ordered": True}]},
        "2,000",
    ),
    "a formula": ({"model": {"formula": "x1" + " + x1" * 20_000}}, "at most 100,000"),
    "outputs": ({"model": {"formula": "x1", "outputs": [{"name": "y"}] * 201}}, "at most 200"),
}


@pytest.mark.parametrize(("change", "message"), CASES.values(), ids=CASES)
def test_one_error_names_the_limit(change, message):
    found = [str(mistake) for mistake in Review(SOUND | change).mistakes]
    assert len(found) == 1, found
    assert re.search(message, found[0])


def test_a_study_at_the_limit_is_sound():
    assert not Review(SOUND | {"inputs": normals(200)}).mistakes


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_the_manual_has_the_limit_of_each_counted_option(method):
    page = (Path(__file__).parents[2] / "docs" / "study-file.md").read_text("utf-8")
    rows = page[page.index("## Limits of size") :].splitlines()
    for key, schema in method.options.model_json_schema()["properties"].items():
        for part in (schema, *schema.get("anyOf", ())):
            most = part.get("maximum", part.get("le"))
            if part.get("type") == "integer" and most:
                written = (
                    f"{most:,}" if most < 1e9 else f"{most:.0e}".replace("+0", "").replace("+", "")
                )
                assert any(f"`{key}`" in row and written in row for row in rows), (key, most)
