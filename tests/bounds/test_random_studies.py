"""No law that keeps the groups passes a proven figure. TAILVINE_STUDIES=3000 tries that many studies."""

import os

import numpy as np
import pytest
from scipy import special
from support.adversary import DRAWS, Adversary, finer, random_study
from support.proofs import grouped, proof_of

from tailvine.worst_case.bounds import proving

STUDIES = int(os.environ.get("TAILVINE_STUDIES", "16"))
# The manual's tolerance: by how much more knowledge may loosen a bound.
LOOSENING = 1.1
CHANCE = 1e-7


def surely_above(count):
    """A probability that this count of the draws lies above, but for a very small chance."""
    return special.betaincinv(count, DRAWS - count + 1, CHANCE) if count else 0.0


def attacked(seed):
    rng = np.random.default_rng(seed)
    data, groups = random_study(rng)
    adversary = Adversary(data, groups, rng)
    samples = list(adversary.samples())
    reached = surely_above(max(int(np.sum(margins <= 0)) for margins in samples))
    return data, groups, adversary, samples, reached


@pytest.mark.parametrize("seed", range(STUDIES))
def test_no_vine_shuffle_or_rearrangement_passes_the_bound(seed, monkeypatch):
    # A bound is valid at any effort, and this one still reaches every kind of certificate.
    monkeypatch.setattr(proving, "_FORMULA_TESTS", 1.2e5)
    data, groups, adversary, samples, reached = attacked(seed)
    assert reached <= proof_of(grouped(data, *groups), max(reached, 1e-6), seed=seed).figure
    if seed % 8:
        return
    threshold, sign = data["limit"]["threshold"], adversary.sign
    start = min(np.quantile(own, 0.05, method="inverted_cdf") for own in samples)
    attained = threshold + sign * (start if np.isfinite(start) else 0)
    quantile = proof_of(grouped(data, *groups), attained, 0.5 - sign * 0.45, seed=seed).figure
    if quantile is not None:
        beyond = max(int(np.sum(own < sign * (quantile - threshold))) for own in samples)
        assert surely_above(beyond) <= 0.05


@pytest.mark.parametrize(
    "seed",
    [pytest.param(seed, marks=[pytest.mark.long] * (seed > 1)) for seed in range(STUDIES // 2)],
)
def test_a_finer_grouping_does_not_loosen_the_bound(seed):
    data, groups, adversary, _, reached = attacked(seed)
    if not (split := finer(groups, adversary.rng)):
        groups, split = [[number for own in groups for number in own]], groups
    coarse = proof_of(grouped(data, *groups), max(reached, 1e-6), seed=seed).figure
    # Its search for a bound may end as soon as it is as low as the coarse one.
    assert proof_of(grouped(data, *split), coarse, seed=seed).figure <= LOOSENING * coarse + 1e-9
