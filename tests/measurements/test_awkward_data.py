"""Constant, tied, coarse, short and staggered columns; correlations and bounds on tau."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from support.fits import table_of
from support.studies import by, known, study_of

from tailvine import Edge, InputError, Measurements, PairCopula, Study, Vine, fit
from tailvine.measurements.association import associations

QUICK = {"distributions": ["normal", "gumbel"], "families": ["gaussian", "student", "tawn"]}
# The default factor of a matrix with equal eigenvalues differs from processor to processor.
X, Y, Z = np.linalg.cholesky(np.eye(3) + 1) @ np.random.default_rng(0).standard_normal((3, 200))


def said(found, text):
    return any(text in warning for warning in found.warnings)


def test_a_scaled_copy_is_tied_and_a_constant_is_fixed():
    found = fit(
        Measurements({"x": X, "k": [7] * 200, "big": 1000 * X, "y": Y, "back": -np.exp(Y)}), **QUICK
    )
    assert found.inputs[1] == {"name": "k", "distribution": "constant", "value": 7}
    assert (
        said(found, "k is constant")
        and said(found, "big rises as x rises")
        and said(found, "back falls as y")
    )
    assert found.loglik == fit(Measurements({"x": X, "y": Y}), **QUICK).loglik
    x, _, big, y, back = found.study().sample(50).T
    assert stats.kendalltau(x, big).statistic == pytest.approx(1)
    assert stats.kendalltau(y, back).statistic == pytest.approx(-1)
    assert [pair.get("tau") for pair in found.study(tau_bounds=True).to_dict()["pairs"]] == [
        1,
        -1,
        None,
    ]


def test_a_copy_in_another_unit_is_tied_though_both_are_rounded():
    found = fit(Measurements({"c": (10 * X).round(1), "f": (18 * X + 32).round(1)}), **QUICK)
    assert found.pairs[0]["tau"] == 1


def test_coarse_values_give_the_same_fit_in_any_row_order():
    coarse = np.clip(np.round(np.c_[X, Y, np.random.default_rng(1).normal(size=200)]) + 1, 0, 2)
    found, shuffled = (
        fit(table_of(rows)) for rows in (coarse, np.random.default_rng(2).permutation(coarse))
    )
    assert found.to_dict(correlations=True) == shuffled.to_dict(correlations=True)
    assert said(found, "many ties")
    assert found.pairs[0]["between"] == ["x1", "x2"] and found.pairs[0]["tau"] > 0.2


def test_independent_coarse_columns_seldom_look_dependent():
    coins = np.random.default_rng(0).integers(2, size=(100, 10))
    pairs = fit(
        table_of(coins), structure="d_vine", order=[f"x{i}" for i in range(1, 11)], **QUICK
    ).pairs
    assert stats.binom.sf(sum(p["family"] != "independent" for p in pairs) - 1, 45, 0.05) > 0.005


def test_ten_rows_of_thirty_columns():
    found = fit(
        table_of(np.random.default_rng(0).normal(size=(10, 30))), distributions=["normal", "gev"]
    )
    assert said(found, "cannot carry a vine")
    json.dumps(found.to_dict(), allow_nan=False)
    assert np.isfinite(found.study().sample(100)).all()


def test_each_marginal_takes_all_its_values_and_the_vine_the_joint_rows():
    found = fit(Measurements({"x": X, "y": Y[:60]}), distributions=["normal"])
    assert found.inputs[0]["mean"] == pytest.approx(X.mean(), abs=1e-6)
    assert found.rows == 60 and said(found, "the 60 rows")
    assert (
        found.pairs == fit(Measurements({"x": X[:60], "y": Y[:60]}), distributions=["normal"]).pairs
    )
    assert fit(Measurements({"x": X, "y": Y[:60]}), apart=["y"], **QUICK).pairs == []


def test_columns_measured_apart_get_vines_of_their_own():
    gap = np.full(200, np.nan)
    found = fit(Measurements({"a": X, "b": Y, "c": np.r_[gap, Y], "d": np.r_[gap, Z]}), **QUICK)
    assert [pair["between"] for pair in found.pairs] == [["a", "b"], ["c", "d"]]
    assert said(found, "nothing is known of the dependence")


def test_a_fit_replaces_only_what_it_speaks_of():
    base = study_of(
        "x1 + x2 + x3", 3, [known(1, 2, tau=0.9), known(2, 3, tau=0.2)], method="pce"
    ).to_dict()
    base["inputs"][0] |= {"truncate": [-9, 9], "description": "mine"}
    found = fit(table_of(np.c_[X, Y]), **QUICK)
    data = found.study(Study(base)).to_dict()
    assert (data["inputs"][0]["truncate"], data["inputs"][0]["description"]) == ([-9, 9], "mine")
    assert data["inputs"][2] == base["inputs"][2] and data["analyses"] == base["analyses"]
    assert [pair["tau"] for pair in data["pairs"]] == [found.pairs[0]["tau"], 0.2]


def test_another_unit_is_refused_and_a_truncation_that_the_data_contradict_goes():
    base = study_of("x1", 1).to_dict()
    base["inputs"][0] |= {"truncate": [0, 8], "unit": "m"}
    with pytest.raises(InputError, match="in m in the study, but in mm"):
        fit(Measurements({"x1": X}, units={"x1": "mm"}), **QUICK).study(Study(base))
    assert (
        "truncate"
        not in fit(Measurements({"x1": X}), **QUICK).study(Study(base)).to_dict()["inputs"][0]
    )


def test_masks_are_gaps_and_series_must_share_their_rows():
    assert Measurements({"x": np.ma.masked_equal([1, -999, 3], -999)}).values.tolist() == [[1], [3]]
    frame = pd.DataFrame({"a": [1, np.nan, 3], "b": [4, 5, 6]})
    assert Measurements(frame).joint_rows([0, 1]).tolist() == [[1, 4], [3, 6]]
    with pytest.raises(InputError, match="different rows"):
        Measurements({"a": frame.a.dropna(), "b": frame.b})


def test_the_measures_are_scipys_and_their_intervals_those_of_a_plain_bootstrap():
    table = np.c_[X.round(1), np.exp(Y)][:120]
    found = associations(table, lambda: None)[0, 1]
    for measure, statistic in zip(
        found[1:4], (stats.pearsonr, stats.spearmanr, stats.kendalltau), strict=True
    ):
        plain = stats.bootstrap(
            table.T,
            lambda a, b, f=statistic: f(a, b).statistic,
            paired=True,
            n_resamples=600,
            method="percentile",
            rng=0,
        )
        assert measure.estimate == pytest.approx(statistic(*table.T).statistic)
        assert measure.interval == pytest.approx(tuple(plain.confidence_interval), abs=0.03)


CLAYTON = Vine(2, [Edge(0, 1, PairCopula("clayton", tau=0.4))])


def test_the_interval_of_tau_covers():
    found = [associations(CLAYTON.sample(40, seed=seed), lambda: None)[0, 1] for seed in range(100)]
    covering = sum(own.kendall.interval[0] <= 0.4 <= own.kendall.interval[1] for own in found)
    assert stats.binom.cdf(covering, 100, 0.95) > 0.005
    assert np.mean([own.lower_tail.estimate - own.upper_tail.estimate for own in found]) > 0.2


def test_with_many_rows_the_interval_is_as_wide_as_the_scatter_of_tau():
    taus = [stats.kendalltau(*CLAYTON.sample(2500, seed=seed).T).statistic for seed in range(300)]
    low, high = associations(CLAYTON.sample(2500), lambda: None)[0, 1].kendall.interval
    assert high - low == pytest.approx(2 * 1.96 * np.std(taus), rel=0.15)


def test_the_search_within_the_bounds_finds_the_worst_that_the_data_allow():
    found = fit(table_of(np.c_[X, Y]), distributions=["normal"])
    study = found.study(study_of("x1 + x2", 2), tau_bounds=True)
    ((low, high),) = [pair["tau_bounds"] for pair in study.to_dict()["pairs"]]
    assert low < stats.kendalltau(X, Y).statistic < high < low + 0.2
    result = by(study, "worst_case", quantile=0.05, families=["gaussian"])
    spread = np.sqrt(X.var() + Y.var() + 2 * np.sin(np.pi / 2 * high) * X.std() * Y.std())
    assert result.estimate == pytest.approx(
        X.mean() + Y.mean() + special.ndtri(0.05) * spread, rel=1e-3
    )
