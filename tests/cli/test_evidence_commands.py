"""The report, replay, verification and the log, on the command line."""

import hashlib
import html
import json
import re
import unicodedata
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
    printed = re.sub("[ﬀ-ﬄ]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]), printed)
    assert [
        word
        for text in texts[2:]
        for word in text.split()
        if word not in printed and ":" not in word
    ] == []
    assert len({image.data for own in pages for image in own.images}) == page.count("<img ") >= 6


def test_a_replay_is_identical_and_shows_up_a_forged_result(command, project):
    assert command("replay p.tailvine").out.count(": identical.") == 2
    genuine = project.runs[1]
    forged = replace(genuine, result=replace(genuine.result, estimate=genuine.result.estimate / 2))
    save_project(replace(project, runs=[forged]), "forged.tailvine")
    found = json.loads(command("replay forged.tailvine --json", 1).out)["replays"]["<i>form"]
    assert [own["key"] for own in found["differences"]] == ["estimate"]
    assert "relative difference of 0.5" in found["summary"]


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


@pytest.mark.parametrize("mend_the_manifest", [False, True])
def test_an_altered_result_is_noticed_on_opening(command, project, mend_the_manifest):
    with zipfile.ZipFile("p.tailvine") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name, manifest = "runs/0001/run.json", json.loads(members["manifest.json"])
    members[name] = members[name].replace(b'"crossed"', b'"holds"')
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
