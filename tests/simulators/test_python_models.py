"""Python models in worker processes."""

import pytest
from scipy import stats
from support.simulators import lines, python_study, trusted
from support.studies import bounded, by, study_data, study_of

from tailvine import (
    InputError,
    ModelRuns,
    Study,
    load_example,
    load_study,
    read_table,
    run,
    save_study,
)
from tailvine.analyses.registry import METHODS

SAMPLING = {"method": "monte_carlo", "samples": 400}


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_function_gives_the_formulas_result(vectorized):
    source = "def f(x2, x1, k=2):\n    print('chatter')\n    return x1 - k*x2"
    study = python_study(source, 3, (">=", 2), {"vectorized": vectorized}, **SAMPLING)
    result, expected = trusted(study), run(study_of("x1 - 2*x2", 3, limit=(">=", 2), **SAMPLING))
    assert (result.estimate, result.details) == (expected.estimate, expected.details)
    assert "The model is not given x3." in result.warnings


def test_nothing_runs_without_trust(tmp_path):
    study = python_study(f"open({str(tmp_path / 'ran')!r}, 'w')\ndef f(x1): return x1", **SAMPLING)
    with pytest.raises(InputError, match="runs code"):
        run(study)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("line", "model", "words"),
    [
        ("1/0", {}, "model.py, line 4, in '1/0': ZeroDivisionError"),
        ("1/0", {"vectorized": True}, "line 4"),
        ("ctypes.string_at(0)", {}, "SIGSEGV, at model.py, line 4"),
        ("time.sleep(600)", {"timeout": 1.5}, "time-out of 1.5 s, at model.py, line 4"),
    ],
)
def test_a_bad_run_costs_only_itself_and_shows_the_users_line(line, model, words):
    source = f"import ctypes, time, numpy\ndef f(x1):\n    if numpy.any(x1 > 2.2):\n        {line}\n    return x1"
    result = trusted(python_study(source, 1, ("<=", -1), model, **SAMPLING))
    expected = run(study_of("x1 + 0*sqrt(2.2 - x1)", 1, limit=("<=", -1), **SAMPLING))
    assert result.failed_runs == expected.failed_runs > 0
    assert (result.interval, result.details["failure_range"]) == (
        expected.interval,
        expected.details["failure_range"],
    )
    assert words in result.details["failed"][0]["reason"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("import no_such_module\ndef f(x1): return x1", "line 1, in 'import no_such_module'"),
        ("def f(x1): return y", "all failed"),
        ("def f(x1): return x1, x1", "2 values for 1 point"),
    ],
)
def test_a_model_that_cannot_work_fails_early(source, words):
    result = trusted(python_study(source, 1, method="monte_carlo"))
    assert result.status == "failed" and words in result.summary


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def f(x1):\n    return (", "line 2"),
        ("def g(x1): 1", "no function"),
        ("def f(x1, z): 1", "needs 'z'"),
    ],
)
def test_a_mistake_in_the_source_is_found_without_running_it(source, words):
    with pytest.raises(InputError, match=words):
        python_study(source)


def test_several_outputs_come_of_one_run(tmp_path):
    calls = tmp_path / "calls"
    source = f"def f(x1, x2):\n    open({str(calls)!r}, 'a').write('.\\n')\n    return dict(b=x1*x2, a=x1)"
    outputs = [
        {"name": "a"},
        {"name": "b", "unit": "mm", "limit": {"failure": ">=", "threshold": 1}},
    ]
    for name, formula, limit in (("a", "x1", ("<=", 0)), ("b", "x1*x2", (">=", 1))):
        study = python_study(source, 2, ("<=", 0), {"outputs": outputs}, output=name, **SAMPLING)
        assert trusted(study).details == run(study_of(formula, 2, limit=limit, **SAMPLING)).details
    assert len(lines(calls)) == 400


def test_a_named_line_of_a_formula_is_an_output_without_the_main_limit():
    study = study_of("load = x1 + x2\n5 - load", 2, limit=("<=", 0))
    result = by(study, "monte_carlo", output="load", quantiles=[0.9])
    assert result.summary.startswith("Output load. ")
    assert result.details["measure"] == "quantile"
    assert result.estimate == pytest.approx(2**0.5 * stats.norm.ppf(0.9), abs=0.01)


def test_the_files_beside_a_script_come_along_and_count_as_its_content(tmp_path):
    (tmp_path / "model.py").write_text(
        "from helper import K\ndef f(x1): return x1 + K + float(open('c.txt').read())"
    )
    (tmp_path / "c.txt").write_text("10")
    data = study_data("", 1, **SAMPLING) | {"model": {"python": "model.py:f"}}
    means = []
    for constant in (1, 2):
        (tmp_path / "helper.py").write_bytes(f"# é\r\nK = {constant}\r\n".encode())
        means.append(trusted(study := Study(data, tmp_path)).details["mean"])
    assert means[1] - means[0] == pytest.approx(1)
    (tmp_path / "elsewhere").mkdir()
    save_study(study, tmp_path / "elsewhere" / "s.toml")
    assert (
        load_study(tmp_path / "elsewhere" / "s.toml").to_dict()["files"] == study.to_dict()["files"]
    )


_OPTIONS = {
    "ladder": {"quantile": 0.95, "families": ["gaussian"]},
    "worst_case": {"quantile": 0.95, "families": ["gaussian"]},
    "bearable_tau": {"quantile": 0.95, "families": ["gaussian"]},
    "tau_sweep": {"quantile": 0.95, "between": ["x1", "x2"], "points": 3, "families": ["gaussian"]},
    "monte_carlo": {"samples": 2000},
}


@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name].runs_model])
def test_every_method_works_on_a_costly_model_that_rounds_its_output(method):
    pairs = [bounded(1, 2, 0, 0.5, families=["gaussian"])]
    data = study_data(
        "x1 + x2 + x2^2/20", 2, pairs, (">=", 2.8), method=method, **_OPTIONS.get(method, {})
    )
    source = "def f(x1, x2): return round(x1 + x2 + x2**2/20, 5)"
    result = trusted(data | {"model": {"python": "m.py:f"}, "files": {"m.py": source}})
    assert result.estimate == pytest.approx(run(Study(data)).estimate, rel=0.03)
    assert result.model_runs < 20_000
    assert ("surrogate" in result.details) == METHODS[method].explores or method == "comparison"


def test_runs_travel_to_another_machine_and_become_a_surrogate(tmp_path, monkeypatch):
    study = python_study("def f(x1, x2): return x1*x2 + x1", limit=(">=", 3), **SAMPLING)
    result = trusted(study)
    ModelRuns(study).export(tmp_path / "runs.csv")
    monkeypatch.setenv("TAILVINE_DATA", str(tmp_path / "other"))
    assert ModelRuns(study).add(read_table(tmp_path / "runs.csv")) == 400
    assert trusted(study, scheduler="not needed") == result
    quick = run(ModelRuns(study).with_surrogate())
    assert quick.details["std"] == pytest.approx(result.details["std"], rel=1e-6)
    assert any("surrogate fitted to 400 runs" in warning for warning in quick.warnings)


def test_the_dome_meets_the_papers_figures():
    dome = load_example("dome")
    form = [case["estimate"] for case in run(dome, "form", trust=True).details["cases"]]
    assert form == pytest.approx([8e-3, 2.5e-4, 2.53e-5], rel=0.12)
    moments = trusted(
        dome.to_dict()
        | {
            "pairs": [],
            "analyses": [{"name": "a", "method": "pce", "samples": 300, "max_degree": 3}],
        }
    )
    assert (moments.details["mean"], moments.details["std"]) == pytest.approx(
        (-7.19, 1.18), abs=0.015
    )
