"""The worst over all joint laws, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import special, stats
from support.studies import by, known, search, study_of

ANY = {"strategy": "any", "worst": "highest"}


def uniforms(count):
    return [
        {"name": f"x{i}", "distribution": "uniform", "lower": 0, "upper": 1}
        for i in range(1, count + 1)
    ]


def total(count):
    return " + ".join(f"x{i}" for i in range(1, count + 1))


@settings(max_examples=4, deadline=None, derandomize=True)
@given(st.integers(2, 6), st.floats(0.5, 0.99))
def test_a_sum_of_uniforms_meets_the_closed_form(count, level):
    result = search(total(count), uniforms(count), quantile=level, **ANY)
    exact = count * (1 + level) / 2
    assert result.interval[0] - 1e-9 <= exact <= result.interval[1] + 1e-9
    assert result.estimate == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("count", [2, 5])
def test_an_opaque_sum_attains_it_and_says_that_it_may_not_be_the_worst(count):
    result = search(
        f"max({total(count)}, -1)", uniforms(count), limit=(">=", 9), quantile=0.9, **ANY
    )
    assert (result.details["kind"], result.interval) == ("attained", None)
    assert result.estimate == pytest.approx(count * 0.95, rel=0.002)
    assert result.details["verdict"] == "undecided"
    assert any("Others may go further" in warning for warning in result.warnings)
    ranks = special.ndtr(result.arrays["arrangement"])
    assert ranks.sum(axis=1).min() > 0.998 * result.estimate
    assert stats.kstest(ranks[:, 0], stats.uniform(0.9, 0.1).cdf).statistic < 0.06


def test_a_product_is_a_sum_of_logarithms():
    inputs = [{"name": n, "distribution": "log_uniform", "lower": 1, "upper": np.e} for n in "abc"]
    result = search("a*b*c", inputs, quantile=0.8, **ANY)
    assert result.details["kind"] == "bracket"
    assert result.estimate == pytest.approx(np.exp(3 * 0.9), rel=1e-3)


def test_it_says_that_it_ignores_the_stated_pairs():
    result = search("x1 + x2", uniforms(2), [known(1, 2, tau=-0.5)], quantile=0.9, **ANY)
    assert result.estimate == pytest.approx(1.9, rel=1e-3)
    assert any("ignored" in warning for warning in result.warnings)


def test_the_failure_probability_and_the_shortfall_meet_their_closed_forms():
    study = study_of(total(3), uniforms(3), limit=(">=", 2.85))
    probability = by(study, "worst_case", strategy="any", measure="failure_probability")
    assert probability.estimate == pytest.approx(0.1, rel=0.01)
    shortfall = by(study, "worst_case", strategy="any", measure="shortfall", quantile=0.8)
    assert shortfall.estimate == pytest.approx(3 * 0.9, rel=1e-3)


@pytest.mark.parametrize("formula", ["max(x1, 0) + max(x2, 0)", "max(x1, x2, 0)"])
def test_an_atom_on_the_limit_counts_as_failure(formula):
    study = study_of(formula, 2, limit=("<=", 0))
    options = {"measure": "failure_probability", "allowed_probability": 0.3}
    result = by(study, "worst_case", strategy="any", **options)
    assert result.estimate == pytest.approx(0.5, abs=0.01)
    assert result.details["verdict"] == "crossed"


@pytest.mark.parametrize("threshold", [3, 9, 18])
def test_the_bracket_of_a_probability_holds_the_exact_bound(threshold):
    study = study_of("x1 + x2", 2, limit=(">=", threshold))
    result = by(study, "worst_case", strategy="any", measure="failure_probability")
    assert result.interval[0] <= 2 * stats.norm.sf(threshold / 2) <= result.interval[1]


def test_one_input_has_nothing_to_arrange():
    result = search("sqrt(x1 + 4)", 1, strategy="any")
    assert result.estimate == pytest.approx(np.sqrt(4 + stats.norm.ppf(0.05)), rel=2e-3)


@pytest.mark.parametrize(
    ("formula", "exact"),
    [
        ("7 - abs(x1 - x2)", 4 * stats.norm.sf(3.5)),
        ("min(3 - x1, 1e3*(3.5 + x2))", stats.norm.sf(3) + stats.norm.sf(3.5)),
        pytest.param(
            "min(9 - x1 - x2, 1e-3*(9 - x3 + x4))", 4 * stats.norm.sf(4.5), marks=pytest.mark.long
        ),
        pytest.param(
            "max(9 - x1 - x2, 1e3*(8 - x3 + x4))", 2 * stats.norm.sf(4.5), marks=pytest.mark.long
        ),
    ],
)
def test_every_failure_mode_gets_its_share_whatever_its_units(formula, exact):
    study = study_of(formula, 4, limit=("<=", 0))
    result = by(study, "worst_case", strategy="any", measure="failure_probability")
    assert 0.99 * exact <= result.estimate <= 1.01 * exact


def test_the_larger_of_two_inputs_is_worst_when_their_tails_are_disjoint():
    study, start = study_of("max(x1, x2)", 2), stats.norm.isf(0.1)
    quantile = by(study, "worst_case", quantile=0.8, **ANY)
    assert quantile.estimate == pytest.approx(start, rel=1e-3)
    shortfall = by(study, "worst_case", measure="shortfall", quantile=0.8, **ANY)
    assert shortfall.estimate == pytest.approx(stats.norm.pdf(start) / 0.1, rel=2e-3)
