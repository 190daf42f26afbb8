import json

import pytest

from tailvine import Study, fit, load_project, load_study, read_table

QUICK = "--families gaussian,clayton --distributions normal,gumbel"


@pytest.fixture
def tailvine(command):
    command("examples d-vine -o model.toml")
    command("sample model.toml -n 150 -o t.xlsx")
    return command


def test_the_json_is_the_librarys_and_holds_valid_entries(tailvine):
    data = json.loads(tailvine(f"fit t.xlsx --json --correlations {QUICK}").out)
    found = fit(
        read_table("t.xlsx"), families=["gaussian", "clayton"], distributions=["normal", "gumbel"]
    )
    assert data == found.to_dict(correlations=True) and data["rows"] == 150
    assert Study({"format": 1, "inputs": data["inputs"], "pairs": data["pairs"]}) == found.study()


def test_its_study_can_be_sampled_or_given_a_model_and_run(tailvine):
    assert "Clayton" in tailvine(f"fit t.xlsx -o law.toml {QUICK}").out
    tailvine("sample law.toml -n 5 -o again.csv")
    tailvine(f"fit t.xlsx --study model.toml -o law.toml --tau-bounds {QUICK}")
    assert all("tau_bounds" in pair for pair in load_study("law.toml").to_dict()["pairs"])
    tailvine("run law.toml")


def test_a_project_keeps_the_data_through_runs_and_can_be_fitted_again(tailvine):
    tailvine(f"fit t.xlsx --study model.toml --save p.tailvine {QUICK}")
    tailvine("run model.toml --save p.tailvine")
    tailvine(
        "fit p.tailvine --family x3,x2=gaussian --distribution x1=kernel --pair x1,x3:x2 --save p.tailvine"
    )
    project = load_project("p.tailvine")
    assert project.measurements == read_table("t.xlsx") and len(project.runs) == 1
    families = {tuple(pair["between"]): pair["family"] for pair in project.study["pairs"]}
    assert families["x2", "x3"] == "gaussian" and project.study["pairs"][2]["given"] == ("x2",)
    assert project.study["inputs"][0]["distribution"] == "kernel"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("t.xlsx -o model.toml", "would be lost"),
        ("t.xlsx -o t.xlsx", "would be lost"),
        ("t.xlsx --columns x9", "no column 'x9'. Choose from x1, x2, x3. (--columns)"),
        ("t.xlsx --truncation many", "whole number"),
        ("t.xlsx --pair x1", "two columns"),
        ("none.csv", "Cannot read none.csv"),
    ],
)
def test_bad_input(tailvine, line, message):
    assert message in tailvine(f"fit {line}", 2).err
