"""Modes that the output does not lead to: in other units, redundant, in a band or beyond a step."""

import numpy as np
import pytest
from scipy import special
from support.studies import by, reference_study, study_of
from support.systems import as_black_box, generated, probability_of, system

from tailvine import Study, run
from tailvine.estimators.regions.inward import slid

CASES = {"four-anchors": 2.332e-5, "resonance": 2.224e-4, "step": 7.263e-5}
METHODS = ["auto", "subset", "importance_sampling"]
CHANGES = [{}, {"scale": 1e-6}, {"scale": 1e6}, {"unit": 1e-3}, {"reverse": True}]


def result_of(study, method, seed=0):
    analyses = [{"name": "a", "method": method}]
    return run(Study(study.to_dict() | {"analyses": analyses}), seed=seed, trust=True, workers=1)


def assert_agrees(result, truth):
    """Within twice the 95 % interval on the log scale, and near enough to act on."""
    low, high = result.interval
    assert low**2 / result.estimate <= truth <= high**2 / result.estimate
    assert result.estimate == pytest.approx(truth, rel=0.4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", CASES)
def test_the_hidden_modes_of_formulas(name, method):
    assert_agrees(result_of(reference_study(name), method), CASES[name])


@pytest.mark.parametrize(
    "name",
    ["four-anchors", *(pytest.param(n, marks=pytest.mark.long) for n in ("resonance", "step"))],
)
def test_the_hidden_modes_of_black_boxes(name):
    result = result_of(as_black_box(reference_study(name)), "auto")
    assert_agrees(result, CASES[name])
    assert all("unknown" in warning for warning in result.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_scales_units_and_order_change_no_probability(seed):
    modes = generated(seed)
    for change in CHANGES:
        assert_agrees(result_of(system(modes, **change), "auto", seed), probability_of(modes))


@pytest.mark.long
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(5))
def test_scales_units_and_order_change_no_probability_of_a_black_box(seed, method):
    modes = generated(seed)
    for change in CHANGES:
        study = system(modes, black_box=True, **change)
        assert_agrees(result_of(study, method, seed), probability_of(modes))


@pytest.mark.long
@pytest.mark.parametrize("name", CASES)
def test_the_intervals_of_auto_cover(name):
    intervals = [by(reference_study(name), "auto", seed).interval for seed in range(100)]
    assert sum(low <= CASES[name] <= high for low, high in intervals) >= 90


def test_signs_alone_lead_along_a_slanting_band_to_its_nearest_point():
    normal = np.array([2, -1, 2, 0]) / 3
    found = slid(lambda points: np.abs(points @ normal - 3.6) < 0.04, np.array([6.0, 2, 0.4, 5]))
    assert found == pytest.approx(3.57 * normal, abs=0.06)


def test_subset_says_when_its_check_overrules_it():
    result = by(study_of("where(x1 > 5, -1, 7 - x2)", 2, (), ("<=", 0)), "subset")
    assert_agrees(result, special.ndtr(-5))
    assert "a check found more" in result.warnings[0]


def test_subset_says_when_it_could_not_check():
    study = study_of("3 - x1", 1, (), ("<=", 0))
    assert not by(study, "subset").warnings
    assert "may be far too low" in by(study, "subset", budget=14_600).warnings[0]


def test_a_result_says_how_much_could_hide():
    study = study_of("4 - x1", 1, (), ("<=", 0))
    result = by(study, "subset")
    # The rule of three, for the 5,000 plain points of the first level.
    assert result.details["unseen"]["any_shape"] == pytest.approx(3 / 5000, rel=0.01)
    assert result.details["unseen"]["flat_sided"] < 0.02 * result.estimate
    assert "unseen" not in by(study_of("0.5 - x1", 1, (), ("<=", 0)), "auto").details
