"""A real Dask scheduler and two workers, all started here on the loopback interface."""

import json
import subprocess
import sys
from contextlib import ExitStack

import pytest
from support.simulators import eventually, lines, solver_data, trusted

from tailvine import ModelRuns, Study


@pytest.fixture
def cluster(tmp_path):
    dask, file = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        file,
    ]
    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(
                subprocess.Popen(
                    [*dask, *arguments, *local], stderr=subprocess.DEVNULL, cwd=tmp_path
                )
            )
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        eventually(lambda: file.exists() and file.read_text().strip().endswith("}"))
        yield json.loads(file.read_text())["address"], workers


def test_it_gives_the_local_result_also_when_a_worker_is_killed(cluster, tmp_path, monkeypatch):
    (address, workers), calls, hosts = cluster, tmp_path / "calls", tmp_path / "hosts"
    body = f"""
        import os
        open({str(hosts)!r}, 'a').write(f'{{os.getppid()}}\\n')
        time.sleep(0.03)
        if x1 > 1.5: sys.exit('diverged')
        print(repr(x1 + x2))
    """
    study = Study(solver_data(body, calls, limit=(">=", 1), method="monte_carlo", samples=80))

    def kill_one_midway(_):
        if len(lines(calls)) > 20 and len(set(lines(hosts))) == 2:
            workers[0].kill()

    remote = trusted(study, scheduler=address, progress=kill_one_midway)
    assert workers[0].poll() is not None
    assert (ModelRuns(study).failures()[0]["folder"] / "deck").exists()
    monkeypatch.setenv("TAILVINE_DATA", str(tmp_path / "local"))
    assert remote == trusted(study)
    assert remote.status == "ok"
