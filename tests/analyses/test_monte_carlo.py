import threading

import numpy as np
import pytest
from scipy import special, stats
from support.studies import reference_study, study_of

from tailvine import Study, run
from tailvine.estimators.intervals import binomial_ranks
from tailvine.estimators.monte_carlo.rank_sketch import RankSketch
from tailvine.estimators.monte_carlo.running_moments import RunningMoments


def sample(formula, inputs=1, limit=None, seed=None, **options):
    return run(study_of(formula, inputs, (), limit, method="monte_carlo", **options), seed=seed)


def assert_agrees(result, expected, last_digit):
    assert (
        abs(result.estimate - expected) <= last_digit / 2 + result.interval[1] - result.interval[0]
    )


def test_d_vine():
    study = reference_study("d-vine")
    assert_agrees(run(study), 0.0499, 1e-4)
    assert_agrees(run(Study(study.to_dict() | {"pairs": []})), 0.0392, 1e-4)


@pytest.mark.parametrize(
    ("loads", "std", "probability", "last_digit"),
    [
        pytest.param("independent", 0.00528, 1.6e-5, 1e-6, marks=pytest.mark.long),
        pytest.param("gaussian", 0.00564, 3.6e-5, 1e-6, marks=pytest.mark.long),
        ("gumbel", 0.00581, 5.1e-4, 1e-5),
    ],
)
def test_truss(loads, std, probability, last_digit):
    result = run(reference_study(f"truss-{loads}"), "monte_carlo")
    assert result.model_runs == 10_000_000
    assert_agrees(result, probability, last_digit)
    assert (result.details["mean"], result.details["std"]) == pytest.approx(
        (0.07784, std), abs=1e-5
    )


def test_every_interval_covers():
    law, seeds, covered = stats.lognorm(0.3), 300, np.zeros(4)
    for seed in range(seeds):
        result = sample("exp(0.3*x1)", limit=(">=", 2), samples=3000, quantiles=[0.99], seed=seed)
        details = result.details
        intervals = (
            result.interval,
            details["mean_interval"],
            details["std_interval"],
            details["quantiles"][0]["interval"],
        )
        truths = law.sf(2), law.mean(), law.std(), law.ppf(0.99)
        covered += [
            low <= truth <= high for (low, high), truth in zip(intervals, truths, strict=True)
        ]
    # With a true coverage of 95 %, fewer than 272 of 300 has a chance below 0.1 %.
    assert covered.min() >= 272


def test_it_stops_at_the_target_cov():
    result = sample("x1", limit=("<=", -2), target_cov=0.02)
    needed = (1 / special.ndtr(-2) - 1) / 0.02**2
    assert result.details["stop_reason"] == "target_cov" and result.details["cov"] <= 0.02
    assert 0.9 * needed < result.model_runs < 1.25 * needed
    capped = sample("x1", limit=("<=", -2), target_cov=0.001, samples=1000)
    assert capped.model_runs == 1000 and "ran out before the target" in capped.warnings[0]


def test_it_stops_on_request_with_what_it_has():
    cancel = threading.Event()
    study = study_of("x1", 1, (), ("<=", 0), method="monte_carlo", samples=10**9)
    result = run(study, None, lambda progress: progress.partial and cancel.set(), cancel)
    assert result.status == "stopped" and 1000 <= result.model_runs < 10_000
    assert result.estimate == result.details["failures"] / result.model_runs


def test_no_failure_gives_an_upper_bound_and_certain_failure_gives_one():
    result = sample("x1", limit=(">=", 20), samples=1000)
    assert result.interval == pytest.approx((0, 1 - 0.025 ** (1 / 1000)))
    assert "below 0.004" in result.summary
    assert sample("x1", limit=("<=", 20), samples=1000).estimate == 1


def test_runs_without_a_value_make_the_probability_and_the_quantiles_a_range():
    result = sample("where(x1 > 2, log(-1), x1)", limit=("<=", -1), quantiles=[0.5, 0.99])
    lost, failing = special.ndtr(-2), special.ndtr(-1)
    assert result.failed_runs / result.model_runs == pytest.approx(lost, rel=0.03)
    assert result.details["failure_range"] == pytest.approx((failing, failing + lost), abs=2e-3)
    counts = result.details["failures"] + np.array([0, result.failed_runs])
    all_safe, all_failed = (
        stats.binomtest(int(k), result.model_runs).proportion_ci() for k in counts
    )
    assert result.interval == pytest.approx((all_safe.low, all_failed.high))
    median, high = result.details["quantiles"]
    assert median["interval"] == pytest.approx((special.ndtri(0.5 - lost), 0), abs=0.008)
    assert high["interval"] is None
    assert "range" in result.summary


def test_without_a_limit_the_first_quantile_is_the_estimate():
    result = sample("x1", quantiles=[0.9, 0.1])
    assert result.details["measure"] == "quantile"
    assert_agrees(result, special.ndtri(0.9), 0)


def test_a_variance_that_does_not_exist_gets_no_interval():
    losses = [{"name": "x1", "distribution": "generalized_pareto", "scale": 1, "shape": 0.75}]
    result = sample("x1", losses)
    assert result.details["std_interval"] is None and "may not exist" in result.warnings[0]


@pytest.mark.parametrize("scale", [1e-9, 3e7, 1e200])
def test_moments_keep_their_digits_at_any_size_and_offset(scale):
    values = np.random.default_rng(0).normal(1e6, 1, 10_000)
    moments = RunningMoments()
    for block in np.split(values * scale, 10):
        moments.add(block)
    assert (moments.mean / scale, moments.std / scale) == pytest.approx(
        (values.mean(), values.std(ddof=1)), rel=1e-8
    )


def test_the_sketch_is_far_more_exact_than_the_sample():
    values, sketch = np.random.default_rng(0).random(5_000_000), RankSketch()
    for block in np.split(values, 200):
        sketch.add(block)
    ranking, ordered = sketch.ranking(), np.sort(values)
    for rank in (1, 7, 500, 50_000, 2_500_000, 4_999_000, 5_000_000):
        sampling_error = np.sqrt(rank * (1 - rank / len(values)))
        assert (
            abs(np.searchsorted(ordered, ranking.value_at(rank)) + 1 - rank) <= 0.3 * sampling_error
        )


@pytest.mark.parametrize(("level", "size"), [(0.5, 100), (0.05, 59), (0.999, 10**9), (0.01, 20)])
def test_quantile_ranks_are_the_binomials(level, size):
    low, high = stats.binom.ppf([0.025, 0.975], size, level)
    assert binomial_ranks(level, size) == (low, high + 1)
