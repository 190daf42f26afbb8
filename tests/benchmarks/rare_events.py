"""`auto` on the reliability problems over many seeds, beside two of OpenTURNS's methods.

rare_events.py [SEEDS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import measuring  # noqa: F401
import numpy as np
import openturns as ot
from support.studies import reference_study, reliability_problems

from tailvine import run
from tailvine.study.study import problem_of

PEER_SEEDS = 3


def peer(name, method, seed):
    """Runs and estimate. The peer gets the model in standard space, at the same target CoV."""
    problem, runs = problem_of(reference_study(f"reliability/{name}")), [0]

    def model(points):
        runs[0] += len(points)
        return problem.model.evaluate(problem.law.inputs(np.array(points).T))[:, None]

    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(seed)
    size = problem.dimension
    output = ot.CompositeRandomVector(
        ot.PythonFunction(size, 1, func_sample=model), ot.RandomVector(ot.Normal(size))
    )
    event = ot.ThresholdEvent(output, ot.LessOrEqual(), problem.limit.threshold)
    try:
        if method == "subset":
            algorithm = ot.SubsetSampling(event)
        else:
            solver = ot.AbdoRackwitz()
            solver.setStartingPoint([0.0] * size)
            form = ot.FORM(solver, event)
            form.run()
            algorithm = ot.PostAnalyticalImportanceSampling(form.getResult())
            algorithm.setBlockSize(100)
            algorithm.setMaximumOuterSampling(1000)
            algorithm.setMaximumCoefficientOfVariation(0.05)
        algorithm.run()
    except (RuntimeError, TypeError):
        return runs[0], np.nan
    return runs[0], algorithm.getResult().getProbabilityEstimate()


def row(name, truth, seeds):
    study = reference_study(f"reliability/{name}")
    results = [run(study, seed=seed, workers=1) for seed in range(seeds)]
    runs, errors = (
        [r.model_runs for r in results],
        np.abs([r.estimate / truth - 1 for r in results]),
    )
    covered = sum(r.interval[0] <= truth <= r.interval[1] for r in results)
    cells = [
        f"{np.median(runs):,.0f}",
        f"{max(runs):,}",
        f"{errors[0]:.0%}",
        f"{errors.max():.0%}",
        f"{covered}",
    ]
    for method in ("form", "subset"):
        counts, estimates = np.array([peer(name, method, seed) for seed in range(PEER_SEEDS)]).T
        worst = np.abs(estimates / truth - 1).max()
        cells.append("fails" if np.isnan(worst) else f"{np.median(counts):,.0f}; {worst:.0%}")
    return f"| {name} | {' | '.join(cells)} |".replace("%", " %")


def main():
    seeds, problems = int(sys.argv[1]) if sys.argv[1:] else 100, reliability_problems()
    print(
        f"| problem | median runs | most | error, seed 0 | worst | covered of {seeds} | FORM, IS | subset |"
    )
    # The slowest first, so that the other process takes the rest.
    names = sorted(problems, key=lambda name: name != "rp63")
    with ProcessPoolExecutor(2) as pool:
        for line in pool.map(row, names, [problems[name] for name in names], [seeds] * len(names)):
            print(line, flush=True)


if __name__ == "__main__":
    main()
