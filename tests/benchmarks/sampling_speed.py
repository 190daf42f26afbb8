"""Monte Carlo on truss-gumbel beside pyvinecopulib with SciPy's quantiles, both on two threads."""

import numpy as np
from measuring import seconds
from scipy import stats
from support.peer import peer_vine
from support.studies import by, reference_study

POINTS = 3_000_000
STUDY = reference_study("truss-gumbel")
WEIGHTS = np.array([9.91829863e-8, 2.78501340e-7, 4.00676836e-7])[[0, 1, 2, 2, 1, 0]]


def peer():
    scale = 7500 * np.sqrt(6) / np.pi
    uniforms = peer_vine(STUDY.vine).sample(POINTS, num_threads=2, seeds=[1])
    return np.mean(
        stats.gumbel_r.ppf(uniforms, 50_000 - np.euler_gamma * scale, scale) @ WEIGHTS >= 0.11
    )


def main():
    ours, result = seconds(lambda: by(STUDY, "monte_carlo", samples=POINTS), repeats=3)
    theirs, probability = seconds(peer, repeats=3)
    print(
        f"Peer: {theirs:.2f} s, {probability:.2g}. Tailvine: {ours:.2f} s, {result.estimate:.2g}."
    )
    print(f"  {theirs / ours:.1f} times faster (target 3)")


if __name__ == "__main__":
    main()
