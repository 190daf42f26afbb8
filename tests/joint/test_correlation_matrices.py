import numpy as np
import pytest
from scipy import stats
from support.studies import bounded, by, known, normals, study_data

from tailvine import InputError, Study
from tailvine.study.review import Review

MATRIX = [[1, 0.5, -0.3], [0.5, 1, 0.2], [-0.3, 0.2, 1]]
SKEWED = [
    {"name": "x1", "distribution": "lognormal", "mu_log": 0, "sigma_log": 0.5},
    {"name": "x2", "distribution": "exponential", "rate": 2},
    {"name": "x3", "distribution": "uniform", "lower": 0, "upper": 1},
]


def data(kind, matrix, inputs=3, pairs=(), **keys):
    block = {
        "inputs": [f"x{i + 1}" for i in range(len(matrix))],
        "kind": kind,
        "matrix": matrix,
        **keys,
    }
    return study_data("x1 + x2", inputs, pairs) | {"correlations": [block]}


def lognormals(*sigmas):
    return [
        {"name": f"x{i}", "distribution": "lognormal", "mu_log": 0, "sigma_log": s}
        for i, s in enumerate(sigmas, 1)
    ]


@pytest.mark.parametrize("student", [{}, {"family": "student", "degrees_of_freedom": 5}])
@pytest.mark.parametrize(
    ("kind", "measure"),
    [("pearson", stats.pearsonr), ("spearman", stats.spearmanr), ("kendall", stats.kendalltau)],
)
def test_a_sample_has_the_stated_correlations(kind, measure, student):
    sample = Study(data(kind, MATRIX, SKEWED, **student)).sample(1 << 16, sampling="sobol")
    for i, j in ((0, 1), (0, 2), (1, 2)):
        assert measure(sample[:, i], sample[:, j]).statistic == pytest.approx(
            MATRIX[i][j], abs=0.004
        )


def test_a_student_block_has_the_density_of_the_multivariate_student_copula():
    vine = Study(data("copula", MATRIX, family="student", degrees_of_freedom=3.5)).vine
    z = np.random.default_rng(0).normal(size=(20, 3))
    t = stats.t.ppf(stats.norm.cdf(z), 3.5)
    expected = stats.multivariate_t(shape=MATRIX, df=3.5).logpdf(t) - stats.t.logpdf(t, 3.5).sum(
        axis=1
    )
    assert vine.log_density(z) == pytest.approx(expected, abs=1e-9)


def test_the_fictive_correlation_of_lognormals_is_the_closed_form():
    (edge,) = Study(data("pearson", [[1, 0.3], [0.3, 1]], lognormals(1, 2))).vine.edges
    assert edge.copula.parameters[0] == pytest.approx(
        np.log(1 + 0.3 * np.sqrt(np.expm1(1) * np.expm1(4))) / 2
    )


def test_a_pearson_correlation_out_of_reach_gives_the_range():
    low, high = np.expm1([-4, 4]) / np.sqrt(np.expm1(1) * np.expm1(16))
    with pytest.raises(InputError, match=rf"\(x1, x2\).* from {low:.3g} to {high:.3g} only"):
        Study(data("pearson", [[1, 0.9], [0.9, 1]], lognormals(1, 4)))


def test_an_impossible_matrix_names_its_pairs_and_offers_a_valid_one():
    matrix = np.eye(4)
    matrix[1:, 1:] = 1.6 * np.eye(3) - 0.6
    np.fill_diagonal(matrix, 1)
    review = Review(data("spearman", matrix.tolist(), 4))
    assert (
        "(x2, x3), (x2, x4), (x3, x4) conflict" in review.mistakes[0].message
        and review.problem is None
    )
    nearest = review.dependence.nearest_matrices[0]
    assert nearest[1][2] == pytest.approx(6 / np.pi * np.arcsin(-0.25), abs=1e-3)
    assert Study(data("spearman", nearest, 4)).vine.edges


def test_a_singular_matrix_ties_its_inputs():
    taus = Study(data("kendall", [[1, -1, 0.4], [-1, 1, -0.4], [0.4, -0.4, 1]])).vine.tau_matrix()
    assert taus[np.triu_indices(3, 1)] == pytest.approx([-1, 0.4, -0.4])


def test_a_block_stands_beside_a_vine_and_survives_a_search():
    study = Study(
        data("kendall", MATRIX, 5, [known(4, 5, "clayton", tau=0.6)])
        | {"model": {"formula": "x1 + x2 + x3 + x4"}}
    )
    assert study.vine.tau_matrix()[3] == pytest.approx([0, 0, 0, 1, 0.6])
    result = by(study, "worst_case", quantile=0.05, budget=200_000, families=["gaussian"])
    after = study.with_dependence(result.details["pairs"]).vine.tau_matrix()
    assert "found" in result.details["pair_roles"]
    assert after[:3, :3] == pytest.approx(np.array(MATRIX), abs=0.004)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (data("spearman", [[1, 0.5], [0.4, 1]]), "mirror image"),
        (data("spearman", [[1, 0.5], [0.5]]), "2 rows of 2 numbers"),
        (data("spearman", MATRIX, normals(2)), "no input 'x3'"),
        (data("spearman", MATRIX, family="student"), "needs degrees_of_freedom"),
        (data("spearman", MATRIX, pairs=[bounded(1, 3, 0, 1)]), "already stated"),
    ],
)
def test_mistakes_are_named(study, message):
    with pytest.raises(InputError, match=message):
        Study(study)
