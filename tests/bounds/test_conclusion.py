"""Whole analyses: what they conclude, and why they do not when they cannot."""

import pytest
from scipy.special import ndtr as N
from support.proofs import grouped
from support.studies import reference_study, study_data

from tailvine import Study, run

ANY = {"method": "worst_case", "strategy": "any", "measure": "failure_probability"}


def test_the_beam_passes_with_a_close_proof():
    result = run(reference_study("beam-groups"))
    found = result.details
    assert (found["conclusion"], result.verdict) == ("passes", "holds")
    assert 4.0e-5 < found["attained"] <= found["proven"] <= 1.25 * found["attained"]
    assert result.summary.startswith("The design passes: however G, Q and W depend")
    assert not result.warnings
    assert "R is independent of G, Q and W" in found["proof"]
    assert [rung["rung"] for rung in found["rungs"]] == ["stated", "greedy", "dense", "any"]


@pytest.mark.parametrize(
    ("beta", "groups", "conclusion"),
    [(3.8, False, "fails"), (3.93, True, "open"), (4, True, "fails")],
)
def test_the_conclusion_follows_the_requirement_and_the_groups(beta, groups, conclusion):
    data = reference_study("beam-groups").to_dict() | {"analyses": [{"name": "a", **ANY}]}
    data["limit"]["target_beta"], data["groups"] = beta, data["groups"] * groups
    assert run(Study(data)).details["conclusion"] == conclusion


@pytest.mark.parametrize("name", ["bounded-tau", "tau-near-zero"])
def test_a_bound_on_tau_does_not_clear_a_rare_event(name):
    result = run(reference_study(name), "a0")
    assert result.details["conclusion"] == "fails"
    assert result.details["attained"] == pytest.approx(2 * N(-3.5), rel=0.01)
    assert result.details["proven"] == pytest.approx(2 * N(-3.5), rel=0.01)


def test_a_search_alone_never_reads_as_a_pass():
    result = run(reference_study("tau-near-zero"), "a1")
    assert "conclusion" not in result.details
    assert "passes" not in result.summary
    assert "holds" not in result.summary


@pytest.mark.parametrize(
    ("formula", "groups", "worst"),
    [
        ("min(3 - x1, 1000*(3.5 - x2))", [], N(-3) + N(-3.5)),
        ("max(3 - x1, 1000*(3.5 - x2))", [], N(-3.5)),
        ("min(7 - x1 - x2, 1e-3*(3.4 - x3))", [[3]], 1 - (1 - 2 * N(-3.5)) * N(3.4)),
        ("max(4 - x1 - x2, 1e-3*(2 - x3))", [[3]], 2 * N(-2) ** 2),
    ],
)
def test_both_figures_meet_the_sharp_bound(formula, groups, worst):
    data = study_data(formula, 2 + len(groups), limit=("<=", 0), **ANY)
    found = run(Study(grouped(data, *groups))).details
    assert 0.98 * worst <= found["attained"] <= found["proven"] <= 1.05 * worst
    assert found["proven"] >= worst
    assert found["conclusion"] is None


def test_a_band_that_every_search_misses_keeps_the_design_from_passing():
    formula = "min(9 - x1 - x2, where(abs(x1 - 0.3) < 1e-4, -1, 100))"
    data = study_data(formula, 2, limit=("<=", 0), **ANY, allowed_probability=3e-5)
    assert run(Study(data)).details["conclusion"] != "passes"


def test_a_lax_quantile_does_not_answer_a_strict_requirement():
    data = study_data("7 - x1 - x2", 2, method="worst_case", strategy="any", quantile=0.05)
    data["limit"] = {"failure": "<=", "threshold": 0, "allowed_probability": 1e-4}
    result = run(Study(data))
    assert result.details["proven"] > 0
    assert result.details["conclusion"] == "open"


def test_a_ladder_with_nothing_required_concludes_nothing():
    result = run(Study(study_data("7 - x1 - x2", 2, limit=("<=", 0), method="ladder")))
    assert result.details["proven"] > 0
    assert result.details["conclusion"] is None
    assert any("states no requirement" in own for own in result.warnings)
