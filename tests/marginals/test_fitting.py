"""Maximum likelihood against SciPy, the test against Stephens' tables, kernels, and quantiles."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats
from support.studies import by, study_of

from tailvine import InputError, Marginal, Measurements, fit
from tailvine.marginals.coordinates import Coordinates
from tailvine.marginals.families import DISTRIBUTIONS, PARAMETRIC_DISTRIBUTIONS
from tailvine.marginals.fitting.goodness import p_value
from tailvine.marginals.fitting.likelihood import fit_family
from tailvine.marginals.sample import Sample

TRUTHS = {
    "normal": {"mean": 3e7, "std": 2e6},
    "lognormal": {"mean": 1e-9, "cov": 0.8},
    "uniform": {"lower": 7, "upper": 9},
    "log_uniform": {"lower": 1, "upper": 300},
    "triangular": {"lower": 49, "mode": 50, "upper": 54},
    "exponential": {"rate": 3},
    "gumbel": {"mean": 5e4, "cov": 0.15},
    "gumbel_min": {"mean": -5, "std": 2},
    "weibull": {"scale": 3, "shape": 1.7, "location": 10},
    "frechet": {"scale": 2, "shape": 3},
    "gev": {"location": 0, "scale": 1, "shape": -0.2},
    "generalized_pareto": {"scale": 10, "shape": 0.75},
    "gamma": {"scale": 2, "shape": 0.6},
    "beta": {"alpha": 2, "beta": 5},
    "pert": {"lower": 1, "mode": 2, "upper": 7},
    "student": {"degrees_of_freedom": 3, "location": 4},
    "logistic": {"mean": 0, "std": 1},
    "laplace": {"mean": 0, "std": 1},
    "rayleigh": {"scale": 2},
}


def drawn(name, size, seed=0):
    return Marginal(name, **TRUTHS[name]).from_score(np.random.default_rng(seed).normal(size=size))


def fitted(name, values):
    return fit_family(DISTRIBUTIONS[name], Sample(values), "bic")


@pytest.mark.parametrize("name", PARAMETRIC_DISTRIBUTIONS)
def test_every_family_is_recovered_from_its_values_and_from_its_quantiles(name):
    truth, values = Marginal(name, **TRUTHS[name]), drawn(name, 2000)
    law = fitted(name, values)
    found = Marginal(name, **law.parameters)
    assert law.loglik == pytest.approx(np.log(found.pdf(values)).sum(), abs=2e-3)
    # A bound kept beyond the outermost value costs about 1 each.
    assert law.loglik > np.log(truth.pdf(values)).sum() - 2
    assert_allclose(found.cdf(truth.quantile([0.05, 0.5, 0.95])), [0.05, 0.5, 0.95], atol=0.03)
    levels = [0.05, 0.3, 0.5, 0.95]
    stated = Marginal(name, quantiles=np.c_[levels, truth.quantile(levels)])
    assert_allclose(stated.cdf(truth.quantile([0.01, 0.7, 0.99])), [0.01, 0.7, 0.99], atol=1e-4)


@pytest.mark.parametrize(
    ("name", "twin", "fixed"),
    [
        ("gumbel", stats.gumbel_r, {}),
        ("logistic", stats.logistic, {}),
        ("student", stats.t, {}),
        ("gev", stats.genextreme, {}),
        ("gamma", stats.gamma, {"floc": 0}),
        ("generalized_pareto", stats.genpareto, {"floc": 0}),
        ("beta", stats.beta, {"floc": 0, "fscale": 1}),
    ],
)
def test_the_likelihood_is_as_high_as_scipys(name, twin, fixed):
    values = drawn(name, 300)
    assert (
        fitted(name, values).loglik > twin.logpdf(values, *twin.fit(values, **fixed)).sum() - 1e-3
    )


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("normal", (0.631, 0.752, 1.035)),
        ("gumbel", (0.637, 0.757, 1.038)),
        ("exponential", (1.062, 1.321, 1.959)),
    ],
)
def test_the_p_values_are_those_of_stephens_tables(name, points):
    family, sample = DISTRIBUTIONS[name], Sample(drawn(name, 50))
    coordinates = Coordinates(family, family.fit_ranges(sample)[0], sample)
    found = [p_value(point, 10**6, coordinates, coordinates.starts[0]) for point in points]
    assert found == pytest.approx([0.1, 0.05, 0.01], rel=0.07)


def test_the_test_keeps_its_level_for_a_family_without_tables():
    rejected = sum(fitted("gamma", drawn("gamma", 80, seed)).p_value < 0.2 for seed in range(120))
    assert stats.binomtest(rejected, 120, 0.2).pvalue > 0.01


def test_the_statistic_is_scipys_and_rounding_does_not_fail_the_right_family():
    values = np.random.default_rng(0).normal(size=5000)
    z = np.sort((values - values.mean()) / values.std())
    weights = 2 * np.arange(5000) + 1
    expected = -5000 - weights @ (stats.norm.logcdf(z) + stats.norm.logsf(z[::-1])) / 5000
    assert fitted("normal", values).statistic == pytest.approx(expected, rel=1e-4)
    assert fitted("normal", (4 * values).round()).p_value > 0.01
    assert fitted("gumbel", values).p_value < 1e-6


def test_a_fitted_bound_lies_beyond_the_data_and_is_warned_of():
    values = drawn("uniform", 100)
    found = fit(Measurements({"x": values}), distributions=["uniform", "normal"])
    assert found.inputs[0]["lower"] < values.min() and found.inputs[0]["upper"] > values.max()
    assert "can never be below" in found.warnings[-1]


@pytest.mark.parametrize("size", [150, 3000])
def test_two_modes_are_kernel_smoothed_and_results_say_so(size):
    rng = np.random.default_rng(0)
    values = np.abs(rng.normal(rng.choice([2, 10], size)))
    (entry,) = fit(Measurements({"x1": values}), distributions=["normal", "gamma"]).inputs
    assert entry["distribution"] == "log_kernel" and len(entry["values"]) <= 300
    study = study_of("x1", [entry])
    marginal = study.marginals["x1"]
    assert marginal.support[0] == 0 and marginal.pdf(6) < marginal.pdf(10) / 20
    assert stats.kstest(values, marginal.cdf).pvalue > 0.05
    assert "rest on no measurements" in by(study, "monte_carlo", samples=100).warnings[-1]


def test_a_heap_of_zeros_keeps_its_share():
    values = np.r_[np.zeros(70), np.linspace(5, 30, 30)]
    marginal = fit(Measurements({"x": values})).study().marginals["x"]
    assert marginal.support[0] == 0 and marginal.sf([3, 20]) == pytest.approx([0.3, 0.12], abs=0.01)


def test_a_kernel_of_logarithms_is_a_mixture_of_lognormals():
    marginal = Marginal("log_kernel", values=[2, 2], weights=[1, 3], bandwidth=0.4)
    twin, x = stats.lognorm(0.4, scale=2), np.array([0.3, 2.5, 20])
    assert_allclose([marginal.pdf(x), marginal.sf(x)], [twin.pdf(x), twin.sf(x)])
    assert_allclose(
        [marginal.quantile(0.99), *marginal.moments()],
        [twin.ppf(0.99), twin.mean(), twin.std()],
        1e-5,
    )


@given(st.lists(st.floats(-50, 50), min_size=1, max_size=30), st.floats(0.05, 20))
@settings(max_examples=25)
def test_a_kernel_law_is_its_mixture_of_normals(values, bandwidth):
    marginal, z = Marginal("kernel", values=values, bandwidth=bandwidth), np.linspace(-9, 9, 181)
    x = marginal.from_score(z)
    assert np.all(np.diff(x) > 0)
    assert_allclose(
        special.ndtr((x[:, None] - values) / bandwidth).mean(axis=1), special.ndtr(z), rtol=2e-4
    )
    assert_allclose(marginal.pdf(x), stats.norm.pdf(x[:, None], values, bandwidth).mean(axis=1))
    assert marginal.moments() == pytest.approx(
        (np.mean(values), np.hypot(np.std(values), bandwidth))
    )


def test_two_quantiles_give_the_closed_form_and_a_third_that_cannot_hold_is_warned_of():
    marginal = Marginal("lognormal", quantiles=[[0.95, 40], [0.05, 10]])
    assert marginal.quantile([0.05, 0.5, 0.95]) == pytest.approx([10, 20, 40])
    entry = {
        "name": "x1",
        "distribution": "normal",
        "quantiles": [[0.05, 10], [0.5, 20], [0.95, 40]],
    }
    assert (
        "has all the quantiles"
        in by(study_of("x1", [entry]), "monte_carlo", samples=100).warnings[-1]
    )


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("normal", {"quantiles": [[5, 1], [95, 2]]}, "5 % is 0.05"),
        ("normal", {"quantiles": [[0.05, 2], [0.95, 1]]}, "higher value"),
        ("normal", {"quantiles": [0.05, 2]}, "pairs of a level and a value"),
        ("normal", {"quantiles": [[0.1, 1], [0.9, 2]], "mean": 1}, "cannot be given together"),
        ("gev", {"quantiles": [[0.1, 1], [0.9, 2]]}, "needs 3 quantiles"),
        ("lognormal", {"quantiles": [[0.1, -1], [0.9, 2]]}, "No lognormal distribution"),
        ("kernel", {"values": [], "bandwidth": 1}, "1 to 2,000 numbers"),
        ("kernel", {"values": [1, 2], "weights": [1], "bandwidth": 1}, "one number for each"),
    ],
)
def test_mistakes_are_named(name, parameters, message):
    with pytest.raises(InputError, match=message):
        Marginal(name, **parameters)
