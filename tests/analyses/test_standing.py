"""What an estimate says of its beta, the requirement, and the dependence that it assumed."""

import re

import pytest
from hypothesis import given, strategies as st
from scipy import stats
from support.studies import bounded, known, study_data

from tailvine import Run, Study, run, wording
from tailvine.report.parts.standing import beta_cells
from tailvine.report.text import run_text

KNOWN = [known(1, 2, "independent")]
METHODS = {
    "auto": {},
    "monte_carlo": {"samples": 20_000},
    "form": {},
    "sorm": {},
    "importance_sampling": {},
    "subset": {},
    "cross_entropy": {},
    "pce": {"samples": 50},
    "comparison": {"of": "form"},
}


def data_for(method, pairs=(), formula="x1 + x2", threshold=3, **requirement):
    options = METHODS.get(method, {})
    data = study_data(formula, 3, pairs, (">=", threshold), method=method, **options)
    return data | {"limit": data["limit"] | requirement}


def summary(*arguments, **keywords):
    return run(Study(data_for(*arguments, **keywords))).summary


@pytest.mark.parametrize(
    ("probability", "text"),
    [(7.2348e-5, "3.80"), (0.5, "0.00"), (0.501, "0.00"), (0.9, "-1.28"), (1e-300, "37.05")],
)
def test_beta_has_two_decimals(probability, text):
    assert wording.beta(probability) == text


@given(st.floats(1e-300, 0.999), st.floats(1e-300, 0.999))
def test_a_written_interval_of_beta_still_covers(one, other):
    low, high = sorted((one, other))
    least, most = map(float, beta_cells(low, (low, high))[1].split(" to "))
    assert least - 1e-12 <= stats.norm.isf(high) and stats.norm.isf(low) <= most + 1e-12


@pytest.mark.parametrize("method", METHODS)
def test_an_estimate_gives_its_beta_and_never_clears_a_design_of_unknown_dependence(method):
    result = run(Study(data_for(method, target_beta=1)))
    index = result.to_dict()["reliability_index"]
    assert index == pytest.approx(stats.norm.isf(result.estimate), rel=1e-12)
    assert re.search(rf"[bB]eta (is )?{index:.2f}", result.summary)
    assert "does not clear the design" in result.summary
    assert "of x1 and x2 is unknown; they are taken as independent" in result.summary
    assert not re.search(r"\b(met|holds|passes)\b", result.summary)


def test_only_a_sampled_figure_under_a_known_law_meets_a_requirement():
    assert summary("auto", KNOWN, target_beta=1).endswith("so the requirement is met.")
    assert summary("form", KNOWN, target_beta=1).endswith("whose error is not known.")
    assert "is above the allowed 0.001 (beta 3.09)." in summary("auto", allowed_probability=1e-3)
    assert "cannot be told from" in summary("monte_carlo", KNOWN, target_beta=3 / 2**0.5)
    unseen = summary("monte_carlo", KNOWN, threshold=9, target_beta=4.7)
    assert "Beta is above 3." in unseen and "cannot be told from" in unseen
    assert "allowed" not in summary("auto", KNOWN)


@pytest.mark.parametrize(
    ("pairs", "formula", "note"),
    [
        ([], "x1", None),
        (KNOWN, "x1 + x2", None),
        ([bounded(1, 2, 0, 0.3)], "x1 + x2", None),
        ([known(1, 2, tau=1), known(2, 3, tau=0.3)], "x1 + x2 + x3", None),
        ([], "x1 + x2 + x3", "3 pairs is unknown; they are taken as independent."),
        ([known(1, 2, tau=0.3)], "x1 + x2 + x3", "independent, given the other pairs."),
    ],
)
def test_unknown_pairs_are_mentioned_only_where_there_are_some(pairs, formula, note):
    text = summary("form", pairs, formula)
    assert text.endswith(note) if note else "unknown" not in text


def test_groups_leave_no_unknown_pair_across_them():
    data = data_for("auto", target_beta=1) | {"groups": [{"inputs": ["x1"]}]}
    assert run(Study(data)).summary.endswith("so the requirement is met.")


def test_beta_is_not_the_distance_of_one_of_several_design_points():
    result = run(Study(data_for("form", formula="abs(x1)")))
    assert result.details["beta"] == pytest.approx(3, abs=1e-3)
    assert "(beta 2.78)" in result.summary and "at a distance of 3.000" in result.summary


def test_a_synthesis_gives_beta_and_does_not_clear_the_design():
    data = data_for("synthesis", [bounded(1, 2, 0, 0.5, families=["gaussian"])], target_beta=1)
    result = run(Study(data))
    assert "(beta 2.12)" in result.summary and "does not clear the design" in result.summary
    assert re.search(r"interval +Beta\n", run_text(Run(analysis="a", study=data, result=result)))
