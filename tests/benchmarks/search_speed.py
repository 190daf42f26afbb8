"""portfolio-10 beside pyvinecopulib with SciPy's quantiles, in one run."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from measuring import peak_megabytes, seconds
from scipy import stats
from support.peer import peer_vine

from tailvine import Edge, PairCopula, Vine, load_example, run
from tailvine.problem.context import Context
from tailvine.study.study import problem_of
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.pilot import run_pilot
from tailvine.worst_case.sampling.sizes import SCRAMBLE
from tailvine.worst_case.sampling.smoothed_objective import SmoothedObjective

POINTS = 300_000
# The paper's grids of 25 (k + 1)^2 points for each of the 45 - k pairs left, over five steps.
PAPERS_CANDIDATES = sum(25 * (k + 1) ** 2 * (45 - k) for k in range(5))
WEIGHTS = 10 ** (np.arange(1, 11) / 10)
STUDY = load_example("portfolio-10")


def candidate(tau):
    return tuple(Edge(i, i + 1, PairCopula("gaussian", tau=tau)) for i in (8, 6, 4))


def peers_candidate(threads, clock=time.perf_counter):
    """Both sides start from a sample that is already drawn, and end with the median."""
    uniforms = np.asfortranarray(np.random.default_rng(0).random((POINTS, 10)))
    vine = peer_vine(Vine(10, candidate(-0.3)))

    def once():
        losses = stats.genpareto.ppf(
            vine.inverse_rosenblatt(uniforms, num_threads=threads), 0.75, scale=10
        )
        return np.median(-losses @ WEIGHTS)

    return seconds(once, repeats=7, clock=clock)


def our_candidate(together):
    """Through the search's own code, with all three pairs computed anew each time.

    The search scans ten taus together, which share the terms of the inputs that stay still.
    """
    with ThreadPoolExecutor(2) as executor:
        context = Context(problem_of(STUDY), 0, executor, 2, lambda _: None, threading.Event())
        objective = Objective(0.5, "lowest")
        smoothed = SmoothedObjective(
            context, objective, run_pilot(context, objective, SCRAMBLE), SCRAMBLE
        )
        scrambles, taus = -(-POINTS // SCRAMBLE), iter(-0.3 + 1e-9 * np.arange(999))
        smoothed.gains((), [], scrambles)

        def scan():
            return smoothed.gains(
                (), [candidate(next(taus)) for _ in range(together)], scrambles
            ).mean()

        took, gain = seconds(scan, repeats=21)
        return took / together, gain


def whole_searches():
    """In processor time on one thread, which other work on the machine hardly disturbs."""
    protocol = PAPERS_CANDIDATES * peers_candidate(1, time.process_time)[0]
    print(f"The paper's {PAPERS_CANDIDATES:,} candidates on the peer (not run): {protocol:,.0f} s")
    for seed in range(5):
        search = partial(run, STUDY, seed=seed, workers=1)
        took, result = seconds(search, clock=time.process_time)
        print(
            f"Seed {seed}: {took:.1f} s, {protocol / took:,.0f} times faster (target 10,000); "
            f"{result.model_runs:,} runs (target 30 million); median {result.estimate:.1f} (target -940)",
            flush=True,
        )
    print(f"{peak_megabytes():.0f} MB at the peak (target 1,000)")
    return result.details["baseline"]


def main():
    stated = whole_searches()
    (peer_time, peer_median), (our_time, gain) = peers_candidate(2), our_candidate(1)
    scanning_time, _ = our_candidate(10)
    print(f"One candidate, peer:     {1e3 * peer_time:6.1f} ms, median {peer_median:.0f}")
    print(f"One candidate, Tailvine: {1e3 * our_time:6.1f} ms, median {stated - gain:.0f}")
    print(
        f"  {peer_time / our_time:.0f} times faster (target 20); in a scan, {peer_time / scanning_time:.0f} times"
    )


if __name__ == "__main__":
    main()
