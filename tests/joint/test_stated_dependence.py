"""What the engineer states is what a sample shows."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats
from support.studies import bounded, known, study_of

from tailvine import InputError, run


def sampled_taus(pairs, size=3):
    sample = study_of("x1", size, pairs).sample(1 << 15, sampling="sobol", seed=3)
    return lambda first, second: (
        stats.kendalltau(sample[:, first - 1], sample[:, second - 1]).statistic
    )


def test_an_unlisted_pair_is_independent_given_the_listed_ones():
    taus = study_of("x1", 3, [known(1, 2, tau=0.5), known(2, 3, tau=0.5)]).vine.tau_matrix()
    assert taus[0, 2] == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    "families", [("gaussian",) * 3, ("clayton", "gumbel", "frank"), ("joe", "student", "clayton")]
)
def test_a_loop_of_known_pairs_keeps_every_tau(families):
    stated = {(1, 2): 0.5, (2, 3): -0.3, (1, 3): 0.1}
    tau = sampled_taus(
        [
            known(*pair, family, tau=t)
            for (pair, t), family in zip(stated.items(), families, strict=True)
        ]
    )
    assert [tau(*pair) for pair in stated] == pytest.approx(list(stated.values()), abs=0.004)


def test_a_full_gaussian_matrix_is_met_exactly():
    correlation = np.corrcoef(np.random.default_rng(1).normal(size=(7, 12)))
    pairs = [
        known(i + 1, j + 1, parameters=[correlation[i, j]]) for i in range(7) for j in range(i)
    ]
    assert np.sin(np.pi / 2 * study_of("x1", 7, pairs).vine.tau_matrix()) == pytest.approx(
        correlation, abs=1e-9
    )


def test_independence_holds_across_a_chain_and_the_result_says_how_far():
    pairs = [
        known(1, 2, "clayton", tau=0.4),
        known(2, 3, "gumbel", tau=0.4),
        known(1, 3, "independent"),
    ]
    assert sampled_taus(pairs)(1, 3) == pytest.approx(0, abs=0.004)
    (warning,) = run(study_of("x1", 3, pairs, method="monte_carlo")).warnings
    assert "(x1, x3) closes a loop" in warning


@pytest.mark.parametrize(
    ("low", "high", "strength", "expected"),
    [(0.2, 0.6, 0.3, 0.2), (-0.5, -0.1, 0.3, -0.1), (-1, 1, 0.3, 0), (0, 1, 0.8, 0.6)],
)
def test_a_bounded_pair_takes_the_attainable_tau_nearest_zero(low, high, strength, expected):
    pairs = [bounded(1, 3, low, high), known(1, 2, tau=strength), known(2, 3, tau=strength)]
    assert study_of("x1", 3, pairs).vine.tau_matrix()[0, 2] == pytest.approx(expected, abs=1e-6)


def test_a_statement_on_one_of_two_tied_inputs_binds_both():
    pairs = [
        known(2, 3, "independent"),
        known(1, 4, tau=0.4),
        known(4, 3, tau=0.4),
        known(1, 2, tau=-1),
    ]
    taus = study_of("x1", 4, pairs).vine.tau_matrix()
    assert [taus[0, 1], taus[1, 2], taus[0, 2], taus[1, 3]] == pytest.approx(
        [-1, 0, 0, -0.4], abs=1e-6
    )


@pytest.mark.parametrize(
    ("rotation", "corner"), [(0, (-1, -1)), (90, (1, -1)), (180, (1, 1)), (270, (-1, 1))]
)
def test_rotations_follow_the_order_of_between(rotation, corner):
    sample = study_of("x1", 2, [known(2, 1, "clayton", parameters=[2], rotation=rotation)]).sample(
        100_000
    )
    first, second = sample[:, 1] * corner[0], sample[:, 0] * corner[1]
    assert np.mean(second[first > 2.5] > 2.5) == pytest.approx(2**-0.5, abs=0.06)


def test_a_conditional_pair_is_a_partial_correlation():
    pairs = [
        known(1, 3, parameters=[0.5], given=["x2"]),
        known(1, 2, parameters=[0.6]),
        known(2, 3, parameters=[0.8]),
    ]
    tau = study_of("x1", 3, pairs).vine.tau_matrix()[0, 2]
    assert np.sin(np.pi / 2 * tau) == pytest.approx(0.48 + 0.5 * 0.8 * 0.6)


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        (
            [
                known(1, 2, tau=-0.9),
                known(2, 3, tau=-0.9),
                known(1, 3, tau=-0.9),
                known(3, 4, tau=0.1),
            ],
            r"\(x1, x3\) conflicts with \(x1, x2\), \(x2, x3\): .* no lower than 0.800.*would hold: \(x1, x2\) -0.33",
        ),
        (
            [known(1, 2, "joe", tau=0.9), known(2, 3, tau=0.9), bounded(1, 3, 0, 0.2)],
            r"\(x1, x3\) conflicts",
        ),
        ([known(1, 2, tau=1), known(2, 3, tau=0.5), known(1, 3, tau=0.2)], "conflicts"),
        (
            [known(1, 2, tau=0.5, given=["x3"]), known(1, 3, tau=0.5, given=["x2"])],
            r"No regular vine has \(x1, x2 \| x3\)",
        ),
        ([known(1, 2, tau=1), known(1, 3, tau=0.5, given=["x2"])], "x1 and x2 are tied"),
    ],
)
def test_statements_that_cannot_hold_together_are_named(pairs, message):
    with pytest.raises(InputError, match=message):
        study_of("x1", 4, pairs)


@pytest.mark.parametrize("high", [0.6, 1])
def test_bounded_pairs_that_cannot_reach_zero_settle_alike_in_any_order(high):
    star = [known(1, leaf, tau=0.7) for leaf in (2, 3, 4)]
    loose = [bounded(2, 3, 0, high), bounded(2, 4, 0, high), bounded(3, 4, 0, high)]
    # Three inputs that share the correlation r with a fourth have at least (3 r^2 - 1)/2 on average.
    least = np.arcsin((3 * np.sin(0.35 * np.pi) ** 2 - 1) / 2) / (np.pi / 2)
    for pairs in (loose, loose[::-1]):
        study = study_of("x1", 4, star + pairs, method="monte_carlo", samples=1000)
        assert study.vine.tau_matrix()[[1, 1, 2], [2, 3, 3]] == pytest.approx(least, abs=0.005)
        assert "from the tau nearest 0" in run(study).warnings[0]


@given(st.integers(0, 10**6))
def test_statements_drawn_around_a_valid_matrix_are_accepted(seed):
    rng = np.random.default_rng(seed)
    taus = np.arcsin(np.corrcoef(rng.normal(size=(5, 7)))) / (np.pi / 2)
    pairs = [
        known(i + 1, j + 1, tau=taus[i, j])
        if rng.random() < 0.4
        else bounded(i + 1, j + 1, *np.clip(taus[i, j] + rng.uniform(0, 0.3, 2) * [-1, 1], -1, 1))
        for i, j in zip(*np.triu_indices(5, 1), strict=True)
    ]
    implied = study_of("x1", 5, pairs).vine.tau_matrix()[np.triu_indices(5, 1)]
    for entry, tau in zip(pairs, implied, strict=True):
        low, high = entry.get("tau_bounds", [entry.get("tau")] * 2)
        assert low - 1e-5 <= tau <= high + 1e-5
