"""External solvers, FMUs, and the store of their runs."""

import json
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy import stats
from support.simulators import PYTHON, eventually, is_gone, lines, solver_data, trusted
from support.studies import DATA, by, reference_study, study_data, study_of

from tailvine import InputError, ModelRuns, Study, load_example, load_project, run, save_study
from tailvine.simulators.running.store import Store
from tailvine.study.study import simulator_in

FEW = {"method": "monte_carlo", "samples": 12}


def test_calculix_gives_the_formulas_deflection_and_its_form_result():
    solver, formula = load_example("truss-calculix"), reference_study("truss-gumbel")
    result = run(solver, "form", trust=True)
    assert result.details["beta"] == pytest.approx(by(formula, "form").details["beta"], abs=5e-4)
    runs = Store(simulator_in(solver)).runs()
    weights = [9.91829863e-8, 2.78501340e-7, 4.00676836e-7]
    assert runs.values[:, 0] == pytest.approx(runs.points @ [*weights, *weights[::-1]], rel=2e-6)


def test_a_crashing_solver_gives_a_range_and_keeps_its_folders(tmp_path, monkeypatch):
    (tmp_path / "dossier é à").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "dossier é à"))
    options = {"limit": ("<=", -1), "method": "monte_carlo", "samples": 40}
    study = Study(solver_data("if x1 > 1: sys.exit('diverged')\nprint(x1 + x2)", **options))
    result, expected = trusted(study), run(study_of("x1 + x2 + 0*sqrt(1 - x1)", 2, **options))
    assert result.details["failure_range"] == expected.details["failure_range"]
    failures = ModelRuns(study).failures()
    assert len(failures) == result.failed_runs == expected.failed_runs > 0
    assert "exit status 1: 'diverged'" in failures[0]["reason"]
    assert "diverged" in ModelRuns(study).log(failures[0]["number"])
    assert (
        float((failures[0]["folder"] / "deck").read_text().split()[0])
        == failures[0]["inputs"]["x1"]
    )
    assert not list((tmp_path / "dossier é à").iterdir())


def test_the_store_answers_only_for_the_same_content(tmp_path):
    calls = tmp_path / "calls"
    data = solver_data("print(x1 - x2)", calls, **FEW)
    first = trusted(data)
    assert trusted(data | {"title": "Another"}, workers=1) == first
    data["model"]["outputs"][0]["name"] = "renamed"
    trusted(data)
    assert len(lines(calls)) == 12
    swapped = trusted(solver_data("print(x1 - x2)", calls, "{{x2}} {{x1}}", **FEW))
    assert swapped.details["mean"] == pytest.approx(-first.details["mean"])
    data["model"]["command"]["arguments"].append("--fast")
    trusted(data)
    assert len(lines(calls)) == 36


def test_runs_that_another_program_finishes_meanwhile_are_not_made_again(tmp_path):
    calls, gate = tmp_path / "calls", tmp_path / "gate"
    # The first call waits until the other program has made all twelve runs.
    body = f"""
        import os
        if len(open({str(calls)!r}).readlines()) == 1:
            while not os.path.exists({str(gate)!r}): time.sleep(0.01)
        print(x1 - x2)
    """
    data = solver_data(body, calls, **FEW)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(trusted, data, workers=1)
        try:
            eventually(lambda: lines(calls))
            quick = trusted(data)
        finally:
            gate.touch()
        assert slow.result() == quick
    assert len(lines(calls)) == 12 + 1


def test_a_changed_program_outside_the_study_is_another_model(tmp_path):
    command = {"arguments": [*PYTHON, str(tmp_path / "s.py"), "{{x1}}"]}
    data = study_data("", 1, **FEW) | {"model": {"command": command, "outputs": [{"name": "y"}]}}
    for constant in (1, 2):
        (tmp_path / "s.py").write_text(f"print({constant})")
        assert trusted(data).details["mean"] == constant


@pytest.mark.parametrize("ending", ["time-out", "stop"])
def test_the_whole_process_tree_ends(ending, tmp_path):
    pids, stop = tmp_path / "pids", threading.Event()
    grandchild = (
        f"import os, time; open({str(pids)!r}, 'a').write(f'{{os.getpid()}}\\n'); time.sleep(600)"
    )
    child = (
        f"import subprocess as s; s.Popen({[*PYTHON, '-c', grandchild]!r}, start_new_session=True)"
    )
    body = f"import subprocess\nsubprocess.run({[*PYTHON, '-c', child]!r})\ntime.sleep(600)"
    data = solver_data(
        body, model={"timeout": 3} if ending == "time-out" else {}, method="monte_carlo", samples=2
    )
    result = trusted(
        data,
        cancel=stop,
        progress=lambda _: ending == "stop" and len(lines(pids)) == 2 and stop.set(),
    )
    assert result.status == ("stopped" if ending == "stop" else "failed")
    assert len(lines(pids)) == 2
    eventually(lambda: all(map(is_gone, lines(pids))), 10)


def test_after_a_kill_only_the_runs_in_flight_are_repeated(tmp_path):
    calls, options = (
        tmp_path / "calls",
        {"limit": (">=", 1), "method": "monte_carlo", "samples": 200},
    )
    save_study(Study(solver_data("print(repr(x1 + x2))", calls, **options)), tmp_path / "s.toml")
    command = [
        sys.executable,
        "-m",
        "tailvine",
        "run",
        tmp_path / "s.toml",
        "--trust",
        "--json",
        "--workers",
        "2",
    ]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as first:
        eventually(lambda: len(lines(calls)) >= 100)
        first.kill()
    assert len(lines(calls)) < 200
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)[
        "results"
    ]["a"]
    assert len(set(lines(calls))) == 200 and len(lines(calls)) <= 202
    assert printed == {**run(study_of("x1 + x2", 2, **options)).to_dict(), "out_of_date": False}


def test_form_allows_for_a_coarse_format_and_a_coarse_output():
    data = solver_data("print(f'{x1 + x2:.4f}')", limit=(">=", 4), method="sorm")
    data["model"]["command"]["tokens"] = [{"input": "x1", "format": "%.3f"}]
    assert trusted(data).estimate == pytest.approx(stats.norm.sf(4 / 2**0.5), rel=0.02)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"templates": ["dek"]}, "'dek' was not found"),
        ({"tokens": [{"input": "x1", "token": "@a"}]}, "another token"),
        ({"tokens": [{"input": "x1", "format": "%s"}]}, "not a number format"),
        ({"arguments": "solver deck"}, "list in square brackets"),
    ],
)
def test_a_mistake_in_a_command_is_named(change, words):
    data = solver_data("")
    data["model"]["command"] |= change
    with pytest.raises(InputError, match=words):
        Study(data)


def test_a_missing_program_fails_at_once_and_stores_nothing():
    data = solver_data("", **FEW)
    data["model"]["command"]["arguments"] = ["no-such-solver"]
    assert "'no-such-solver' was not found" in trusted(data).summary
    assert ModelRuns(Study(data)).count() == 0


_UNIT = """
from pythonfmu import Fmi2Causality as Causality, Fmi2Slave, Real


class Ramp(Fmi2Slave):
    def __init__(self, **keywords):
        super().__init__(**keywords)
        self.x1 = self.rate = self.level = 0.0
        self.register_variable(Real("x1", causality=Causality.input))
        self.register_variable(Real("rate", causality=Causality.input))
        self.register_variable(Real("level", causality=Causality.output))

    def do_step(self, time, step):
        self.level = self.x1 + self.rate * (time + step)
        return True
"""


def test_an_fmu_is_simulated_to_its_stop_time(tmp_path):
    (tmp_path / "ramp.py").write_text(_UNIT)
    subprocess.run(
        [sys.executable, "-m", "pythonfmu", "build", "-f", "ramp.py"], cwd=tmp_path, check=True
    )
    model = {"fmu": "Ramp.fmu", "variables": {"x2": "rate"}, "stop_time": 2, "time_step": 0.5}
    data = study_data("", 2, limit=(">=", 6), method="form") | {"model": model}
    assert trusted(Study(data, tmp_path)).details["beta"] == pytest.approx(6 / 5**0.5, abs=1e-5)
    with pytest.raises(InputError, match="Did you mean 'rate'"):
        Study(data | {"model": model | {"variables": {"x2": "rat"}}}, tmp_path)


def test_a_saved_project_and_store_of_this_format_still_answer():
    project = load_project(DATA / "format-3.tailvine")
    study = Study(project.study)
    folder = Store(simulator_in(study)).folder
    folder.mkdir(parents=True)
    shutil.copy(DATA / "runs-format-1.sqlite", folder / "runs.sqlite")
    assert project.study["files"]["table.bin"] == {"base64": "AAEC"}
    assert ModelRuns(study).count() == 20
    assert trusted(study).details["mean"] == pytest.approx(project.runs[0].result.details["mean"])
