"""Small studies, built as data."""

import json
import os
import tomllib
from pathlib import Path

import pytest

from tailvine import Study, load_example, run

DATA = Path(__file__).parent.parent / "data"
# Long searches run on one seed, to keep CI short. TAILVINE_SEEDS=3 runs them on three.
slow_seeds = pytest.mark.parametrize("seed", range(int(os.environ.get("TAILVINE_SEEDS", "1"))))


def normals(count):
    return [
        {"name": f"x{i}", "distribution": "normal", "mean": 0, "std": 1}
        for i in range(1, count + 1)
    ]


def study_data(formula, inputs, pairs=(), limit=None, **analysis):
    data = {
        "format": 1,
        "model": {"formula": formula},
        "inputs": normals(inputs) if isinstance(inputs, int) else inputs,
        "pairs": list(pairs),
        "analyses": [{"name": "a", **analysis}] if analysis else [],
    }
    return data | (
        {"limit": dict(zip(("failure", "threshold"), limit, strict=True))} if limit else {}
    )


def study_of(*arguments, **keywords):
    return Study(study_data(*arguments, **keywords))


def search(formula, inputs, pairs=(), limit=None, seed=None, **options):
    options = {"method": "worst_case", "quantile": 0.05, "families": ["gaussian"], **options}
    return run(study_of(formula, inputs, pairs, limit, **options), seed=seed)


def known(first, second, family="gaussian", **keys):
    return {"between": [f"x{first}", f"x{second}"], "family": family, **keys}


def bounded(first, second, low, high, **keys):
    return {"between": [f"x{first}", f"x{second}"], "tau_bounds": [low, high], **keys}


def with_analysis(example, **analysis):
    return Study(load_example(example).to_dict() | {"analyses": [{"name": "a", **analysis}]})


def reference_study(name):
    return Study(tomllib.loads((DATA / "studies" / f"{name}.toml").read_text("utf-8")))


def pair_names(result):
    return [set(pair["between"]) for pair in result.details["pairs"]]


def reliability_problems():
    return json.loads((DATA / "studies" / "reliability" / "probabilities.json").read_text("utf-8"))


def by(study, method, seed=None, **options):
    """The result of another analysis on a study."""
    return run(
        Study(study.to_dict() | {"analyses": [{"name": "a", "method": method, **options}]}),
        seed=seed,
    )
