"""A short test of a frozen Tailvine.

python packaging/check_bundle.py PROGRAM

If this Python has Tailvine and the Dask of the bundle, it also serves as a cluster.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

Tailvine = Callable[..., str]

_STUDY = """\
format = 1
title = "Check"
limit = {{ failure = ">=", threshold = 3 }}
inputs = [
    {{ name = "a", distribution = "normal", mean = 0, std = 0.6 }},
    {{ name = "b", distribution = "normal", mean = 0, std = 0.8 }},
]
analyses = [{{ name = "form", method = "form" }}]
{0}
"""
_PYTHON = """
[model]
python = "model.py:f"
[files]
"model.py" = '''
import csv, fractions, statistics, numpy
from scipy import optimize
def f(a, b):
    return optimize.brentq(lambda x: x - a - b, -99, 99, xtol=1e-14)
'''
"""
# Each solver fails if it sees the bundle's libraries.
_SOLVERS = {
    False: """
[model.command]
arguments = ["sh", "solver.sh"]
templates = ["deck"]
[[model.outputs]]
name = "sum"
[files]
deck = "{{a}} {{b}}"
"solver.sh" = '''
case $LD_LIBRARY_PATH in *_internal*) exit 9;; esac
awk '{printf "%.15e", $1 + $2}' deck
'''
""",
    True: """
[model.command]
arguments = ["cmd", "/c", "type", "deck"]
templates = ["deck"]
[[model.outputs]]
name = "scaled"
anchor = "b ="
factor = 1.25
[files]
deck = "a = {{a}}\\nb = {{b}}"
""",
}


def expect(condition: object, what: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def check_commands(tailvine: Tailvine, folder: Path, windows: bool) -> None:
    """`tailvine` runs the program in `folder`, and returns what it printed. In both studies beta is 3."""
    for name, model in (("python", _PYTHON), ("solver", _SOLVERS[windows])):
        (folder / f"{name}.toml").write_text(_STUDY.format(model), "utf-8")
        tailvine("run", f"{name}.toml", "--trust", "--save", f"{name}.tailvine")
        result = json.loads(tailvine("show", f"{name}.tailvine", "--json"))["results"]["form"]
        expect(abs(result["beta"] - 3) < 1e-3, f"a {name} model runs, and its project opens again")
    tailvine("report", "python.tailvine", "-o", "python.pdf")
    expect((folder / "python.pdf").read_bytes().startswith(b"%PDF"), "a PDF is written")
    tailvine("sample", "python.toml", "-n", "60", "-o", "table.xlsx")
    expect(
        json.loads(tailvine("fit", "table.xlsx", "--json"))["rows"] == 60,
        "a workbook is written and fitted",
    )


def _start_cluster(stack: ExitStack, folder: Path) -> None:
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    for part in (["scheduler", "--port", "0"], ["worker", "--nthreads", "1", "--no-nanny"]):
        command = [sys.executable, "-m", "dask", *part, *local, "--scheduler-file", "cluster.json"]
        process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
        stack.callback(stack.enter_context(process).kill)


def _check_cluster(tailvine: Tailvine, folder: Path) -> None:
    wait_for(folder / "cluster.json", "\n}", seconds=90)
    address = json.loads((folder / "cluster.json").read_text("utf-8"))["address"]
    model = _PYTHON.replace(
        "import csv", "import sys; assert not hasattr(sys, 'frozen')\nimport csv"
    )
    (folder / "cluster.toml").write_text(_STUDY.format(model), "utf-8")
    printed = tailvine("run", "cluster.toml", "--trust", "--json", "--scheduler", address)
    beta = json.loads(printed)["results"]["form"]["beta"]
    expect(abs(beta - 3) < 1e-3, "a model runs on a cluster whose worker is not frozen")


def wait_for(log: Path, words: str, times: int = 1, seconds: float = 240) -> None:
    deadline = time.monotonic() + seconds
    while not (log.exists() and log.read_text("utf-8").count(words) >= times):
        if time.monotonic() > deadline or (
            log.exists() and "Unexpected error" in log.read_text("utf-8")
        ):
            sys.exit(
                f"FAILED: {log} does not say {words!r}:\n{log.read_text('utf-8') if log.exists() else ''}"
            )
        time.sleep(0.05)


def main(program: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="tailvine é ") as name, ExitStack() as stack:
        folder, environment = (
            Path(name),
            {**os.environ, "TAILVINE_DATA": name, "QT_QPA_PLATFORM": "offscreen"},
        )

        def tailvine(*arguments: str) -> str:
            done = subprocess.run(
                [program, *arguments],
                cwd=folder,
                env=environment,
                capture_output=True,
                text=True,
                timeout=600,
            )
            if done.returncode:
                sys.exit(f"FAILED: {arguments}\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
            return done.stdout

        # It starts while the other checks run.
        if has_dask := all(map(find_spec, ("tailvine", "distributed"))):
            _start_cluster(stack, folder)
        check_commands(tailvine, folder, sys.platform == "win32")
        if has_dask:
            _check_cluster(tailvine, folder)
        else:
            print("not checked: a cluster, since this Python lacks tailvine[cluster]")
        expect(
            "FAIL" not in tailvine("verify", "--only", "FORM", "--only", "additive"),
            "some reference cases pass",
        )
        window = [str(program.with_stem("tailvine-gui")), "python.tailvine"]
        with subprocess.Popen(window, cwd=folder, env=environment) as process:
            try:
                wait_for(folder / "tailvine.log", "Opened", seconds=90)
            finally:
                process.kill()
        print("ok: the window opens a project")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
