"""Every distribution against its textbook CDF in mpmath, and against SciPy."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from support.precise_copulas import student_cdf

from tailvine import InputError, Marginal
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.marginals.forms import build_distribution, forms_of


def beta_cdf(a, b, x):
    return mp.betainc(a, b, 0, x, regularized=True)


# Name, parameters, SciPy's twin, and the CDF in mpmath.
CASES = [
    ("normal", {"mean": 3, "std": 2}, stats.norm(3, 2), lambda x: mp.ncdf(x, 3, 2)),
    (
        "lognormal",
        {"mu_log": 1, "sigma_log": 0.5},
        stats.lognorm(0.5, scale=math.e),
        lambda x: mp.ncdf(mp.log(x), 1, 0.5),
    ),
    ("uniform", {"lower": -4, "upper": 0}, stats.uniform(-4, 4), lambda x: (x + 4) / 4),
    ("log_uniform", {"lower": 1, "upper": 50}, stats.loguniform(1, 50), lambda x: mp.log(x, 50)),
    (
        "triangular",
        {"lower": 0, "mode": 1, "upper": 4},
        stats.triang(0.25, 0, 4),
        lambda x: x * x / 4 if x < 1 else 1 - (4 - x) ** 2 / 12,
    ),
    (
        "triangular",
        {"lower": 0, "mode": 0, "upper": 2},
        stats.triang(0, 0, 2),
        lambda x: 1 - (2 - x) ** 2 / 4,
    ),
    ("exponential", {"rate": 4}, stats.expon(0, 0.25), lambda x: 1 - mp.exp(-4 * x)),
    (
        "gumbel",
        {"location": 5, "scale": 2},
        stats.gumbel_r(5, 2),
        lambda x: mp.exp(-mp.exp((5 - x) / 2)),
    ),
    (
        "gumbel_min",
        {"location": 5, "scale": 2},
        stats.gumbel_l(5, 2),
        lambda x: 1 - mp.exp(-mp.exp((x - 5) / 2)),
    ),
    (
        "weibull",
        {"scale": 2, "shape": 1.5},
        stats.weibull_min(1.5, 0, 2),
        lambda x: 1 - mp.exp(-((x / 2) ** 1.5)),
    ),
    (
        "frechet",
        {"scale": 2, "shape": 5, "location": 1},
        stats.invweibull(5, 1, 2),
        lambda x: mp.exp(-(((x - 1) / 2) ** -5)),
    ),
    (
        "gev",
        {"location": 1, "scale": 2, "shape": 0.125},
        stats.genextreme(-0.125, 1, 2),
        lambda x: mp.exp(-((1 + (x - 1) / 16) ** -8)),
    ),
    (
        "gev",
        {"location": 1, "scale": 2, "shape": -0.25},
        stats.genextreme(0.25, 1, 2),
        lambda x: mp.exp(-((1 - (x - 1) / 8) ** 4)),
    ),
    (
        "gev",
        {"location": 1, "scale": 2, "shape": 0},
        stats.gumbel_r(1, 2),
        lambda x: mp.exp(-mp.exp((1 - x) / 2)),
    ),
    (
        "generalized_pareto",
        {"scale": 2, "shape": 0.25},
        stats.genpareto(0.25, 0, 2),
        lambda x: 1 - (1 + x / 8) ** -4,
    ),
    (
        "generalized_pareto",
        {"scale": 2, "shape": -0.25},
        stats.genpareto(-0.25, 0, 2),
        lambda x: 1 - (1 - x / 8) ** 4,
    ),
    (
        "gamma",
        {"scale": 2, "shape": 0.5},
        stats.gamma(0.5, 0, 2),
        lambda x: mp.gammainc(0.5, 0, x / 2, regularized=True),
    ),
    (
        "gamma",
        {"rate": 2, "shape": 40},
        stats.gamma(40, 0, 0.5),
        lambda x: mp.gammainc(40, 0, 2 * x, regularized=True),
    ),
    ("beta", {"alpha": 2, "beta": 5}, stats.beta(2, 5), lambda x: beta_cdf(2, 5, x)),
    ("beta", {"alpha": 0.5, "beta": 3000}, stats.beta(0.5, 3000), lambda x: beta_cdf(0.5, 3000, x)),
    (
        "pert",
        {"lower": 0, "mode": 1, "upper": 4},
        stats.beta(2, 4, 0, 4),
        lambda x: beta_cdf(2, 4, x / 4),
    ),
    (
        "student",
        {"degrees_of_freedom": 5, "location": 1, "scale": 2},
        stats.t(5, 1, 2),
        lambda x: student_cdf((x - 1) / 2, mp.mpf(5)),
    ),
    (
        "logistic",
        {"location": 1, "scale": 2},
        stats.logistic(1, 2),
        lambda x: 1 / (1 + mp.exp((1 - x) / 2)),
    ),
    (
        "laplace",
        {"location": 1, "scale": 2},
        stats.laplace(1, 2),
        lambda x: mp.exp((x - 1) / 2) / 2 if x < 1 else 1 - mp.exp((1 - x) / 2) / 2,
    ),
    ("rayleigh", {"scale": 2}, stats.rayleigh(0, 2), lambda x: 1 - mp.exp(-x * x / 8)),
]
every_case = pytest.mark.parametrize(
    ("name", "parameters", "twin", "cdf"), CASES, ids=[case[0] for case in CASES]
)
SCORES = [-12.0, -8.0, -5.0, -4.2, -1.0, 0.0, 0.4, 4.2, 5.0, 8.0, 12.0]


def assert_accurate(marginal, cdf):
    """The true quantile lies within 1e-9 of the score, or within the rounding of x itself."""
    low, high = marginal.support
    with mp.workdps(90):
        for z, x in zip(SCORES, marginal.from_score(SCORES), strict=True):
            rounding = 8 * np.spacing(abs(x))
            below = cdf(mp.mpf(x - rounding)) if x - rounding > low else 0
            above = cdf(mp.mpf(x + rounding)) if x + rounding < high else 1
            assert below <= mp.ncdf(z + 1e-9) and mp.ncdf(z - 1e-9) <= above, (z, x)
            if min(x - low, high - x) > 1e-6 * abs(x):
                assert marginal.to_score(x) == pytest.approx(z, abs=1e-8)


def test_every_distribution_has_a_case():
    assert {case[0] for case in CASES} | {
        "constant",
        "kernel",
        "log_kernel",
        "bernoulli",
        "binomial",
        "poisson",
        "discrete",
    } == set(DISTRIBUTIONS)


@every_case
def test_both_tails_are_accurate(name, parameters, twin, cdf):
    assert_accurate(Marginal(name, **parameters), cdf)


@every_case
@pytest.mark.parametrize("shares", [(0.2, 0.9), (0.3, None), (None, 0.01)])
def test_truncated_tails_are_accurate(name, parameters, twin, cdf, shares):
    low = twin.ppf(shares[0]) if shares[0] else -math.inf
    high = twin.ppf(shares[1]) if shares[1] else math.inf

    def truncated(x):
        first = cdf(mp.mpf(low)) if shares[0] else 0
        return (cdf(x) - first) / ((cdf(mp.mpf(high)) if shares[1] else 1) - first)

    assert_accurate(Marginal(name, truncate=(low, high), **parameters), truncated)


@pytest.mark.parametrize("low", [0, 10])
def test_a_cut_at_zero_or_far_out_keeps_its_digits(low):
    marginal = Marginal("normal", mean=0, std=1, truncate=(low, math.inf))
    assert_accurate(marginal, lambda x: 1 - mp.ncdf(-x) / mp.ncdf(-low))
    assert marginal.moments() == pytest.approx(
        (stats.truncnorm(low, 40).mean(), stats.truncnorm(low, 40).std())
    )


@every_case
def test_agrees_with_scipy(name, parameters, twin, cdf):
    marginal = Marginal(name, **parameters)
    shares = np.linspace(0.01, 0.99, 15)
    x = twin.ppf(shares)
    assert_allclose(marginal.quantile(shares), x, rtol=1e-9, atol=1e-12)
    assert_allclose(marginal.cdf(x), shares, rtol=1e-9)
    assert_allclose(marginal.sf(x), 1 - shares, rtol=1e-9)
    assert_allclose(marginal.pdf(x), twin.pdf(x), rtol=1e-9)
    assert marginal.moments() == pytest.approx((twin.mean(), twin.std()), rel=1e-9)
    low, high = marginal.support
    assert (low, high) == pytest.approx(twin.support())
    assert list(marginal.cdf([low - 1, low, high, high + 1])) == [0, 0, 1, 1]
    assert list(marginal.pdf([low - 1, high + 1])) == [0, 0]


@every_case
def test_every_form_keeps_the_moments(name, parameters, twin, cdf):
    original = build_distribution(name, parameters)
    for form in set(forms_of(type(original))) - {("quantiles",)}:
        values = {key: getattr(original, key) for key in form if key != "cov"}
        if "cov" in form:
            values["cov"] = original.std / abs(original.mean)
        assert Marginal(name, **values).moments() == pytest.approx((twin.mean(), twin.std()))


@given(
    st.sampled_from(
        [n for n, f in DISTRIBUTIONS.items() if any("std" in form for form in f.forms)]
    ),
    st.floats(1e-9, 3e7),
    st.floats(1e-3, 0.8),
)
def test_entry_by_mean_and_cov_gives_that_mean_and_std(name, mean, cov):
    extra = {
        "gev": {"shape": 0.1},
        "student": {"degrees_of_freedom": 6},
        "beta": {"upper": 3 * mean},
    }
    marginal = Marginal(name, mean=mean, cov=cov, **extra.get(name, {}))
    z = np.linspace(-14, 14, 28001)
    x, weights = marginal.from_score(z), stats.norm.pdf(z) * (z[1] - z[0])
    assert weights @ x == pytest.approx(mean, rel=1e-6)
    assert math.sqrt(weights @ (x - mean) ** 2) == pytest.approx(cov * mean, rel=1e-5)


def test_a_constant():
    marginal = Marginal("constant", value=2.5)
    assert marginal.is_constant and marginal.moments() == (2.5, 0)
    assert list(marginal.from_score([-9, 9])) == [2.5, 2.5]
    assert list(marginal.cdf([2, 2.5, 3])) == [0, 1, 1]


def test_moments_that_do_not_exist_return_with_a_cut():
    heavy = {"scale": 10, "shape": 0.75}
    assert Marginal("generalized_pareto", **heavy).moments() == (40, math.inf)
    assert Marginal("generalized_pareto", truncate=(1, math.inf), **heavy).moments()[1] == math.inf
    assert Marginal("generalized_pareto", truncate=(0, 50), **heavy).moments()[1] < 25


@pytest.mark.parametrize(
    ("name", "parameters", "key", "message"),
    [
        ("normall", {}, "distribution", "Did you mean 'normal'"),
        ("normal", {"mean": 1}, "std", "std is missing"),
        ("normal", {"mean": 1, "sdt": 1}, "sdt", "Did you mean 'std'"),
        ("normal", {"mean": 1, "std": 0}, "std", "constant"),
        ("normal", {"mean": "1,5", "std": 1}, "mean", "must be a number"),
        ("normal", {"mean": True, "std": 1}, "mean", "must be a number"),
        ("normal", {"mean": math.nan, "std": 1}, "mean", "finite"),
        ("normal", {"mean": 0, "cov": 0.1}, "cov", "mean is 0"),
        ("normal", {"mean": 1, "std": 1, "cov": 1}, "cov", "cannot be given together"),
        ("lognormal", {"mean": -1, "std": 1}, "mean", "above 0"),
        ("lognormal", {"mu_log": 900, "sigma_log": 1}, "mu_log", "overflow"),
        ("uniform", {"lower": 2, "upper": 1}, "upper", "above lower"),
        ("triangular", {"lower": 0, "mode": 3, "upper": 1}, "mode", "between"),
        ("beta", {"mean": 0.5, "std": 0.6}, "std", "below 0.5"),
        (
            "student",
            {"mean": 0, "std": 1, "degrees_of_freedom": 2},
            "degrees_of_freedom",
            "no finite std",
        ),
        ("uniform", {"lower": 0, "upper": 1, "truncate": (2, 3)}, "truncate", "leaves nothing"),
        ("normal", {"mean": 0, "std": 1, "truncate": (1, 0)}, "truncate", "low below high"),
        ("normal", {"mean": 0, "std": 1, "truncate": (500, 3000)}, "truncate", "no probability"),
    ],
)
def test_mistakes_name_their_parameter(name, parameters, key, message):
    with pytest.raises(InputError, match=message) as caught:
        Marginal(name, **parameters)
    assert caught.value.key == key
