"""Small simulators, and ways to watch them."""

import sys
import time
from textwrap import dedent

import psutil

from support.studies import study_data
from tailvine import Study, run

PYTHON = [sys.executable, "-I", "-S"]


def python_study(source, inputs=2, limit=None, model=(), **analysis):
    data = study_data("", inputs, limit=limit, **analysis)
    own = {"python": "model.py:f", **dict(model)}
    return Study(data | {"model": own, "files": {"model.py": dedent(source)}})


def solver_data(body, calls=None, template="{{x1}} {{x2}}", limit=None, model=(), **analysis):
    """The solver has x1 and x2, and notes each of its calls in the file `calls`."""
    note = f"open({str(calls)!r}, 'a').write(f'{{x1}} {{x2}}\\n')\n" if calls else ""
    source = (
        f"import sys, time\nx1, x2 = map(float, open('deck').read().split())\n{note}{dedent(body)}"
    )
    own = {
        "command": {"arguments": [*PYTHON, "solver.py"], "templates": ["deck"]},
        "outputs": [{"name": "y"}],
        **dict(model),
    }
    files = {"solver.py": source, "deck": template}
    return study_data("", 2, limit=limit, **analysis) | {"model": own, "files": files}


def trusted(study, **keywords):
    return run(
        study if isinstance(study, Study) else Study(study),
        **{"trust": True, "workers": 2, **keywords},
    )


def lines(path):
    return path.read_text().splitlines() if path.exists() else []


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
