import errno
import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from support.studies import DATA

from tailvine import InputError, Project, Study, load_project, run, save_project
from tailvine.numerics.frozen import thawed
from tailvine.report.text import run_text
from tailvine.results.result import Result
from tailvine.storage import archive
from tailvine.storage.project import Run

FORMAT_1 = DATA / "format-1.tailvine"


@pytest.fixture
def project():
    return load_project(FORMAT_1)


@pytest.fixture
def path(project, tmp_path):
    save_project(project, tmp_path / "p.tailvine")
    return tmp_path / "p.tailvine"


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as old:
        members = {member: old.read(member) for member in old.namelist()}
    members[name] = change(members[name])
    with zipfile.ZipFile(path, "w") as new:
        for member, raw in members.items():
            new.writestr(member, raw)


def test_a_file_of_format_2_opens_whole(tmp_path):
    project = load_project(DATA / "format-2.tailvine")
    table, fit = project.measurements, project.fit
    assert (table.source, table.columns[0].unit, table.values.shape) == (
        "survey.csv",
        "kN",
        (40, 3),
    )
    assert table.values[0].tolist() == [2.05, 2.383, 1.27] and np.isnan(table.values[30:, 2]).all()
    assert (fit.rows, fit.aic) == (30, pytest.approx(-21.3691055))
    assert fit.pairs[0]["parameters"] == [2.0985804] and len(fit.edges[0].candidates) == 6
    assert fit.study(Study(project.study)) == Study(project.study)
    assert project.runs[0].result.summary in run_text(project.runs[0])
    save_project(project, tmp_path / "again.tailvine")
    assert load_project(tmp_path / "again.tailvine") == project


def test_a_file_of_format_1_opens_whole(project):
    assert Study(project.study).marginals["Ks"].support == (15, np.inf)
    assert project.layout == {"nodes": {"Q": (-200.0, 10.0)}}
    assert [stored.analysis for stored in project.runs] == [
        "greedy",
        "grid",
        "monte_carlo",
        "sweep",
    ]
    greedy = project.runs[0]
    assert (greedy.result.seed, greedy.versions["tailvine"]) == (7, "0.1.0")
    assert greedy.result.details["pairs"][-1]["between"] == ("Q", "Hd")
    assert greedy.result.arrays["worst_curve"].shape == (161, 2)
    for stored in project.runs:
        assert stored.result.summary in run_text(stored) and not project.changes_since(stored)


def test_a_project_reads_back_equal_and_is_plain(project, path):
    fresh = replace(project.runs[2], result=run(Study(project.study), "monte_carlo"))
    save_project(project.with_runs(fresh), path)
    assert load_project(path) == project.with_runs(fresh)
    with zipfile.ZipFile(path) as stored:
        for name in stored.namelist():
            if name.endswith(".json"):
                json.loads(stored.read(name), parse_constant=pytest.fail)
            else:
                assert np.load(io.BytesIO(stored.read(name)), allow_pickle=False).dtype == float


def test_an_unfinished_study_is_kept_as_typed(path):
    draft = {"format": 1, "model": {"formula": "a +"}, "inputs": [{"name": "a", "mean": "1,x"}]}
    save_project(Project(draft), path)
    assert thawed(load_project(path).study) == draft


@pytest.mark.parametrize(
    ("change", "parts"),
    [
        (lambda s: s.update(title="Renamed"), []),
        (lambda s: s["inputs"][0].update(description="New words"), []),
        (lambda s: s["analyses"][1].update(seed=5), []),
        (lambda s: s["analyses"][0].update(quantile=0.01), ["analysis"]),
        (lambda s: s["inputs"][0].update(scale=1), ["inputs"]),
        (lambda s: s["pairs"].clear() or s["limit"].update(threshold=1), ["limit", "dependence"]),
        (lambda s: s["model"].update(formula="Q"), ["model"]),
    ],
)
def test_a_result_is_out_of_date_when_what_it_rests_on_changes(project, change, parts):
    study = thawed(project.study)
    change(study)
    assert Project(study).changes_since(project.runs[0]) == parts


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda p: p.write_bytes(p.read_bytes()[:-500]), "not a whole zip"),
        (lambda p: p.write_bytes(b""), "not a whole zip"),
        (
            lambda p: rewrite(
                p, "runs/0001/run.json", lambda raw: raw.replace(b'"ok"', b'"failed"')
            ),
            "does not match its checksum",
        ),
        (
            lambda p: rewrite(
                p, "manifest.json", lambda raw: raw.replace(b'"format": ', b'"format": 9')
            ),
            r"format 9\d.*newer Tailvine",
        ),
        (lambda p: rewrite(p, "manifest.json", lambda raw: b"[" * 100_000), "not plain JSON"),
        (
            lambda p: rewrite(p, "study.json", lambda raw: b" " * (archive.MOST_JSON_BYTES + 1)),
            "too large",
        ),
        (lambda p: os.truncate(p, archive.MOST_BYTES + 1), "too large"),
    ],
)
def test_a_bad_file_is_refused_and_left_untouched(path, damage, message):
    damage(path)
    before = path.stat()
    with pytest.raises(InputError, match=message):
        load_project(path)
    assert (path.stat().st_mtime_ns, path.stat().st_size) == (before.st_mtime_ns, before.st_size)


def test_an_array_of_objects_is_never_loaded(path):
    members, buffer = archive.read_archive(path), io.BytesIO()
    np.save(buffer, np.array([{}], dtype=object))
    archive.write_archive(path, members | {"runs/0001/candidates.npy": buffer.getvalue()})
    with pytest.raises(InputError, match="not an array of numbers"):
        load_project(path)


@settings(max_examples=300)
@given(st.floats(0, 1, exclude_max=True), st.integers(1, 255))
def test_a_changed_byte_is_noticed_or_harmless(tmp_path_factory, share, mask):
    raw = bytearray(FORMAT_1.read_bytes())
    raw[-1 - int(share**3 * len(raw))] ^= mask
    path = tmp_path_factory.getbasetemp() / "changed.tailvine"
    path.write_bytes(raw)
    try:
        assert load_project(path) == load_project(FORMAT_1)
    except InputError as error:
        assert "The file was not changed" in str(error)


@pytest.mark.parametrize(
    ("owner", "call"), [(zipfile.ZipFile, "writestr"), (os, "fsync"), (os, "replace")]
)
def test_a_full_disk_leaves_the_last_good_file(project, path, monkeypatch, owner, call):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(owner, call, full)
    with pytest.raises(InputError, match=r"No space left.*Free some space"):
        save_project(replace(project, runs=()), path)
    assert load_project(path) == project
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    "call",
    ["zipfile.ZipFile.writestr", "zipfile.ZipFile._write_end_record", "os.fsync", "os.replace"],
)
def test_a_kill_while_saving_leaves_the_last_good_file(project, path, call):
    script = f"""
import os, sys, zipfile, tailvine
project = tailvine.load_project(sys.argv[1])
{call} = lambda *_: os._exit(9)
tailvine.save_project(tailvine.Project(project.study), sys.argv[1])
"""
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == 9
    assert load_project(path) == project


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX matters")
def test_saving_keeps_links_and_permissions(project, path):
    path.chmod(0o640)
    (link := path.with_name("link.tailvine")).symlink_to(path)
    save_project(replace(project, runs=()), link)
    assert link.is_symlink() and load_project(path).runs == ()
    assert path.stat().st_mode & 0o777 == 0o640


def test_a_result_that_a_release_with_the_wrong_fmu_step_stored_is_out_of_date():
    study = {"format": 1, "model": {"fmu": "tank.fmu"}}
    runs = [
        Run(analysis="a", study=study, result=Result(summary=""), versions={"tailvine": version})
        for version in ("0.2.0", "0.2.1")
    ]
    assert [Project(study).changes_since(own) for own in runs] == [["stepping of FMUs"], []]
