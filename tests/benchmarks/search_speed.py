"""portfolio-10 beside pyvinecopulib with SciPy's quantiles, both on two threads, in one run."""

import threading
from concurrent.futures import ThreadPoolExecutor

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


def peers_candidate():
    """Both sides start from a sample that is already drawn, and end with the median."""
    uniforms = np.asfortranarray(np.random.default_rng(0).random((POINTS, 10)))
    vine = peer_vine(Vine(10, candidate(-0.3)))

    def once():
        losses = stats.genpareto.ppf(
            vine.inverse_rosenblatt(uniforms, num_threads=2), 0.75, scale=10
        )
        return np.median(-losses @ WEIGHTS)

    return seconds(once, repeats=7)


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

        time, gain = seconds(scan, repeats=21)
        return time / together, gain


def main():
    search_time, result = seconds(lambda: run(STUDY, workers=2))
    memory = peak_megabytes()
    (peer_time, peer_median), (our_time, gain) = peers_candidate(), our_candidate(1)
    scanning_time, _ = our_candidate(10)
    print(f"One candidate, peer:     {1e3 * peer_time:6.1f} ms, median {peer_median:.0f}")
    print(
        f"One candidate, Tailvine: {1e3 * our_time:6.1f} ms, median {result.details['baseline'] - gain:.0f}"
    )
    print(
        f"  {peer_time / our_time:.0f} times faster (target 20); in a scan, {peer_time / scanning_time:.0f} times"
    )
    print(
        f"Whole search: {search_time:.1f} s, {memory:.0f} MB at the peak (target 1,000). {result.summary}"
    )
    protocol = PAPERS_CANDIDATES * peer_time
    print(
        f"The paper's protocol, as {PAPERS_CANDIDATES:,} times the peer's candidate (not run): {protocol:,.0f} s"
    )
    print(f"  {protocol / search_time:,.0f} times faster (target 1,000)")
    times = [seconds(lambda seed=seed: run(STUDY, seed=seed, workers=2)) for seed in range(1, 5)]
    for seed, (time, other) in enumerate(times, start=1):
        print(f"  seed {seed}: {protocol / time:,.0f} times faster. {other.summary}")


if __name__ == "__main__":
    main()
