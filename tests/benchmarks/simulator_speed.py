"""Two workers against one, and what Tailvine adds to each run of a solver."""

import os
import subprocess
import tempfile

from measuring import seconds
from support.studies import study_data

from tailvine import Study, run


def solver(pause):
    return ["sh", "-c", f"sleep {pause}; echo 1.5"]


def timed(pause, samples, workers):
    command = {"arguments": solver(pause), "templates": ["deck"]}
    model = {"model": {"command": command, "outputs": [{"name": "y"}]}, "files": {"deck": "{{x1}}"}}
    study = Study(study_data("", 1, method="monte_carlo", samples=samples) | model)
    with tempfile.TemporaryDirectory() as os.environ["TAILVINE_DATA"]:
        took, result = seconds(lambda: run(study, trust=True, workers=workers))
    assert result.status == "ok"
    return took


one, two = (timed(0.5, 60, workers) for workers in (1, 2))
print(f"60 runs of 0.5 s: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times")
bare, _ = seconds(lambda: [subprocess.run(solver(0.1), capture_output=True) for _ in range(200)])
ours = timed(0.1, 200, 1)
print(
    f"200 runs of 0.1 s: {bare:.1f} s alone, {ours:.1f} s in Tailvine: {ours / bare - 1:.1%} more"
)
