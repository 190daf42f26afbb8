"""Ordered inputs, against the thesis, OpenTURNS and sampling by rejection."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import given, settings, strategies as st
from scipy import special, stats
from support.studies import by, known, study_of

from tailvine import InputError, Marginal, OrderedCopula, PairCopula


def uniform(low, high):
    return {"distribution": "uniform", "lower": low, "upper": high}


def normal(mean, std=1):
    return {"distribution": "normal", "mean": mean, "std": std}


def marginal(entry):
    return Marginal(
        entry["distribution"], **{k: v for k, v in entry.items() if k != "distribution"}
    )


def order(first, second, **keys):
    return {"between": [f"x{first}", f"x{second}"], "ordered": True, **keys}


def chain(laws, formula="x1", pairs=None, limit=None):
    inputs = [{"name": f"x{i}", **law} for i, law in enumerate(laws, start=1)]
    return study_of(formula, inputs, pairs or [order(i, i + 1) for i in range(1, len(laws))], limit)


@pytest.mark.parametrize("a", [1 / 2, 1 / 8, 1 / 32])
def test_the_sub_square_has_the_thesis_mass(a):
    copula = OrderedCopula(marginal(uniform(0, 1)), marginal(uniform(a, 1 + a)))
    assert copula.mass == pytest.approx(np.exp(1 - 1 / a) / a, rel=1e-7, abs=0)
    assert copula.tau == pytest.approx((1 - a) ** 2, abs=1e-3)


@pytest.mark.parametrize(
    "laws",
    [
        [uniform(0, 1), uniform(1 / 32, 33 / 32)],
        [normal(0), normal(0.3), normal(2)],
        [uniform(1, 2), uniform(1, 3)],
        [normal(300, 15), normal(450, 30)],
        [normal(0), normal(0)],
    ],
)
def test_a_million_samples_are_in_order_and_keep_their_marginals(laws):
    points = chain(laws).sample(1_000_000, seed=1)
    assert (np.diff(points, axis=1) >= 0).all()
    for column, law in zip(points.T, laws, strict=True):
        assert stats.kstest(marginal(law).cdf(column), "uniform", method="asymp").pvalue > 1e-3


def test_the_density_and_the_cdf_are_those_of_openturns():
    peer = ot.MaximumEntropyOrderStatisticsDistribution([ot.Normal(0, 1), ot.Normal(0.7, 1)])
    copula = OrderedCopula(marginal(normal(0)), marginal(normal(0.7)))
    ranks = np.random.default_rng(0).uniform(0.02, 0.98, (12, 2))
    scores = special.ndtri(ranks).T
    values, density = (
        scores.T + np.array([0, 0.7]),
        copula.density(*scores) * stats.norm.pdf(scores).prod(axis=0),
    )
    assert density == pytest.approx(np.ravel(peer.computePDF(values)), rel=1e-3)
    assert copula.cdf(*scores) == pytest.approx(np.ravel(peer.computeCDF(values)), abs=1e-3)


@settings(max_examples=15)
@given(st.floats(0.2, 4), st.floats(-6, 6), st.floats(-4, 6), st.sampled_from([0, 0.4]))
def test_the_h_functions_invert_and_are_the_integrals_of_the_density(shift, z, w, tau):
    base = PairCopula("gaussian", tau=tau * (shift > 1))
    copula = OrderedCopula(marginal(normal(0)), marginal(normal(shift)), base)
    z, w = (np.clip(own, -4, 4) if tau else own for own in (z, w))
    upper, lower = copula.hinv1(z, w), copula.hinv2(-w, z)
    assert (copula.h1(z, upper), copula.h2(lower, z)) == pytest.approx((w, -w), abs=1e-4)
    slope = (copula.h1(z, upper + 1e-7) - copula.h1(z, upper)) / 1e-7
    expected = copula.density(z, upper) * stats.norm.pdf(upper) / stats.norm.pdf(w)
    assert slope == pytest.approx(expected, rel=0.03)


def test_a_cut_base_is_the_law_that_rejection_gives():
    base = PairCopula("clayton", tau=0.3)
    copula = OrderedCopula(marginal(uniform(0, 1)), marginal(uniform(0.25, 1.25)), base)
    t, w = np.random.default_rng(0).standard_normal((2, 200_000))
    s = base.hinv1(t, w)
    kept = s >= np.interp(t, *copula._own._scores)
    u, v = (stats.rankdata(own[kept]) / kept.sum() for own in (t, s))
    assert kept.mean() == pytest.approx(copula.mass, abs=0.004)
    assert (u - v).max() == pytest.approx(0.25, abs=0.01)
    for a, b in ((0.2, 0.3), (0.5, 0.5), (0.8, 0.7)):
        expected = np.mean((u <= a) & (v <= b))
        assert copula.cdf(*special.ndtri([a, b])) == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize(
    "pairs", [[order(1, 2, family="gaussian", tau=0.3)], [known(2, 1, tau=0.3), order(1, 2)]]
)
def test_a_stated_copula_is_cut_and_the_result_says_how_often_it_would_break_the_order(pairs):
    study = chain([normal(0), normal(1)], "x2 - x1", pairs, ("<=", 0))
    result = by(study, "monte_carlo", samples=100_000)
    chance = stats.norm.sf(1 / np.sqrt(2 - 2 * np.sin(0.15 * np.pi)))
    assert result.estimate == 0
    assert any(f"probability of {chance:.2g}" in warning for warning in result.warnings)


def test_estimators_keep_a_far_tail_of_the_upper_input():
    study = chain([normal(0), normal(1)], "x2", limit=(">=", 6))
    assert by(study, "auto").estimate == pytest.approx(stats.norm.sf(5), rel=0.15)
    assert by(study, "form", order=["x2"]).details["beta"] == pytest.approx(5, abs=1e-4)


@pytest.mark.parametrize(
    ("laws", "pairs", "words"),
    [
        ([normal(0), normal(1, 2)], None, "CDFs cross"),
        ([normal(1), normal(0)], None, "at least 0.38"),
        ([normal(0), normal(1)], [order(1, 2), order(2, 1)], "Other orders"),
        (
            [normal(i) for i in range(4)],
            [order(1, 2), order(1, 3), order(2, 4), order(3, 4)],
            "loop",
        ),
        ([{"distribution": "poisson", "mean": m} for m in (1, 2)], None, "continuous"),
    ],
)
def test_an_impossible_order_is_refused(laws, pairs, words):
    with pytest.raises(InputError, match=words):
        chain(laws, pairs=pairs)


@pytest.mark.parametrize(("strategy", "budget"), [("dense", 2_000_000), ("grid", 500_000)])
def test_a_search_never_breaks_an_order(strategy, budget):
    laws = [normal(0), normal(1.5), normal(0)]
    study = chain(laws, "x1 - x2 + x3 + 0*sqrt(x2 - x1)", [order(1, 2)])
    options = {"quantile": 0.95, "families": ["gaussian"], "strategy": strategy, "budget": budget}
    result = by(study, "worst_case", **options)
    assert result.failed_runs == 0 and result.estimate > result.details["baseline"]
    found = study.with_dependence(result.details["pairs"])
    points = found.sample(200_000)
    assert (points[:, 0] <= points[:, 1]).all()
    assert np.quantile(points @ [1, -1, 1], 0.95) == pytest.approx(result.estimate, abs=0.06)


@pytest.mark.parametrize("tau", [-0.9, -0.44, -0.25])
def test_a_negative_base_never_costs_a_marginal(tau):
    study = chain(
        [normal(300, 15), normal(450, 30)], pairs=[order(1, 2, family="gaussian", tau=tau)]
    )
    points = study.sample(1 << 15, sampling="sobol")
    assert points.mean(axis=0) == pytest.approx([300, 450], abs=0.05)
    assert points.std(axis=0) == pytest.approx([15, 30], rel=0.003)


def test_a_search_that_runs_out_of_negative_bases_clears_no_design():
    study = chain([normal(300, 15), normal(450, 30)], "x2 - x1", limit=(">=", 223.5))
    result = by(study, "worst_case", quantile=0.95, budget=2_000_000)
    assert result.details["verdict"] == "undecided"
    assert any("most negative dependence" in warning for warning in result.warnings)
