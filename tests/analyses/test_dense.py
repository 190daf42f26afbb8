"""The dense strategy, against closed forms."""

import numpy as np
import pytest
from scipy import stats
from support.studies import bounded, by, known, reference_study, search

from tailvine import Study, load_example, run


def test_on_a_sum_of_normals_it_reaches_the_optimum_within_the_bounds_and_does_not_pass_it():
    weights = np.array([1.0, 2.0, -1.5, 0.5])
    pairs = [bounded(i, j, -0.2, 0.3) for i in range(1, 5) for j in range(i + 1, 5)]
    result = search("x1 + 2*x2 - 1.5*x3 + 0.5*x4", 4, pairs, strategy="dense")
    taus = np.where(np.outer(weights, weights) > 0, 0.3, -0.2)
    np.fill_diagonal(taus, 1)
    optimum = stats.norm.ppf(0.05) * np.sqrt(weights @ np.sin(np.pi / 2 * taus) @ weights)
    assert result.estimate == pytest.approx(optimum, rel=0.003)
    implied = np.array(result.details["implied_tau"])[np.triu_indices(4, 1)]
    assert implied.min() > -0.2 - 1e-3 and implied.max() < 0.3 + 1e-3


def test_it_keeps_a_known_pair():
    result = search("x1 + x2 + x3", 3, [known(1, 3, "independent")], strategy="dense")
    assert result.estimate == pytest.approx(stats.norm.ppf(0.05) * (1 + 2**0.5), rel=0.005)
    assert result.details["implied_tau"][0][2] == pytest.approx(0, abs=1e-3)


@pytest.mark.long
def test_the_bounded_truss_is_at_least_as_bad_as_its_gumbel_vine():
    data = reference_study("truss-independent").to_dict()
    names = [entry["name"] for entry in data["inputs"]]
    most = {(i, j): 0.1 if i else 0.091 for i in range(6) for j in range(i + 1, 6)}
    data["pairs"] = [
        {"between": [names[i], names[j]], "tau_bounds": [0, top]} for (i, j), top in most.items()
    ]
    options = {"measure": "failure_probability", "families": ["gaussian", "gumbel"]}
    result = by(Study(data), "worst_case", strategy="dense", budget=4_000_000, **options)
    assert result.details["baseline"] == pytest.approx(1.6e-5, rel=0.05)
    assert result.interval[0] > 5.1e-4
    found = Study(data | {"pairs": result.to_dict()["pairs"], "analyses": []})
    points = found.sample(60_000, seed=1)
    for (i, j), top in most.items():
        assert -0.01 < stats.kendalltau(points[:, i], points[:, j]).statistic < top + 0.01
    plain = by(found, "monte_carlo", samples=500_000)
    assert plain.estimate == pytest.approx(result.estimate, rel=0.15)


def test_threads_change_no_number():
    study = Study(
        load_example("portfolio-3").to_dict()
        | {"analyses": [{"name": "a", "method": "ladder", "quantile": 0.5, "budget": 600_000}]}
    )
    assert run(study, workers=1) == run(study, workers=3)
