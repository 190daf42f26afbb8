"""The report, replay, verification and the log, on the command line."""

import hashlib
import html
import json
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pypdf
import pytest
from support.simulators import python_study, trusted
from support.studies import bounded, study_data

from tailvine import Project, Run, Study, load_project, replay, run, save_project, verify
from tailvine.evidence import cases, qualification
from tailvine.storage.checksums import study_checksum


@pytest.fixture
def project(command):
    data = study_data("x1 + x2", 2, [bounded(1, 2, 0, 0.5)], ("<=", -3))
    data["title"] = "<b>Bracket</b> & <img src='x'>"
    data["analyses"] = [
        {
            "name": "ladder",
            "method": "ladder",
            "quantile": 0.05,
            "families": ["gaussian"],
            "budget": 400_000,
        },
        {"name": "<i>form", "method": "form"},
    ]
    runs = [
        Run(analysis=name, study=data, result=run(Study(data), name, seed=3))
        for name in ("ladder", "<i>form")
    ]
    data["analyses"][1]["order"] = ["x2"]
    save_project(Project(data, runs), "p.tailvine")
    return load_project("p.tailvine")


def test_the_report_has_every_finding_and_the_pdf_loses_none_of_the_page(command, project):
    command("report p.tailvine -o r.html")
    command("report p.tailvine -o r.pdf")
    page = Path("r.html").read_text("utf-8")
    assert "<b>Bracket" not in page and "<i>form" not in page
    assert all(source.startswith("data:image/png") for source in re.findall(r'src="([^"]*)', page))
    texts = [html.unescape(text) for text in re.findall(r">([^<]+)<", page.partition("<body>")[2])]
    ladder = project.runs[0].result
    assert {ladder.summary, *ladder.warnings, study_checksum(project.study)} <= set(texts)
    assert any(text.startswith("Out of date") for text in texts)

    pages = pypdf.PdfReader("r.pdf").pages
    printed = "".join("".join(own.extract_text() for own in pages).split())
    assert [
        word
        for text in texts[2:]
        for word in text.split()
        if word not in printed and ":" not in word
    ] == []
    assert len({image.data for own in pages for image in own.images}) == page.count("<img ") >= 6


def test_a_replay_is_identical_and_shows_up_a_forged_result(command, project):
    ladder, form = command("replay p.tailvine").out.splitlines()
    assert ladder.startswith("ladder: identical. Every stored figure")
    assert form.startswith("<i>form: identical. Out of date: the analysis changed")
    genuine = project.runs[1]
    forged = replace(genuine, result=replace(genuine.result, estimate=genuine.result.estimate / 2))
    save_project(replace(project, runs=[forged]), "forged.tailvine")
    found = json.loads(command("replay forged.tailvine --json", 1).out)["replays"]["<i>form"]
    assert [own["key"] for own in found["differences"]] == ["estimate"]
    assert "2 times as much" in found["summary"] and found["out_of_date"]


def test_a_replay_gives_a_small_change_as_a_relative_difference(project):
    genuine = project.runs[1]
    result = replace(genuine.result, estimate=genuine.result.estimate * 0.99)
    assert "a relative difference of 0.01" in replay(replace(genuine, result=result)).summary


def test_a_replay_tells_rounding_from_a_real_difference(project):
    genuine = project.runs[1]
    name, values = next(iter(genuine.result.arrays.items()))
    rounded = values * (1 + 1e-14)

    def summary(points):
        result = replace(genuine.result, arrays={name: points})
        return replay(replace(genuine, result=result)).summary

    assert f"ninth digit only are in: the plot {name}." in summary(rounded)
    rounded.flat[0] = float("nan")
    assert f"Differences are in: the plot {name}." in summary(rounded)


@pytest.mark.parametrize(
    ("mend_the_manifest", "key"), [(False, b"checksum"), (True, b"checksum"), (True, b"struck")]
)
def test_an_altered_result_is_noticed_on_opening(command, project, mend_the_manifest, key):
    with zipfile.ZipFile("p.tailvine") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name, manifest = "runs/0001/run.json", json.loads(members["manifest.json"])
    members[name] = members[name].replace(b'"crossed"', b'"holds"').replace(b"checksum", key)
    if mend_the_manifest:
        manifest["sha256"][name] = hashlib.sha256(members[name]).hexdigest()
    with zipfile.ZipFile("p.tailvine", "w") as archive:
        for own, raw in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(own, raw)
    assert "was altered" in command("show p.tailvine", 2).err


def test_a_replay_runs_no_code_without_trust(command):
    study = python_study("def f(x1): return x1", method="monte_carlo", samples=5)
    save_project(
        Project({"format": 1}, [Run(analysis="a", study=study.to_dict(), result=trusted(study))]),
        "p.tailvine",
    )
    assert "--trust" in command("replay p.tailvine", 2).err
    command("replay p.tailvine --trust")


def test_a_replay_tells_that_it_used_stored_runs_and_a_fresh_one_checks_the_simulator(
    command, tmp_path
):
    (offset := tmp_path / "offset").write_text("1")
    source = f"def f(x1): return x1 + float(open({str(offset)!r}).read())"
    study = python_study(source, limit=("<=", 0), method="monte_carlo", samples=40)
    stored = Run(analysis="a", study=study.to_dict(), result=trusted(study))
    save_project(Project(stored.study, [stored]), "p.tailvine")
    same = replay(stored, trust=True, fresh=True)
    assert (same.verdict, same.simulator_runs) == ("identical", 40)
    offset.write_text("-1")
    assert "made 40 runs anew" in command("replay p.tailvine --trust --fresh", 1).out
    from_store = replay(stored, trust=True)
    assert (from_store.verdict, from_store.simulator_runs) == ("identical", 0)
    assert "The simulator was not run" in from_store.summary


def test_the_replay_of_a_failed_analysis_claims_no_figure():
    data = study_data("sqrt(-1 - x1^2)", 1, limit=("<=", 0), method="form")
    again = replay(Run(analysis="a", study=data, result=run(Study(data))))
    assert again.verdict == "identical" and "failed again" in again.summary


def test_the_manual_s_recipe_gives_the_study_s_checksum(tmp_path):
    data = study_data("x1", 1) | {"title": "Pont \u00e0 haubans"}
    data["inputs"][0]["truncate"] = [0, float("inf")]
    save_project(Project(data), tmp_path / "p.tailvine")
    with zipfile.ZipFile(tmp_path / "p.tailvine") as archive:
        stored = {"files": {}} | json.loads(archive.read("study.json"))
    text = json.dumps(stored, sort_keys=True, separators=(",", ":")).replace('"inf"', "Infinity")
    assert hashlib.sha256(text.encode()).hexdigest() == study_checksum(data)


def test_a_report_does_not_replace_its_project(command, project):
    save_project(project, "odd.pdf")
    assert "place of the project" in command("report odd.pdf -o odd.pdf", 2).err
    assert load_project("odd.pdf") == project


def test_only_matches_the_start_of_a_word_in_any_case(monkeypatch):
    titles = ("truss, FORM", "four uniforms")
    monkeypatch.setattr(qualification, "CASES", [cases.CASES[0]._replace(title=t) for t in titles])
    assert [check["case"] for check in verify(only=["form"]).checks] == ["truss, FORM"]


def test_verification_records_each_figure_and_fails_on_a_wrong_one(command, monkeypatch):
    assert "no qualification" in command("verify --only exponentials-gaussian -o q.html").out
    assert "1.2955" in Path("q.html").read_text("utf-8")
    first = cases.CASES[0]
    wrong = first._replace(checks=[first.checks[0]._replace(expected=4.4821)])
    monkeypatch.setattr(qualification, "CASES", (wrong,))
    assert not verify().passed
    assert "FAIL" in command("verify", 1).out


def test_an_unexpected_error_goes_to_the_log_without_a_traceback(command, monkeypatch, data_folder):
    monkeypatch.setattr("tailvine.cli.commands.example_heading", lambda name: 1 / 0)
    assert "Traceback" not in command("examples", 1).err
    assert "ZeroDivisionError" in (data_folder / "tailvine.log").read_text("utf-8")


def test_report_show_and_replay_take_the_newest_run_that_matches_the_study(command):
    def with_mean(mean):
        data = study_data("x1 + x2", 2, limit=("<=", 85))
        data["inputs"][0]["mean"] = mean
        return data | {"analyses": [{"name": "form", "method": "form"}]}

    runs = [
        Run(analysis="form", study=data, result=run(Study(data)))
        for data in map(with_mean, (100, 90))
    ]
    save_project(Project(with_mean(100), runs), "p.tailvine")
    assert "Warning" not in command("report p.tailvine -o r.html").err
    page = html.unescape(Path("r.html").read_text("utf-8"))
    assert runs[0].result.summary in page and runs[1].result.summary not in page
    assert runs[0].result.summary in command("show p.tailvine").out
    assert "Out of date" not in command("replay p.tailvine").out

    save_project(Project(with_mean(95), runs), "p.tailvine")
    assert "No run of 'form' matches the study" in command("report p.tailvine -o r.html").err
    assert runs[1].result.summary in html.unescape(Path("r.html").read_text("utf-8"))
