import itertools
import json

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import optimize, special, stats
from support.fits import PARAMETRIC, mixed_vine, our_aic, peer_fit, ranks_of, table_of
from support.peer import ONE_PARAMETER, peer_vine
from support.studies import by, reference_study

from tailvine import Edge, InputError, Measurements, PairCopula, Study, Vine, fit
from tailvine.copulas.argument import Argument
from tailvine.copulas.families import FAMILIES, PARAMETRIC_FAMILIES
from tailvine.copulas.fitting import fit_families
from tailvine.numerics.ranks import Ranked, independence_p_value, kendall_tau
from tailvine.vines.fitting import paths

QUICK = {"distributions": ["normal"], "families": ["gaussian", "clayton"]}
POINTS = mixed_vine(5, 3).sample(250, seed=1)


def places(found, tree=0):
    return {frozenset(p["between"]) for p in found.pairs if len(p.get("given", ())) == tree}


@given(st.integers(2, 400), st.integers(0, 2**31), st.sampled_from([0, 1, 12]))
def test_kendalls_tau_is_scipys(rows, seed, decimals):
    x, noise = np.random.default_rng(seed).normal(size=(2, rows))
    x, y = x.round(decimals), (noise - x).round(decimals)
    expected, ranked = stats.kendalltau(x, y), (Ranked(x), Ranked(y))
    assert kendall_tau(*ranked) == pytest.approx(np.nan_to_num(expected.statistic), abs=1e-12)
    assert np.array_equal(ranked[0].ranks, stats.rankdata(x))
    if rows > 40:
        assert independence_p_value(*ranked, expected.statistic) == pytest.approx(expected.pvalue)


@pytest.mark.parametrize("name", PARAMETRIC_FAMILIES)
def test_every_family_reaches_the_maximum_of_its_likelihood(name):
    family = FAMILIES[name]
    values = family.values_for_tau(0.15 if name == "iterated_fgm" else 0.5 * family.reach)
    truth = PairCopula(name, parameters=values, rotation=0 if family.radially_symmetric else 270)
    z = Vine(2, [Edge(0, 1, truth)]).sample(800, seed=2).T
    fitted = fit_families(*map(Argument, z), truth.tau, [name])
    own = next(c for c in fitted if (c.rotation, c.swapped) == (truth.rotation, False))
    assert own.loglik == pytest.approx(own.copula.log_density(*z).sum(), abs=1e-4)

    def cost(point):
        copula = PairCopula(name, parameters=family.values_at(*point), rotation=truth.rotation)
        return -copula.log_density(*z).sum()

    best = optimize.minimize(
        cost, family.point_of(*values), method="Nelder-Mead", bounds=family.fit_box
    )
    assert own.loglik > -best.fun - 0.01


@pytest.mark.parametrize(
    ("size", "families"),
    [*((d, ONE_PARAMETER) for d in (2, 4, 7, 10)), (2, PARAMETRIC), (4, PARAMETRIC)],
)
def test_the_aic_is_as_good_as_the_peers(size, families):
    ranks = ranks_of(mixed_vine(size, size).sample(400))
    assert our_aic(ranks, families) <= peer_fit(ranks, families).aic() + 2


def test_the_reported_likelihood_is_that_of_the_written_study_on_the_ranks():
    found = fit(table_of(POINTS), distributions=["normal"], families=["tawn1", "tawn2", "clayton"])
    vine = Study(
        json.loads(json.dumps({"format": 1, "inputs": found.inputs, "pairs": found.pairs}))
    ).vine
    assert any(edge.copula.family.startswith("tawn") for edge in vine.edges)
    assert peer_vine(vine).loglik(ranks_of(POINTS)) == pytest.approx(found.loglik, abs=1e-3)
    count = sum(len(edge.copula.parameters) for edge in vine.edges)
    assert found.aic == pytest.approx(2 * count - 2 * found.loglik)
    assert found.bic == pytest.approx(np.log(250) * count - 2 * found.loglik)


def test_the_order_of_the_columns_does_not_favour_one_side_of_an_asymmetric_family():
    options = {"distributions": ["normal"], "families": ["asymmetric_fgm", "tawn1", "tawn2"]}
    one, other = (fit(table_of(points), **options) for points in (POINTS[:, :3], POINTS[:, 2::-1]))
    assert one.aic == pytest.approx(other.aic, abs=0.05)


def test_the_d_vine_is_recovered_with_its_failure_probability():
    truth = reference_study("d-vine")
    found = fit(table_of(truth.sample(5000)))
    pairs = {frozenset(pair["between"]): pair for pair in found.pairs}
    gaussian, clayton = pairs[frozenset(("x1", "x2"))], pairs[frozenset(("x2", "x3"))]
    # Three standard errors of each.
    assert (gaussian["family"], gaussian["parameters"]) == (
        "gaussian",
        pytest.approx([0.5], abs=0.03),
    )
    assert (clayton["family"], clayton["parameters"]) == ("clayton", pytest.approx([2], abs=0.15))
    assert [entry["distribution"] for entry in found.inputs] == ["normal"] * 3
    result = by(found.study(truth), "monte_carlo", samples=200_000)
    assert result.estimate == pytest.approx(0.050, abs=0.007)


@pytest.mark.parametrize("size", [2, 3, 7])
def test_the_path_is_the_best_of_all(size):
    weights = np.random.default_rng(size).uniform(size=(size, size))
    weights += weights.T

    def total(path):
        return sum(weights[link] for link in itertools.pairwise(path))

    assert total(paths.best_path(weights)) == pytest.approx(
        max(map(total, itertools.permutations(range(size))))
    )


def test_a_long_path_is_found_among_many_variables():
    order = np.random.default_rng(0).permutation(paths.MOST_EXACT + 9)
    weights = 0.8 ** np.abs(np.subtract.outer(*[np.argsort(order)] * 2))
    assert paths.best_path(weights) in (order.tolist(), order[::-1].tolist())


def test_each_structure_has_its_shape():
    table = table_of(POINTS)
    taus = np.abs([[stats.kendalltau(a, b).statistic for a in POINTS.T] for b in POINTS.T])
    root = table.names[taus.sum(axis=0).argmax()]
    assert all(root in pair for pair in places(fit(table, structure="c_vine", **QUICK)))
    path = fit(table, structure="d_vine", **QUICK)
    assert sorted(sum(name in pair for pair in places(path)) for name in table.names) == [
        1,
        1,
        2,
        2,
        2,
    ]
    assert len(path.pairs) == 10


def test_the_users_own_structure():
    table, order = table_of(POINTS), ["x3", "x1", "x5", "x2", "x4"]
    path = fit(table, structure="d_vine", order=order, **QUICK)
    assert places(path) == set(map(frozenset, itertools.pairwise(order)))
    star = fit(table, structure="c_vine", order=order[:2], **QUICK)
    assert all("x3" in pair for pair in places(star)) and all(
        "x1" in pair for pair in places(star, 1)
    )
    own = [{"between": ["x1", "x4"], "given": ["x2", "x5"]}, {"between": ["x3", "x4"]}]
    found = fit(table, pairs=own, **QUICK)
    assert all(any(entry.items() <= pair.items() for pair in found.pairs) for entry in own)


def test_truncation_leaves_later_pairs_unstated_and_the_test_removes_weak_ones():
    assert len(fit(table_of(POINTS), truncation=2, **QUICK).pairs) == 4 + 3
    tested = fit(table_of(POINTS), independence_level=0.01, **QUICK)
    weak = [edge["p_value"] > 0.01 for edge in tested.to_dict()["edges"]]
    assert any(weak)
    assert all(pair["family"] == "independent" for pair in itertools.compress(tested.pairs, weak))


def test_a_joint_refit_reaches_the_maximum_over_all_parameters():
    table, options = table_of(POINTS[:, :3]), {"distributions": ["normal"], "families": ["gumbel"]}
    before, after = fit(table, **options), fit(table, joint_refit=True, **options)
    vine, z = after.study().vine, special.ndtri(ranks_of(POINTS[:, :3]))

    def cost(thetas):
        copulas = (
            PairCopula("gumbel", parameters=[t], rotation=e.copula.rotation)
            for t, e in zip(thetas, vine.edges, strict=True)
        )
        return (
            -Vine(3, [e._replace(copula=c) for e, c in zip(vine.edges, copulas, strict=True)])
            .log_density(z)
            .sum()
        )

    start = [edge.copula.parameters[0] for edge in vine.edges]
    assert len(start) > 1 and any(edge.given for edge in vine.edges)
    assert after.loglik == pytest.approx(-cost(start), abs=1e-4)
    assert after.loglik > before.loglik
    assert -optimize.minimize(cost, start, bounds=[(1, 20)] * len(start)).fun < after.loglik + 0.005


def test_a_runner_up_can_be_chosen():
    best = fit(table_of(POINTS), **QUICK).pairs[0]
    other = "clayton" if best["family"] == "gaussian" else "gaussian"
    choice = {"between": best["between"][::-1], "family": other}
    assert fit(table_of(POINTS), chosen_pairs=[choice], **QUICK).pairs[0]["family"] == other


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": ["gumble"]}, "Did you mean 'gumbel'"),
        ({"structure": "d_vine", "order": ["x1", "x2"]}, "Add x3, x4, x5"),
        ({"order": ["x1"]}, "C-vine or a D-vine"),
        ({"apart": ["y"]}, "no input 'y'"),
        ({"truncation": -1}, "at least 0"),
        (
            {"chosen_distributions": {"x1": "lognormal"}},
            "No 'lognormal' distribution was fitted to x1",
        ),
        ({"criteria": "aic"}, "Did you mean 'criterion'"),
        (
            {
                "pairs": [
                    {"between": ["x1", "x2"], "given": ["x3"]},
                    {"between": ["x1", "x3"], "given": ["x2"]},
                ]
            },
            "No regular vine has the pairs",
        ),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(InputError, match=message):
        fit(table_of(POINTS), **QUICK | options)


def test_too_many_edges_are_refused_at_once():
    with pytest.raises(InputError, match=r"1,770 pairs.*truncation"):
        fit(table_of(np.random.default_rng(0).normal(size=(200, 60))))
    with pytest.raises(InputError, match="Column 'a b'"):
        Measurements({"a b": [1, 2]})
