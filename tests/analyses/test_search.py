"""What a search promises on any model: statements hold, figures are honest, limits are kept."""

import itertools
import threading

import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st
from scipy import special
from support.studies import bounded, known, normals, pair_names, search, study_of, with_analysis

from tailvine import InputError, load_example, run

Z = special.ndtri(0.05)


def sum_quantile(weights, taus):
    """The exact 5 % quantile of a weighted sum of standard normal inputs under a Gaussian vine."""
    return Z * np.sqrt(weights @ np.sin(np.pi / 2 * np.array(taus)) @ weights)


def test_the_highest_quantile_mirrors_the_lowest():
    result = search("x1 - 2*x2", 2, quantile=0.95)
    assert result.details["worst"] == "highest"
    assert result.details["pairs"][0]["tau"] == -1
    assert result.interval[0] <= -3 * Z <= result.interval[1]
    assert "rises" in result.summary


def test_bounded_pairs_reach_the_closed_form_optimum_and_do_not_pass_it():
    pairs = [bounded(i, j, -0.1, 0.3) for i, j in itertools.combinations(range(1, 5), 2)]
    result = search("x1 + x2 + x3 + x4", 4, pairs)
    taus = np.array(result.details["implied_tau"])
    assert taus[np.triu_indices(4, 1)] == pytest.approx(0.3, abs=1e-6)
    assert result.estimate == pytest.approx(sum_quantile(np.ones(4), taus), rel=2e-3)


def test_a_tie_is_loosened_when_a_bound_would_trap_it():
    result = search("x1 + x2 + x3", 3, [bounded(1, 3, 0, 0.1)])
    best = Z * (1 + np.sqrt(2 + 2 * np.sin(np.pi / 20)))
    assert result.estimate == pytest.approx(best, rel=3e-3)
    assert result.details["implied_tau"][0][2] <= 0.1 + 1e-6


def test_a_bounded_pair_starts_nearest_zero_and_keeps_to_its_families():
    result = search("x1 + x2", 2, [bounded(1, 2, 0.2, 0.6, families=["frank"])])
    (pair,) = result.details["pairs"]
    assert (pair["family"], pair["tau"]) == ("frank", 0.6)
    assert result.details["baseline"] < Z * np.sqrt(2) - 0.1


@st.composite
def statements(draw):
    pairs = []
    for first, second in itertools.combinations(range(1, 5), 2):
        low = draw(st.integers(-5, 4)) / 10
        options = [None, None, known(first, second, "independent"), known(second, first, tau=low)]
        pairs.append(
            draw(
                st.sampled_from(
                    [
                        *options,
                        bounded(first, second, low, low + 0.3),
                        bounded(first, second, -0.1, 0.2),
                    ]
                )
            )
        )
    return [pair for pair in pairs if pair]


@settings(max_examples=15)
@given(
    statements(),
    st.lists(st.sampled_from([-2, 1, 3]), min_size=4, max_size=4),
    st.sampled_from(["greedy", "grid"]),
)
def test_statements_hold_and_the_pairs_reproduce_the_result(pairs, weights, strategy):
    formula = " + ".join(f"{weight}*x{i}" for i, weight in enumerate(weights, 1))
    try:
        study = study_of(formula, 4, pairs)
    except InputError:
        assume(False)
    result = search(formula, 4, pairs, budget=400_000, strategy=strategy)
    taus = study.with_dependence(result.details["pairs"]).vine.tau_matrix()
    assert taus == pytest.approx(np.array(result.details["implied_tau"]), abs=1e-6)
    for entry in pairs:
        first, second = (int(name[1]) - 1 for name in entry["between"])
        low, high = entry.get("tau_bounds", [entry.get("tau", 0)] * 2)
        assert low - 1e-5 <= taus[first, second] <= high + 1e-5
    exact = sum_quantile(np.array(weights), taus)
    assert abs(result.estimate - exact) <= 1.5 * (result.interval[1] - result.interval[0])
    assert exact <= sum_quantile(np.array(weights), study.vine.tau_matrix()) + 1e-9


def test_several_families_find_the_tail_that_hurts():
    pairs = [bounded(1, 2, 0, 0.3)]
    plain = search("x1 + x2", 2, pairs, quantile=0.01)
    varied = search("x1 + x2", 2, pairs, quantile=0.01, families=["gaussian", "gumbel"])
    assert dict(varied.details["pairs"][0]) == {
        "between": ("x1", "x2"),
        "family": "gumbel",
        "tau": 0.3,
        "rotation": 180,
    }
    assert varied.interval[1] < plain.interval[0]


@pytest.mark.long
def test_a_pair_is_hardly_ever_taken_where_none_can_gain():
    """Under any copula that is symmetric about the centre, the median of a sum of normals is 0.

    The test of significance errs in about one search of a hundred; 3 of 40 has a chance of 1 %.
    """
    results = [
        search("x1 + x2 + x3 + 0*x4", 4, quantile=0.5, seed=seed, budget=100_000)
        for seed in range(40)
    ]
    assert sum(bool(result.details["pairs"]) for result in results) < 3


@pytest.mark.parametrize("budget", [4000, pytest.param(60_000, marks=pytest.mark.long)])
def test_the_intervals_cover(budget):
    """Small budgets take order statistics of a random sample; larger ones take Sobol scrambles."""
    covered, seeds = np.zeros(2), 200
    for seed in range(seeds):
        result = search("x1 + 2*x2", 2, [bounded(1, 2, 0, 0.4)], budget=budget, seed=seed)
        worst = sum_quantile(np.array([1, 2]), result.details["implied_tau"])
        checks = ((result.details["baseline_interval"], Z * np.sqrt(5)), (result.interval, worst))
        covered += [low <= truth <= high for (low, high), truth in checks]
    # With a true coverage of 95 %, fewer than 180 of 200 has a chance of 0.1 %.
    assert covered.min() >= 180


@settings(max_examples=12)
@given(st.integers(3100, 150_000), st.sampled_from(["greedy", "grid"]))
def test_the_budget_is_never_passed(budget, strategy):
    result = run(
        with_analysis("flood", method="worst_case", quantile=0.05, budget=budget, strategy=strategy)
    )
    assert result.status == "ok"
    assert budget / 3 < result.model_runs <= budget


def test_a_budget_that_cannot_pay_for_a_search_fails_and_says_what_would():
    result = search("x1 + x2", 2, budget=100, surrogate="never")
    assert (result.status, result.estimate, result.details["baseline"]) == ("failed", None, None)
    assert "at least 3,072" in result.summary


def test_max_pairs_ends_the_search_with_a_warning():
    result = search("x1 + x2 + x3", 3, max_pairs=1)
    assert (len(result.details["pairs"]), result.details["stop_reason"]) == (1, "max_pairs")
    assert "max_pairs" in result.warnings[0]


@pytest.mark.parametrize(
    "analysis",
    [
        {"method": "worst_case", "quantile": 0.1, "budget": 2_000_000},
        {"method": "worst_case", "quantile": 0.1, "strategy": "grid", "grid_size": 50},
        {"method": "monte_carlo", "samples": 300_000},
    ],
)
def test_the_same_seed_gives_the_same_numbers_on_one_and_four_threads(analysis):
    study = with_analysis("additive", **analysis)
    assert run(study, workers=1) == run(study, workers=4)
    assert run(study).estimate != run(study, seed=1).estimate


def test_a_stopped_search_keeps_its_pairs_so_far():
    cancel = threading.Event()

    def stop_after_one_pair(progress):
        if progress.partial and progress.partial.details["pairs"]:
            cancel.set()

    result = run(load_example("additive"), None, stop_after_one_pair, cancel)
    assert (result.status, pair_names(result)) == ("stopped", [{"x1", "x4"}])
    assert result.estimate == pytest.approx(-52, abs=0.1)
    assert result.summary.startswith("Stopped early.")
    assert run(load_example("additive"), None, None, cancel).estimate is None


@pytest.mark.parametrize("formula", ["0*x1 + 0*x2 + 3", "floor(x1 + x2)"])
def test_a_flat_or_stepped_output_ends_and_says_so(formula):
    result = search(formula, 2)
    assert result.estimate == (3 if "3" in formula else np.floor(2 * Z))
    assert any("flat or moves in steps" in warning for warning in result.warnings)


def test_runs_without_a_value_widen_the_interval_to_either_outcome():
    result = search("where(x1 > 2.5, sqrt(-1), x1 + x2)", 2)
    lost = special.ndtr(-2.5)
    assert result.failed_runs > 0
    assert result.interval == pytest.approx((2 * special.ndtri(0.05 - lost), 2 * Z), abs=2e-3)
    assert "had no value" in result.warnings[0]


def test_a_model_that_never_has_a_value_fails():
    result = search("sqrt(-1 - x1^2) + x2", 2)
    assert (result.status, result.estimate) == ("failed", None)
    assert result.failed_runs == result.model_runs > 0


def test_constants_and_single_inputs_leave_nothing_to_search():
    inputs = [*normals(1), {"name": "c", "distribution": "constant", "value": 2}]
    for strategy in ("greedy", "grid"):
        result = search("x1*c", inputs, strategy=strategy)
        assert (result.details["stop_reason"], result.details["pairs"]) == ("no_free_pair", ())
        assert result.interval[0] <= 2 * Z <= result.interval[1]


@pytest.mark.parametrize(
    ("limit", "options", "verdict", "warning"),
    [
        (("<=", -4), {}, "holds", None),
        (("<=", -3), {}, "crossed", None),
        (("<=", 2 * Z), {}, "undecided", None),
        ((">=", 4), {"worst": "lowest"}, None, "away from the limit"),
        (("<=", -4), {"quantile": 0.95}, "holds", "Did you mean 0.05"),
    ],
)
def test_the_verdict_rests_on_the_whole_interval(limit, options, verdict, warning):
    result = search("x1 + x2", 2, limit=limit, **options)
    assert result.details["verdict"] == verdict
    assert (warning in result.warnings[0]) if warning else not result.warnings


@pytest.mark.parametrize("strategy", ["greedy", "grid"])
def test_a_conditional_statement_is_never_tied_away(strategy):
    statement = known(1, 2, tau=-0.5, given=["x3"])
    result = search("x1 + x2 + x3", 3, [statement], budget=500_000, strategy=strategy)
    assert result.to_dict()["pairs"][0] == statement


def test_a_search_that_could_see_nothing_does_not_clear_the_design():
    for formula, options in (
        ("where(x1 + x2 > 3.2, -1, 1)", {}),
        ("1/abs(x1 - x2) + x1 + x2 + 100", {"quantile": 0.95}),
    ):
        limit = (">=", 1e9) if options else ("<=", 0)
        result = search(formula, 2, limit=limit, budget=500_000, **options)
        assert result.status == "ok" and result.details["verdict"] != "holds"


@pytest.mark.parametrize("scale", [1e-160, 1e160])
def test_the_size_of_the_output_does_not_matter(scale):
    assert search(f"{scale}*(x1 + x2)", 2, budget=200_000).details["pairs"][0]["tau"] == 1


@pytest.mark.parametrize("strategy", ["greedy", "grid"])
def test_a_family_of_limited_reach_is_searched_as_far_as_it_goes(strategy):
    extra = {"grid": "regular", "grid_size": 5} if strategy == "grid" else {}
    result = search("x1 + x2", 2, families=["fgm"], strategy=strategy, budget=3_000_000, **extra)
    (pair,) = result.details["pairs"]
    assert (pair["family"], pair["tau"]) == ("fgm", pytest.approx(2 / 9))
