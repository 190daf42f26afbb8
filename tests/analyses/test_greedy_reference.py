"""The known worst cases, with default options, on several seeds.

The expected values were computed independently, and are given to their last digit.
"""

import numpy as np
import pytest
from scipy import special, stats
from support.peer import peer_vine
from support.studies import by, pair_names, slow_seeds

from tailvine import load_example, run

seeds = pytest.mark.parametrize("seed", [0, 1, 2])


def greedy(example, seed):
    result = run(load_example(example), "greedy", seed=seed)
    assert result.status == "ok"
    return result


def assert_agrees(estimate, interval, expected, last_digit):
    """Within the rounding of the expected value and twice the 95 % half-width."""
    assert abs(estimate - expected) <= last_digit / 2 + interval[1] - interval[0]


def assert_path(result, baseline, steps, last_digit):
    details = result.details
    assert_agrees(details["baseline"], details["baseline_interval"], baseline, last_digit)
    for step, (pair, expected) in zip(details["steps"], steps, strict=False):
        assert set(step["pair"]["between"]) == pair
        assert (
            step["interval"][0] - (step["interval"][1] - step["estimate"])
            <= expected + last_digit / 2
        )
    assert len(details["steps"]) >= len(steps)


def assert_peer_confirms(result, size, seed):
    """On a sample of its own, and from the pairs alone."""
    vine = load_example(f"portfolio-{size}").with_dependence(result.details["pairs"]).vine
    u = peer_vine(vine).sample(200_000, seeds=[seed + 1])
    outputs = -stats.genpareto.ppf(u, 0.75, scale=10) @ 10 ** (np.arange(1, size + 1) / size)
    assert np.mean(outputs <= result.estimate) == pytest.approx(0.5, abs=4 * 0.5 / np.sqrt(len(u)))


@seeds
def test_additive_takes_two_ties_and_never_the_idle_input(seed):
    result = greedy("additive", seed)
    assert_path(result, -40.7, [({"x1", "x4"}, -52.0)], 0.1)
    assert_agrees(result.estimate, result.interval, -56, 0)
    assert [pair["tau"] for pair in result.details["pairs"]] == [1, 1]
    assert set.union(*pair_names(result)) == {"x1", "x3", "x4"}


@seeds
@pytest.mark.parametrize(
    ("example", "baseline", "tau", "worst"),
    [("non-monotone", -7.34, 0.5, -8.21), ("portfolio-2", -3.11, -0.53, -3.61)],
)
def test_a_worst_case_inside_the_range_of_tau(example, baseline, tau, worst, seed):
    result = greedy(example, seed)
    assert_path(result, baseline, [], 0.01)
    assert_agrees(result.estimate, result.interval, worst, 0.01)
    assert result.details["pairs"][0]["tau"] == pytest.approx(tau, abs=0.04)


@slow_seeds
def test_flood(seed):
    result = greedy("flood", seed)
    assert_path(result, 9.08, [({"Q", "Ks"}, 8.38)], 0.01)
    assert result.interval[1] <= 6.25
    assert result.verdict == "holds" and "no crossing" in result.summary.lower()


@seeds
def test_known_pairs_keeps_its_statement(seed):
    result = greedy("known-pairs", seed)
    assert_path(result, -4.03, [], 0.01)
    assert_agrees(result.estimate, result.interval, special.ndtri(0.01) * (1 + np.sqrt(2)), 0)
    sample = load_example("known-pairs").with_dependence(result.details["pairs"]).sample(50_000)
    assert abs(np.corrcoef(sample[:, 0], sample[:, 2])[0, 1]) < 0.02
    assert result.details["implied_tau"][0][2] == pytest.approx(0, abs=1e-9)


@slow_seeds
@pytest.mark.parametrize(
    ("size", "baseline", "steps", "worst", "dense", "anything"),
    [
        (3, -242.8, [({"x2", "x3"}, -262.6)], -262.6, -268, -518.9),
        (6, -510.9, [({"x5", "x6"}, -528.2), ({"x3", "x4"}, -531.8)], -531.8, -549, -1196.6),
        pytest.param(
            10,
            -901.2,
            [({"x9", "x10"}, -914.5), ({"x7", "x8"}, -919.2)],
            -920.4,
            -947,
            -2132,
            marks=pytest.mark.long,
        ),
    ],
)
def test_portfolios_in_the_plain_order(size, baseline, steps, worst, dense, anything, seed):
    options = {"quantile": 0.5, "worst": "lowest", "families": ["gaussian"], "prune": False}
    result = by(load_example(f"portfolio-{size}"), "ladder", seed, **options)
    assert_path(result, baseline, steps, 0.1)
    _, few, every, last = result.details["rungs"]
    assert few["interval"][1] <= worst
    assert every["estimate"] <= 0.995 * dense
    assert last["interval"] == pytest.approx((anything, anything), rel=0.005)
    assert_peer_confirms(result, size, seed)


@slow_seeds
def test_pruning_takes_ten_losses_deeper_than_the_plain_order_on_few_runs(seed):
    result = greedy("portfolio-10", seed)
    assert result.estimate <= -940 and result.interval[1] - result.interval[0] < 0.9
    assert len(result.details["pairs"]) == len(result.details["steps"]) == 10
    assert result.model_runs <= 30_000_000
    assert_peer_confirms(result, 10, seed)


@pytest.mark.long
def test_the_invented_component_passes_as_stated_and_fails_within_its_bounds():
    study = load_example("component")
    options = {"quantile": 0.01, "worst": "lowest", "families": ["gaussian"]}
    result = by(study, "worst_case", budget=20_000_000, **options)
    assert result.details["baseline_interval"][0] > 1
    assert result.details["verdict"] == "crossed"
    names = list(study.marginals)
    u = peer_vine(study.with_dependence(result.details["pairs"]).vine).sample(
        65_536, qrng=True, seeds=[1]
    )
    for entry in study.to_dict()["pairs"]:
        stated = 0 if entry.get("family") == "independent" else 1 - 1 / 2.27
        low, high = entry.get("tau_bounds", (stated, stated))
        tau = stats.kendalltau(*(u[:, names.index(name)] for name in entry["between"])).statistic
        assert low - 0.004 <= tau <= high + 0.004, entry
