"""Real Dask schedulers and workers, all started here on the loopback interface."""

import json
import os
import platform
import socket
import subprocess
import sys
import threading
from pathlib import Path

import dask
import distributed
import pytest
import tomli_w
from support.clusters import Cluster, tls_settings, tls_variables, write_certificates
from support.simulators import eventually, is_gone, lines, python_study, solver_data, trusted

from tailvine import InputError, ModelRuns, Study, __version__

_SUM = python_study("def f(x1, x2): return x1 + x2", limit=(">=", 1), method="form")
# The command line, which notes every use of a socket, and is refused any beyond this machine.
_WATCHED = """
import sys
def note(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.bind"):
        place = arguments[1]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        place = arguments
    else:
        return
    print(event, *place[:2], file=open("sockets", "a"))
    if place[0] not in ("127.0.0.1", "::1"):
        raise RuntimeError(place)
sys.addaudithook(note)
from tailvine.cli.main import main
sys.exit(main())
"""


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("plain"), 1) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    write_certificates(folder := tmp_path_factory.mktemp("secure"))
    settings = tls_variables(folder, "SCHEDULER", "WORKER")
    with Cluster(folder, 1, "--protocol", "tls", settings=settings) as cluster:
        yield cluster


def _command(folder, study, address, **variables):
    (folder / "study.toml").write_text(tomli_w.dumps(study.to_dict()))
    arguments = ["run", "study.toml", "--trust", "--json", "--scheduler", address]
    return subprocess.Popen(
        [sys.executable, "-c", _WATCHED, *arguments],
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def _refusal(address, settings=()):
    with dask.config.set(dict(settings)), pytest.raises(InputError) as caught:
        trusted(_SUM, scheduler=address)
    assert caught.value.key == "scheduler"
    return str(caught.value)


def _endless(notes):
    """Its solver notes its own process, that of its worker and its folder."""
    body = f"""
        import os
        open({str(notes)!r}, 'a').write(f'{{os.getpid()}}\\n{{os.getppid()}}\\n{{os.getcwd()}}\\n')
        time.sleep(600)
    """
    return Study(solver_data(body, limit=(">=", 1), method="monte_carlo", samples=80))


def test_it_gives_the_local_result_also_when_a_worker_is_killed(plain, tmp_path, monkeypatch):
    doomed, calls, hosts = plain.add_worker(), tmp_path / "calls", tmp_path / "hosts"
    body = f"""
        import os
        open({str(hosts)!r}, 'a').write(f'{{os.getppid()}}\\n')
        while len(set(open({str(hosts)!r}))) < 2: time.sleep(0.03)
        if x1 > 1.5: sys.exit('diverged')
        print(repr(x1 + x2))
    """
    study = Study(solver_data(body, calls, limit=(">=", 1), method="monte_carlo", samples=80))

    def kill_one_midway(_):
        if len(lines(calls)) > 20:
            doomed.kill()

    remote = trusted(study, scheduler=plain.address, progress=kill_one_midway)
    assert doomed.wait(60)
    assert (ModelRuns(study).failures()[0]["folder"] / "deck").exists()
    monkeypatch.setenv("TAILVINE_DATA", str(tmp_path / "local"))
    assert remote == trusted(study)
    assert remote.status == "ok"


def test_the_run_of_a_worker_that_closes_is_ended_and_goes_to_another(plain, tmp_path):
    leaving, hung = plain.add_worker(), tmp_path / "hung"
    source = f"""
        import os, time
        def f(x1, x2):
            if os.getppid() == {leaving.pid}:
                print(os.getpid(), file=open({str(hung)!r}, 'a'), flush=True)
                time.sleep(600)
            while not os.path.exists({str(hung)!r}): time.sleep(0.03)
            return x1 + x2
    """
    study = python_study(source, limit=(">=", 1), method="monte_carlo", samples=80)

    def close_it(_):
        if lines(hung) and leaving.poll() is None:
            leaving.terminate()
            leaving.wait(90)

    result = trusted(study, scheduler=plain.address, progress=close_it)
    eventually(lambda: is_gone(lines(hung)[0]))
    assert result.status == "ok" and not ModelRuns(study).failures()


def test_a_killed_client_leaves_no_solver_and_frees_its_worker(plain, tmp_path):
    with _command(tmp_path, _endless(notes := tmp_path / "notes"), plain.address) as client:
        try:
            eventually(lambda: len(lines(notes)) == 3)
        finally:
            client.kill()
    solver, worker, folder = lines(notes)
    eventually(lambda: is_gone(solver) and is_gone(worker) and not Path(folder).exists())
    assert trusted(_SUM, scheduler=plain.address).status == "ok"


def test_a_killed_client_leaves_no_idle_process_and_spares_another_client(plain, tmp_path):
    notes = tmp_path / "notes"
    source = f"""
        import os
        print(os.getpid(), file=open({str(notes)!r}, 'a'))
        def f(x1, x2): return x1 + x2
    """
    script = f"""
import numpy, sys
from tailvine.simulators.running.cluster import ClusterPool
from tailvine.study.study import Study, problem_of
model = problem_of(Study({python_study(source, limit=(">=", 1), method="form").to_dict()!r}), None).model
pool = ClusterPool(model.simulator, {plain.address!r})
for line in sys.stdin:
    print(pool.submit(numpy.ones((1, 2))).result().values.item(), flush=True)
pool.close()
"""

    def start():
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return subprocess.Popen([sys.executable, "-c", script], text=True, **pipes)

    def evaluate(client):
        print(file=client.stdin, flush=True)
        return float(client.stdout.readline())

    with start() as spared, start() as killed:
        assert evaluate(spared) == evaluate(killed) == 2
        killed.kill()
        first, second = lines(notes)
        eventually(lambda: is_gone(second))
        assert evaluate(spared) == 2
        assert lines(notes) == [first, second]
    assert is_gone(first)


def test_a_lost_scheduler_is_named_without_a_traceback_and_leaves_no_solver(tmp_path):
    notes = tmp_path / "notes"
    with (
        Cluster(tmp_path, 1) as cluster,
        _command(tmp_path, _endless(notes), cluster.address) as client,
    ):
        try:
            eventually(lambda: len(lines(notes)) == 3)
        finally:
            cluster.scheduler.kill()
        complaint = client.communicate()[1]
        eventually(lambda: is_gone(lines(notes)[0]))
    assert "the scheduler no longer answers" in complaint
    assert "Traceback" not in complaint, complaint


def test_tls_by_dasks_settings_gives_the_local_result_and_calls_only_the_scheduler(
    secure, tmp_path
):
    variables = tls_variables(secure.folder, "CLIENT") | {"TAILVINE_DATA": str(tmp_path)}
    with _command(tmp_path, _SUM, secure.address, **variables) as client:
        printed, complaint = client.communicate()
    assert client.returncode == 0, complaint
    (result,) = json.loads(printed)["results"].values()
    assert result["beta"] == trusted(_SUM).to_dict()["beta"]
    used = {own for own in lines(tmp_path / "sockets") if "getaddrinfo 127.0.0.1 " not in own}
    assert used == {f"socket.connect 127.0.0.1 {secure.address.rpartition(':')[2]}"}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"ca": None}, "lack distributed.comm.tls.ca-file"),
        ({"cert": None}, "lack distributed.comm.tls.client.cert"),
        ({"ca": "absent.pem"}, "distributed.comm.tls.ca-file names .*absent.pem"),
        ({"key": "absent.key"}, "distributed.comm.tls.client.key names .*absent.key"),
        ({"ca": "member.key"}, "distributed.comm.tls.ca-file holds no certificate"),
        ({"cert": "member.csr"}, "distributed.comm.tls.client.cert holds no certificate"),
        ({"key": None}, "no private key.*distributed.comm.tls.client.key"),
        ({"key": "other.key"}, "is not the key of"),
        ({"key": "locked.key"}, "passphrase"),
        ({"ca": "other.pem"}, "certificate of the scheduler .* distributed.comm.tls.ca-file"),
        ({"cert": "other.pem", "key": "other.key"}, "refused your certificate"),
        ({"cert": "expired.pem", "key": "expired.key"}, "refused your certificate.*expired"),
    ],
)
def test_a_fault_of_tls_is_named(secure, files, words):
    with (
        dask.config.set(tls_settings(secure.folder, **files)),
        pytest.raises(InputError, match=words),
    ):
        trusted(_SUM, scheduler=secure.address)


def test_settings_that_dask_cannot_read_are_named(tmp_path):
    (settings := tmp_path / "dask.yaml").write_text("distributed: [")
    with _command(tmp_path, _SUM, "no address", DASK_CONFIG=str(settings)) as client:
        complaint = client.communicate()[1]
    assert client.returncode == 2
    assert "Dask cannot read its settings" in complaint and str(settings) in complaint


def test_a_worker_is_no_scheduler(plain):
    with distributed.Client(plain.address, set_as_default=False) as client:
        client.wait_for_workers(1)
        address = min(client.nthreads())
    assert "is a Dask worker" in _refusal(address)


def test_the_wrong_protocol_is_named(plain, secure):
    assert secure.address in _refusal(secure.address.replace("tls://", "tcp://"))
    assert secure.address in _refusal(secure.address.removeprefix("tls://"))
    as_tls = plain.address.replace("tcp://", "tls://")
    assert "does not use TLS" in _refusal(as_tls, tls_settings(secure.folder))
    required = {"distributed.comm.require-encryption": True}
    assert "require-encryption" in _refusal(plain.address, required)


@pytest.mark.parametrize(
    "address", ["tcp://127.0.0.1", "http://127.0.0.1:8787", "tcp://:8786", "127.0.0.1:99999", "a b"]
)
def test_what_is_no_address_is_refused(address):
    assert "is not the address of a scheduler" in _refusal(address)


def test_a_port_without_a_scheduler_is_named(monkeypatch):
    monkeypatch.setattr("tailvine.simulators.running.remote.connection.CONNECT_SECONDS", 0.3)
    before = set(threading.enumerate())
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert "No Dask scheduler answers" in _refusal(address)
        silent.listen()
        assert "does not answer as a Dask scheduler" in _refusal(address)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("ours", "name", "theirs"),
    [
        ("tailvine.version.__version__", "Tailvine", __version__),
        ("distributed.__version__", "Dask", distributed.__version__),
        ("platform._sys_version", "Python", platform.python_version().rpartition(".")[0]),
    ],
)
def test_a_scheduler_of_another_version_is_named(plain, monkeypatch, ours, name, theirs):
    monkeypatch.setattr(ours, (lambda: ("CPython", "9.1.0")) if name == "Python" else "9.1")
    result = trusted(_SUM, scheduler=plain.address)
    assert result.status == "failed"
    assert f"The scheduler has {name} {theirs}, not 9.1." in result.summary


@pytest.mark.parametrize(
    ("preload", "words"),
    [
        (
            "import distributed, platform, tailvine.version as v; v.__version__ = '0.0.1'\n"
            "distributed.__version__ = '2020.1.0'\n"
            "own = platform._sys_version(); platform._sys_version = lambda: (own[0], '3.8.2', *own[2:])",
            [f"Tailvine 0.0.1, not {__version__}", "Dask 2020.1.0, not", "Python 3.8, not"],
        ),
        ("import sys; sys.modules['tailvine'] = None", ["no Tailvine"]),
    ],
    ids=["other versions", "no Tailvine"],
)
def test_a_late_worker_of_another_version_is_named(tmp_path, preload, words):
    with Cluster(tmp_path, 0) as cluster:

        def join(progress):
            if not cluster.workers and "worker" in progress.stage:
                cluster.workers.append(cluster.add_worker(preload))

        result = trusted(_SUM, scheduler=cluster.address, progress=join)
    assert result.status == "failed"
    for part in ("The worker tcp://127.0.0.1:", *words, f"tailvine[cluster]=={__version__}"):
        assert part in result.summary
