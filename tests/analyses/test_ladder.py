"""The ladder, the other measures of risk, rare events, the bearable tau and surrogates."""

import threading

import numpy as np
import pytest
from scipy import stats
from support.studies import bounded, by, search, study_data, study_of

from tailvine import InputError, Study, load_example, run

NORMAL = stats.norm
GAUSSIAN = {"families": ["gaussian"]}


def spread(tau):
    """Of x1 + x2 under a Gaussian copula."""
    return np.sqrt(2 + 2 * np.sin(np.pi / 2 * tau))


def test_the_rungs_descend_and_a_law_that_keeps_the_bounds_fails_the_design():
    study = study_of("x1 + x2", 2, [bounded(1, 2, 0, 0.5)], ("<=", -3.5))
    result = by(study, "ladder", quantile=0.05, **GAUSSIAN)
    rungs = {rung["rung"]: rung for rung in result.details["rungs"]}
    bound = NORMAL.ppf(0.05) * spread(0.5)
    exact = [NORMAL.ppf(0.05) * spread(0), bound, bound, 2 * NORMAL.ppf(0.025)]
    assert [rung["estimate"] for rung in rungs.values()] == pytest.approx(exact, rel=0.003)
    assert [rung["verdict"] for rung in rungs.values()] == ["holds"] * 3 + ["crossed"]
    assert result.details["attained"] == pytest.approx(exact[-1], rel=0.005)
    assert result.summary.startswith("The design fails")


def test_stop_keeps_the_rungs_so_far():
    stop = threading.Event()
    study = study_of("x1 + x2 + x3", 3, method="ladder", quantile=0.05, **GAUSSIAN)
    result = run(study, progress=lambda event: "Dense" in event.stage and stop.set(), cancel=stop)
    assert result.status == "stopped"
    assert [rung["rung"] for rung in result.details["rungs"]] == ["stated", "greedy"]


def test_the_shortfall_and_its_best_case_make_a_range():
    result = search("x1 + x2", 2, [bounded(1, 2, -0.4, 0.5)], measure="shortfall", best_case=True)
    mean_below = -NORMAL.pdf(NORMAL.ppf(0.05)) / 0.05
    expected = [mean_below * spread(0.5), mean_below * spread(-0.4)]
    assert result.details["range"] == pytest.approx(expected, rel=0.005)


def test_a_rare_quantile_is_searched_and_confirmed():
    result = search("x1 + x2", 2, [bounded(1, 2, 0, 0.3)], quantile=1e-7)
    assert result.estimate == pytest.approx(NORMAL.ppf(1e-7) * spread(0.3), rel=0.002)
    assert result.details["confirmation"]["agrees"]


def test_a_rare_failure_probability_is_searched_and_judged():
    study = study_of("x1 - x2", 2, [bounded(1, 2, -0.3, 0)], (">=", 8.1))
    options = {"measure": "failure_probability", "allowed_probability": 1e-7, **GAUSSIAN}
    result = by(study, "worst_case", **options)
    assert result.details["baseline"] == pytest.approx(NORMAL.sf(8.1 / spread(0)), rel=0.02)
    assert result.estimate == pytest.approx(NORMAL.sf(8.1 / spread(0.3)), rel=0.02)
    assert result.details["verdict"] == "crossed"


@pytest.mark.parametrize(
    "options",
    [{"quantile": 0.01}, {"measure": "failure_probability", "allowed_probability": 0.01}],
    ids=["quantile", "probability"],
)
def test_the_bearable_tau_meets_its_closed_form(options):
    study = study_of("x1 - x2", 2, limit=("<=", NORMAL.ppf(0.01) * spread(0.27)))
    result = by(study, "bearable_tau", **options, **GAUSSIAN)
    assert result.interval[0] <= 0.27 <= result.interval[1] < result.interval[0] + 0.1
    assert result.estimate == pytest.approx(0.27, abs=0.015)


@pytest.mark.parametrize(("threshold", "bearable"), [(-1, 0), (-9, None)])
def test_a_design_may_bear_nothing_or_everything(threshold, bearable):
    study = study_of("x1 + x2", 2, limit=("<=", threshold))
    result = by(study, "bearable_tau", quantile=0.05, **GAUSSIAN)
    assert (result.status, result.estimate) == ("ok", bearable)


@pytest.mark.long
def test_300_runs_of_flood_find_nearly_the_whole_drop():
    flood = load_example("flood")
    result = run(flood, "300 runs")
    assert result.model_runs <= 300
    assert result.summary.startswith("On a surrogate")
    found = Study(flood.to_dict() | {"pairs": result.to_dict()["pairs"]})
    true = by(found, "monte_carlo", samples=1_000_000, quantiles=[0.05]).details["quantiles"][0]
    assert 9.08 - true["estimate"] >= 0.95 * (9.08 - 6.21)
    assert result.interval[0] <= true["interval"][1] and true["interval"][0] <= result.interval[1]


@pytest.mark.parametrize("budget", [400_000, 1_500_000])
@pytest.mark.parametrize("measure", ["quantile", "shortfall"])
def test_a_budget_is_never_passed(measure, budget):
    study = study_of("x1 + x2*x3", 3)
    options = {"measure": measure, "quantile": 0.05, "budget": budget, "surrogate": "never"}
    result = by(study, "ladder", **options, **GAUSSIAN)
    assert result.model_runs <= budget


@pytest.mark.parametrize(
    ("analysis", "words"),
    [
        ({"method": "ladder", "measure": "failure_probability"}, "needs a limit"),
        ({"method": "worst_case"}, "quantile is missing"),
        ({"method": "ladder", "quantile": 0.1, "surrogate": "always"}, "needs a budget"),
        ({"method": "bearable_tau", "quantile": 0.1}, "needs a limit"),
    ],
)
def test_options_that_cannot_work_are_named(analysis, words):
    with pytest.raises(InputError, match=words):
        Study(study_data("x1 + x2", 2, **analysis))


def test_a_poor_surrogate_clears_no_design():
    formula = "x1 + x2 - 10*floor(max(min(x1 - 1.3, 1), 0))"
    result = search(formula, 2, limit=("<=", -6), quantile=0.005, budget=100)
    assert result.details["verdict"] == "undecided"
    assert any("poor" in warning for warning in result.warnings)
