import csv
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from support.studies import known, study_data

from tailvine import Study, load_example, load_project, load_study
from tailvine.storage.study_file import study_text
from tailvine_resources.catalogue import EXAMPLES

STUDY = study_data("x1 + x2", 3, [known(2, 3, "joe", tau=-0.3)], ("<=", -3)) | {
    "analyses": [
        {"name": "search", "method": "worst_case", "quantile": 0.05, "budget": 200_000},
        {"name": "sampling", "method": "monte_carlo", "samples": 5000, "seed": 3},
    ]
}


@pytest.fixture
def tailvine(command, tmp_path):
    (tmp_path / "s.toml").write_text(study_text(STUDY))
    return command


def results(printed):
    return json.loads(printed.out, parse_constant=pytest.fail)["results"]


def test_run_prints_the_contracts_keys_and_show_repeats_them(tailvine):
    printed = tailvine("run s.toml --json --save p.tailvine --workers 2 --trust")
    found = results(printed)
    common = {"status", "estimate", "interval", "model_runs", "failed_runs", "warnings"}
    assert found["search"].keys() >= common | {"baseline", "pairs"}
    assert found["sampling"].keys() >= common | {"mean", "std"}
    assert "search: Step 1" in printed.err
    assert Study(STUDY | {"pairs": found["search"]["pairs"]}).vine.tau_matrix()[0, 1] > 0.5
    assert results(tailvine("show p.tailvine --json")) == found
    assert results(tailvine("run p.tailvine --json")) == found
    assert tailvine("show p.tailvine").out == tailvine("run s.toml").out


def test_analysis_and_seed_choose_what_runs(tailvine):
    own, other = (
        results(tailvine(f"run s.toml --analysis sampling --json {flag}"))
        for flag in ("", "--seed 4")
    )
    assert list(own) == ["sampling"]
    assert (own["sampling"]["seed"], other["sampling"]["seed"]) == (3, 4)
    assert own["sampling"]["mean"] != other["sampling"]["mean"]


def test_saving_again_keeps_earlier_runs_and_marks_them_when_out_of_date(tailvine, tmp_path):
    tailvine("run s.toml --analysis search --save p.tailvine")
    (tmp_path / "s.toml").write_text(study_text(STUDY | {"model": {"formula": "x1"}}))
    tailvine("run s.toml --analysis sampling --save p.tailvine")
    tailvine("run p.tailvine --analysis sampling --save p.tailvine")
    assert len(load_project("p.tailvine").runs) == 3
    assert {
        k: v["out_of_date"] for k, v in results(tailvine("show p.tailvine --json")).items()
    } == {"search": True, "sampling": False}
    assert "Out of date: the model changed" in tailvine("show p.tailvine").out


def test_a_failed_analysis_exits_1_with_strict_json(tailvine, tmp_path):
    (tmp_path / "s.toml").write_text(study_text(STUDY | {"model": {"formula": "log(-1 - x1^2)"}}))
    printed = tailvine("run s.toml --json", status=1)
    for result in results(printed).values():
        assert (result["status"], result["estimate"], result["interval"]) == ("failed", None, None)
    assert "The analysis 'search' failed. No run of the model had a value." in printed.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run missing.toml", "Cannot read missing.toml"),
        ("run .", "Name a file"),
        ("run s.toml --analysis serch", "Did you mean 'search'"),
        ("run s.toml --workers 0", "from 1 to 256"),
        ("run s.toml --save nowhere/p.tailvine", "Check the name and the folder"),
        ("run s.toml --save s.toml", "Save under another name"),
        ("show s.toml", "not a project"),
        ("sample s.toml -n nan -o x.csv", "whole number"),
        ("sample s.toml -n 5 -o s.toml", "Name a .csv"),
        ("examples floood", "Did you mean 'flood'"),
        ("examples flood -o s.toml", "exists and differs"),
    ],
)
def test_bad_input_exits_2_and_loses_nothing(tailvine, line, message):
    printed = tailvine(line, status=2)
    assert message in printed.err and not printed.out
    assert load_study("s.toml") == Study(STUDY)


@pytest.mark.parametrize("sampling", ["random", "latin_hypercube", "sobol"])
def test_sample_writes_the_librarys_numbers_in_full(tailvine, tmp_path, sampling):
    tailvine(f"sample s.toml -n 1e3 -o x.csv --sampling {sampling} --seed 2")
    header, *rows = csv.reader((tmp_path / "x.csv").read_text().splitlines())
    assert header == ["x1", "x2", "x3"]
    assert np.array_equal(
        np.array(rows, float), Study(STUDY).sample(1000, sampling=sampling, seed=2)
    )


def test_examples_are_listed_and_written(tailvine, tmp_path):
    assert [line.split()[0] for line in tailvine("examples").out.splitlines()] == list(EXAMPLES)
    tailvine("examples flood -o flood.toml")
    assert tailvine("examples flood").out == (tmp_path / "flood.toml").read_text()
    assert load_study("flood.toml") == load_example("flood")


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_stops_and_still_saves(tailvine, tmp_path):
    tailvine("examples portfolio-10 -o p.toml")
    with (tmp_path / "p.toml").open("a") as study:
        study.write("prune = false\n")
    command = [sys.executable, "-m", "tailvine", "run", "p.toml", "--json", "--save", "p.tailvine"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        next(line for line in process.stderr if "Step 2" in line)
        process.send_signal(signal.SIGINT)
        printed, complaints = process.communicate()
    assert process.returncode == 1 and "Traceback" not in complaints
    assert json.loads(printed)["results"]["greedy"]["status"] == "stopped"
    assert load_project("p.tailvine").runs[0].result.details["pairs"]


def test_an_interruption_while_the_engine_loads_shows_no_traceback():
    script = """
import sys

class Interrupting:
    def find_spec(self, name, *rest):
        if name == "numpy":
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupting())
from tailvine.cli.main import main
sys.exit(main(["examples"]))
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (1, "tailvine: Interrupted.\n")
