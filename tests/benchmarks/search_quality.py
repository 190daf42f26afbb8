"""The paper's comparisons: grid against greedy at equal budget, and one family against several."""

import statistics
import time
from functools import partial

from measuring import seconds
from support.studies import by, study_of

from tailvine import load_example

SEEDS = range(3)


def medians(size, **options):
    study = load_example(f"portfolio-{size}")
    found = [by(study, "worst_case", s, quantile=0.5, worst="lowest", **options) for s in SEEDS]
    runs = statistics.median(result.model_runs for result in found)
    print(size, options, [round(result.estimate, 1) for result in found], f"{runs:,}", flush=True)


for size, budget in ((3, 10**7), (10, 10**8)):
    for strategy in ("grid", "greedy"):
        medians(size, strategy=strategy, budget=budget, families=["gaussian"], prune=False)
for families in (["gaussian"], ["clayton"], ["gaussian", "clayton"]):
    medians(6, families=families, max_pairs=5, prune=False)
medians(6, families=["gaussian"], max_pairs=5)

inputs = [
    {"name": f"x{i}", "distribution": "generalized_pareto", "scale": 10, "shape": 0.75}
    for i in range(1, 21)
]
twenty = study_of(" ".join(f"- {10 ** (i / 20):.4f}*x{i}" for i in range(1, 21)), inputs)
options = {"quantile": 0.5, "worst": "lowest", "families": ["gaussian"], "max_pairs": 5}
took, result = seconds(lambda: by(twenty, "ladder", **options))
print(f"20 inputs, the whole ladder, {took:.0f} s: {result.summary}")
for seed in SEEDS:
    took, result = seconds(
        partial(by, twenty, "worst_case", seed, **options), clock=time.process_time
    )
    print(f"  greedy, {took:.0f} s of processor time, {result.model_runs:,} runs: {result.summary}")
