"""What Windows does differently, imitated. packaging/windows_cases.py meets the same under Wine."""

import ctypes
import errno
import os
import random
import re
import shutil
import sqlite3
import struct
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given, strategies as st
from support.simulators import python_study, solver_data, trusted
from support.studies import DATA

from tailvine import InputError, ModelRuns, Study, load_project, save_project
from tailvine.simulators.calls.call import Setup, Unusable
from tailvine.simulators.calls.command_call import CommandCall
from tailvine.simulators.files import entry_of
from tailvine.simulators.readings import decoded, read_value
from tailvine.simulators.running.store import Store
from tailvine.study.study import simulator_in

FEW = {"method": "monte_carlo", "samples": 4}


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr("tailvine.simulators.launching.WINDOWS", True)
    monkeypatch.setenv("SYSTEMROOT", "C:\\Windows")


def program(path, prints):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\necho {prints}\n")
    path.chmod(0o755)


def command(*arguments, **environment):
    data = solver_data("")
    data["model"]["command"] |= {"arguments": list(map(str, arguments)), "environment": environment}
    return simulator_in(Study(data))


def value_of(simulator, tmp_path):
    """One run in this process, where the imitations reach it."""
    simulator.write_files(tmp_path / "home")
    setup, values = Setup(simulator.inputs, simulator.outputs, tmp_path / "home"), np.zeros((1, 1))
    CommandCall(setup, simulator.settings)(np.array([[-1.5, 2e30]]), values, tmp_path / "run")
    return values[0, 0]


def test_the_current_folder_chooses_neither_the_program_nor_the_store(
    windows, tmp_path, monkeypatch
):
    program(tmp_path / "bin/solver.exe", 1)
    program(tmp_path / "here/solver.exe", 2)
    simulator = command("solver", Path=f'.;;"{tmp_path / "bin"}"')
    key = simulator.store_key()
    monkeypatch.chdir(tmp_path / "here")
    assert simulator.store_key() == key
    assert value_of(simulator, tmp_path) == 1
    program(tmp_path / "bin/solver.exe", 3)
    assert simulator.store_key() != key


@pytest.mark.parametrize("name", ["solver", "solver_2.21"])
def test_a_path_without_exe_is_found_and_watched(name, windows, tmp_path):
    program(tmp_path / name, 1)
    program(tmp_path / f"{name}.exe", 2)
    simulator = command(tmp_path / name)
    key = simulator.store_key()
    assert value_of(simulator, tmp_path) == 2
    program(tmp_path / f"{name}.exe", 3)
    assert simulator.store_key() != key


def test_a_program_in_the_current_folder_alone_is_refused_with_the_mend(
    windows, tmp_path, monkeypatch
):
    program(tmp_path / "run.bat", 1)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(Unusable, match=r"'run' was not found.*beside the study.*\.bat"):
        value_of(command("run"), tmp_path)


def through_cmd(line, environment):
    """The words that cmd.exe would hand to a batch file, and that to a program with %*."""
    text = re.fullmatch(r'".+\\cmd\.exe" /d /v:off /s /c "(.*)"', line)[1]
    text = re.sub(r"%(\w+)%", lambda found: environment.get(found[1], found[0]), text)
    assert text.count('"') % 2 == 0
    assert not re.search(r"[&|<>^(),;=]", re.sub(r'"[^"]*"', "", text))
    words = re.findall(r'(?:"[^"]*"|[^\s"])+', text)
    return [
        re.sub(r'(\\*)\1("")|(\\*)\3$', r"\1\2\3", word[1:-1]).replace('""', '"')
        if word[0] == '"'
        else word
        for word in words
    ]


@pytest.mark.parametrize("name", ["run.bat", "R&D 100%/run.CMD"])
def test_a_batch_file_gets_its_arguments_as_text(name, windows, tmp_path, monkeypatch):
    words = ["a&b", "x>y|z", "%PATH%", "5%", "^!(", "1,5", "k=v", 'a "b" & c', "C:\\a b\\", "é"]
    started = []

    def start(line, env, stdout, **_):
        assert isinstance(line, str)
        started.append((line, through_cmd(line, env)))
        stdout.write(b"1")
        return 0

    program(tmp_path / name, 1)
    monkeypatch.setattr(subprocess, "call", start)
    value_of(command(tmp_path / name, *words, "{{x1}}", "{{x2}}"), tmp_path)
    assert started[0][1] == [str(tmp_path / name), *words, "-1.5", "2e+30"]
    assert started[0][0].endswith(' -1.5 2e+30"')
    with pytest.raises(Unusable, match=r"line break.*template"):
        value_of(command(tmp_path / name, "a\nb"), tmp_path)


def test_a_worker_joins_a_job_that_ends_with_it_and_finds_its_orphans(monkeypatch):
    from tailvine.simulators import job, processes

    seen = {}
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as orphan:

        def limit(handle, kind, limits, size):
            seen["limits"] = (handle.value, kind, size, *struct.unpack_from("<I", limits, 16))
            return 1

        def members(handle, kind, answer, size, _):
            struct.pack_into("<IIQQ", answer, 0, 2, 2, os.getpid(), orphan.pid)
            return (handle.value, kind) == (7, 3)

        kernel = SimpleNamespace(
            CreateJobObjectW=lambda inheritance, name: inheritance or 7,
            SetInformationJobObject=limit,
            AssignProcessToJobObject=lambda *two: seen.update(joined=[h.value for h in two]) or 1,
            QueryInformationJobObject=members,
        )
        monkeypatch.setattr(ctypes, "WinDLL", lambda name: kernel, raising=False)
        monkeypatch.setattr(job, "_JOINED", [])
        monkeypatch.setattr(processes, "WINDOWS", True)
        # Windows forgets whose child an orphan was.
        monkeypatch.setattr("psutil.Process.children", lambda *_, **__: [])
        processes.adopt_orphans()
        processes.kill_descendants(os.getpid())
        assert orphan.wait(60) != 0
    assert seen == {"limits": (7, 9, 144, 0x2000 | 0x800), "joined": [7, 2**64 - 1]}


@pytest.fixture
def hold(monkeypatch):
    """Makes a function fail as on a held file, so many times for each path that has these letters."""
    clock = [0.0]
    monkeypatch.setattr("tailvine.held_files.WINDOWS", True)
    monkeypatch.setattr("tailvine.held_files._LEFT", set())
    monkeypatch.setattr("tailvine.held_files.sleep", lambda s: clock.append(clock[-1] + s))
    monkeypatch.setattr("tailvine.held_files.monotonic", lambda: clock[-1])

    def hold(owner, name, letters, times=10**9):
        real, refused = getattr(owner, name), []

        def held(*arguments, **keywords):
            path = str(arguments[0])
            if letters in path and refused.count(path) < times:
                refused.append(path)
                raise PermissionError(errno.EACCES, "Used by another process", path)
            return real(*arguments, **keywords)

        monkeypatch.setattr(owner, name, held)
        return refused

    return hold


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    return folder


def test_a_save_and_an_opening_wait_for_a_scanner(hold, tmp_path):
    project, path = load_project(DATA / "format-3.tailvine"), tmp_path / "p.tailvine"
    refusals = hold(Path, "replace", ".part", 3), hold(Path, "open", str(path), 3)
    save_project(project, path)
    assert load_project(path).study == project.study
    assert all(refusals) and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("held", ["the old file", "the new file"])
def test_a_save_that_stays_held_keeps_the_old_and_the_new(held, hold, tmp_path):
    project, path = load_project(DATA / "format-3.tailvine"), tmp_path / "p.tailvine"
    path.write_text("old")
    hold(Path, "replace", ".part")
    if held == "the new file":
        hold(Path, "rename", ".part")
    with pytest.raises(InputError, match="Close the program") as caught:
        save_project(project, path)
    (new,) = set(tmp_path.iterdir()) - {path}
    assert str(new) in str(caught.value)
    assert path.read_text() == "old" and load_project(new).study == project.study


def test_a_held_recovery_copy_is_still_written_and_discarded(hold, tmp_path):
    from tailvine_gui.jobs.autosave import Recovery

    project, own = load_project(DATA / "format-3.tailvine"), Recovery(tmp_path / "a.tailvine")
    assert own.claim()
    hold(Path, "write_text", ".origin", 2)
    own.write(project, None)
    hold(Path, "replace", ".part")
    with pytest.raises(InputError):
        own.write(project, None)
    (spare,) = set(tmp_path.glob("*.tailvine")) - {own.path}
    assert not Recovery(spare).claim()
    hold(Path, "unlink", ".tailvine", 2)
    own.discard()
    assert not list(tmp_path.iterdir())


def test_a_failed_run_is_stored_although_its_folder_stays_held(hold, temporary):
    study = Study(solver_data("sys.exit('diverged')", **FEW))
    hold(os, "rename", "tailvine-run-")
    hold(os, "unlink", "deck")
    trusted(study)
    failures = ModelRuns(study).failures()
    assert len(failures) == 4
    assert all("diverged" in (own["folder"] / "stderr.txt").read_text() for own in failures)


@pytest.mark.parametrize("times", [1, 10])
def test_held_folders_are_removed_once_they_are_let_go(times, hold, temporary):
    refused = hold(os, "rmdir", "tailvine-", times)
    assert trusted(solver_data("print(x1)", **FEW), workers=1).status == "ok"
    assert refused and not list(temporary.iterdir())


def test_a_run_waits_for_its_files(hold, tmp_path):
    simulator = simulator_in(Study(solver_data("print(x1)")))
    refusals = [
        hold(shutil, "copyfile", "solver.py", 2),
        hold(Path, "write_bytes", "run/deck", 2),
        hold(subprocess, "call", "solver.py", 2),
        hold(Path, "read_bytes", "stdout.txt", 2),
    ]
    assert value_of(simulator, tmp_path) == -1.5
    assert all(refusals)
    # Not a failed run, which the store would keep for good.
    hold(Path, "read_bytes", "stdout.txt")
    with pytest.raises(Unusable, match=r"stdout\.txt.*holds it open"):
        value_of(simulator, tmp_path)


_LINES = st.lists(
    st.text("az 19.=é−ЖЊ上一応力あ•", max_size=12).map("u = {}\r\n".format), min_size=1
)


@given(_LINES, st.sampled_from(["utf-16", "utf-16-le", "utf-16-be", "utf-32"]))
@example(["−1.5"], "utf-16-le")
@example(["最大応力\n", "上\n", "\n", "12"], "utf-16-le")
@example(["12\n", "応力"], "utf-16")
@example(["1\n", "い•2\n", "Ж"], "utf-16")
@example(["u = 1\n", "応\n"], "utf-16-be")
def test_wide_text_is_read_with_or_without_its_mark(lines, encoding):
    assert decoded("".join(lines).encode(encoding)) == decoded("".join(lines).encode())


@given(st.lists(st.tuples(_LINES, st.sampled_from(["utf-8", "utf-16", "utf-16-le"]))))
def test_a_batch_files_lines_may_alternate_with_a_wide_programs(parts):
    raw = b"".join("".join(lines).encode(encoding) for lines, encoding in parts)
    assert decoded(raw) == decoded("".join("".join(lines) for lines, _ in parts).encode())


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        (b"u = " + "-12.5\r\n".encode("utf-16-le"), -12.5),
        (b"u: " + "-12.5".encode("utf-16-le"), -12.5),
        ("u = 1\r\n".encode("utf-16") + b"-12.5", -12.5),
        ("u = -12.5\r\n".encode("utf-16")[:-1], -12.5),
        (b"name\0\0\0\0\nu = -12.5\0\0\0\n\0"[:-1], -12.5),
        (b"\1\0A\0B\0\0\0\n\0\0\0 u = -12.5 mm\n", -12.5),
    ],
)
def test_a_value_is_read_from_ragged_wide_text_and_from_padded_text(raw, expected):
    assert read_value(decoded(raw), {"regex": r"[-\d.]{2,}"}) == expected


def test_plain_lines_around_binary_data_are_not_taken_for_wide_text():
    raw = b"u = 1.5\n" + random.Random(1).randbytes(2_000_000) + b"\nu = 2.25\n\0\1"
    assert read_value(decoded(raw), {"anchor": "\nu ="}) == 2.25


def test_a_digit_between_nuls_is_not_taken_for_the_number():
    with pytest.raises(InputError, match="only a part"):
        read_value(decoded("125".encode("utf-32-le")), {})


def test_a_long_wide_log_and_its_last_words_have_no_nuls():
    body = """
        sys.stdout.buffer.write(('Itération\\r\\n' * 900).encode('utf-16') + b'end\\r\\n')
        sys.stderr.buffer.write(('Ошибка\\r\\n' * 900 + 'diverged\\r\\n').encode('utf-16'))
        sys.exit(1)
    """
    trusted(study := Study(solver_data(body, **FEW)))
    failure = ModelRuns(study).failures()[0]
    log = ModelRuns(study).log(failure["number"])
    assert "exit status 1: 'diverged'" in failure["reason"]
    assert "Itération\nend\n" in log and "Ошибка\ndiverged" in log and "\0" not in log


def test_a_log_does_not_grow_where_an_inherited_file_does_not_append():
    source = """
        import fcntl, os
        fcntl.fcntl(2, fcntl.F_SETFL, fcntl.fcntl(2, fcntl.F_GETFL) & ~os.O_APPEND)
        def f(x1):
            print('x' * 100, flush=True)
            raise ValueError(os.fstat(2).st_size)
    """
    trusted(study := python_study(source, 1, **FEW), workers=1)
    assert ModelRuns(study).failures()[0]["reason"].endswith("ValueError: 101.")
    assert ModelRuns(study).failures()[1]["reason"].endswith("ValueError: 101.")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
def test_a_wide_template_is_filled_and_checked(encoding, tmp_path):
    data = solver_data("")
    source = f"print(open('deck', encoding={encoding!r}).read().split()[1])"
    data["files"] = {"solver.py": source, "deck": entry_of("é {{x1}} {{x2}}".encode(encoding))}
    assert value_of(simulator_in(Study(data)), tmp_path) == -1.5
    data["files"]["deck"] = entry_of("{{x1}} {{x3}}".encode(encoding))
    with pytest.raises(InputError, match="no input's token"):
        Study(data)


@pytest.fixture
def network_drive(monkeypatch):
    """This way of opening files has no shared memory, which a write-ahead log needs."""
    real = sqlite3.connect
    return lambda: monkeypatch.setattr(
        sqlite3,
        "connect",
        lambda path, **own: real(f"{Path(path).as_uri()}?vfs=unix-dotfile", uri=True, **own),
    )


def uses_wal(store):
    return (store.folder / "runs.sqlite").read_bytes()[18] == 2


def old_store():
    store = Store(simulator_in(Study(load_project(DATA / "format-3.tailvine").study)))
    store.folder.mkdir(parents=True)
    shutil.copy(DATA / "runs-format-1.sqlite", store.folder / "runs.sqlite")
    assert uses_wal(store)
    return store


def test_a_new_store_needs_no_shared_memory():
    trusted(study := Study(solver_data("print(x1)", **FEW)))
    assert ModelRuns(study).count() == 4 and not uses_wal(Store(simulator_in(study)))


def test_a_store_of_a_killed_earlier_release_opens_whole_on_a_network_drive(network_drive):
    store = old_store()
    killed = (
        "import os, sqlite3, sys; c = sqlite3.connect(sys.argv[1]); "
        "c.execute('UPDATE runs SET seconds = number'); c.commit(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", killed, store.folder / "runs.sqlite"], check=True)
    assert (store.folder / "runs.sqlite-wal").stat().st_size
    network_drive()
    runs = store.runs()
    assert len(runs.numbers) == 20 and runs.seconds.tolist() == runs.numbers
    assert not uses_wal(store)


def test_a_store_that_an_earlier_release_has_open_is_shared_and_changed_later():
    store = old_store()
    with closing(sqlite3.connect(store.folder / "runs.sqlite")) as other:
        assert other.execute("SELECT COUNT(*) FROM runs").fetchone() == (20,)
        runs = store.runs()
        assert store.add_imported(runs.points[:1] + 1, runs.values[:1]) == 1
        assert other.execute("SELECT COUNT(*) FROM runs").fetchone() == (21,)
    assert len(store.runs().numbers) == 21 and not uses_wal(store)
