"""The range of the failure probability over the families that agree with what is known."""

import pytest
from support.studies import by, search, study_of

from tailvine import InputError, PairCopula
from tailvine.joint.entries import entry_copula, entry_family

_FAMILIES = (
    "Gaussian",
    "Gumbel",
    "Frank",
    "Clayton",
    "Clayton 180°",
    "Student (3)",
    "Student (10)",
)


def synthesis(threshold, **stated):
    pairs = [{"between": ["x1", "x2"], **stated}]
    return by(study_of("(x1 + x2)/sqrt(2)", 2, pairs, (">=", threshold)), "synthesis")


@pytest.mark.parametrize(
    ("threshold", "expected", "ratio", "kind"),
    [
        (1.89, (0.0625, 0.0676, 0.0600, 0.0489, 0.0729, 0.0619, 0.0621), 1.49, "quantitative"),
        (3.41, (2.82e-3, 5.48e-3, 1.03e-3, 6.5e-4, 6.29e-3, 4.56e-3, 3.47e-3), 9.7, "qualitative"),
        (6.5, (6.6e-8, 1.498e-6, 1.43e-10, 8.352e-11, 1.723e-6), 2.06e4, "insufficient"),
    ],
)
def test_the_reference_table(threshold, expected, ratio, kind):
    result = synthesis(threshold, spearman=0.5)
    found = {entry_family(case["pair"]): case["estimate"] for case in result.details["compatible"]}
    assert [found[name] for name in _FAMILIES[: len(expected)]] == pytest.approx(expected, rel=0.03)
    assert result.details["ratio"] == pytest.approx(ratio, rel=0.04)
    assert result.details["class"] == kind


def test_a_tail_coefficient_narrows_the_families():
    result = synthesis(3.41, upper_tail=[0.4, 0.5])
    copulas = [entry_copula(case["pair"]) for case in result.details["compatible"]]
    assert {copula.family for copula in copulas} == {"student", "gumbel", "clayton"}
    assert all(0.399 < copula.tail_coefficients()["upper"] < 0.501 for copula in copulas)
    assert result.details["ratio"] < 2


def test_measures_that_no_family_has_together_are_refused():
    with pytest.raises(InputError, match="Widen an interval"):
        synthesis(3, tau=0.1, spearman=0.9)


def test_a_search_keeps_a_stated_rho_and_chooses_the_family():
    pairs = [{"between": ["x1", "x2"], "spearman": 0.5}]
    result = search("x1 + x2", 2, pairs, quantile=0.01, families=None)
    copula = entry_copula(result.details["pairs"][0])
    assert (copula.family, copula.rotation) == ("clayton", 0)
    assert copula.tau == pytest.approx(PairCopula("clayton", parameters=[1.076]).tau, abs=1e-3)
