import itertools

import numpy as np
import pytest
import pyvinecopulib as pv
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats
from support.peer import PEER_FAMILIES, peer_order, peer_vine

from tailvine import Edge, InputError, PairCopula, Vine, VineStructure
from tailvine.copulas.families import TUNABLE_FAMILIES
from tailvine.copulas.shape import Shape
from tailvine.errors import AnalysisError
from tailvine.vines import sampling as samplers
from tailvine.vines.building import Wish, place
from tailvine.vines.edge import without_idle_conditions

SHAPES = Shape.all_of([name for name in TUNABLE_FAMILIES if name in PEER_FAMILIES])
seeds = st.integers(0, 2**31 - 1)


def peer_structure(size, seed):
    return VineStructure.from_array(pv.RVineStructure.sample(size, seeds=[seed]).matrix)


def random_copula(rng):
    """Half are asymmetric, so that two arguments in the wrong order would show."""
    if rng.random() < 0.5:
        return SHAPES[rng.integers(len(SHAPES))].at(rng.uniform(-0.4, 0.4))
    values = [rng.uniform(1.2, 2), rng.uniform(0.2, 0.5), rng.uniform(0.7, 1)]
    return PairCopula("tawn", parameters=values, rotation=90 * int(rng.integers(4)))


def random_vine(size, seed, share):
    rng = np.random.default_rng(seed)
    edges = [
        Edge(*rng.permutation([a, b]).tolist(), random_copula(rng), given)
        for tree in peer_structure(size, seed).trees
        for a, b, given in tree
        if rng.random() < share
    ]
    return Vine(size, edges)


def gaussian(first, second, tau, given=()):
    return Edge(first, second, PairCopula("gaussian", tau=tau), given)


@given(st.integers(2, 7), seeds, st.sampled_from([0.3, 0.6, 1.0]))
def test_density_and_transforms_agree_with_pyvinecopulib(size, seed, share):
    vine = random_vine(size, seed, share)
    peer, order = peer_vine(vine), peer_order(vine)
    w = np.random.default_rng(seed).uniform(0.02, 0.98, (40, size))
    z = vine.inverse_rosenblatt(special.ndtri(w), order)
    assert_allclose(special.ndtr(z), peer.inverse_rosenblatt(w), atol=1e-6)
    assert_allclose(special.ndtr(vine.rosenblatt(z, order)), w, atol=1e-9)
    assert_allclose(vine.density(z), peer.pdf(special.ndtr(z)), rtol=1e-6)


@given(st.integers(2, 6), seeds)
def test_the_default_order_draws_from_the_same_density(size, seed):
    """The Jacobian of any valid Rosenblatt transform is the density."""
    vine = random_vine(size, seed, 0.5)
    z = vine.sample(1, seed=seed)[0]
    step = 1e-5 * np.eye(size)
    jacobian = (vine.rosenblatt(z + step) - vine.rosenblatt(z - step)) / 2e-5
    w = vine.rosenblatt(z)
    expected = np.log(abs(np.linalg.det(jacobian))) + (z @ z - w @ w) / 2
    assert vine.log_density(z) == pytest.approx(expected, abs=1e-6)
    assert_allclose(vine.inverse_rosenblatt(w), z, atol=1e-9)


@given(st.integers(3, 9), seeds)
def test_dropping_idle_conditions_keeps_the_law(size, seed):
    vine = random_vine(size, seed, 0.15)
    z = vine.sample(5, seed=seed)
    assert_allclose(
        Vine(size, without_idle_conditions(vine.edges)).log_density(z), vine.log_density(z)
    )


@settings(max_examples=300)
@given(st.integers(2, 12), seeds, st.floats(0.05, 1))
def test_any_part_of_a_vine_is_completed(size, seed, share):
    rng = np.random.default_rng(seed)
    part = [p for tree in peer_structure(size, seed).trees for p in tree if rng.random() < share]
    completed = VineStructure.containing(size, part)
    assert set(part) <= {position for tree in completed.trees for position in tree}
    # A study lists first-tree pairs without a given, and they must land there again.
    wishes = tuple(Wish(a, b, given or None) for a, b, given in part)
    assert place(wishes) == tuple(position.given for position in part)


@given(st.integers(2, 12), seeds)
def test_ranked_pairs_always_give_a_vine_that_keeps_earlier_places(size, seed):
    rng = np.random.default_rng(seed)
    pairs = rng.permutation(list(itertools.combinations(range(size), 2))).tolist()
    kept = pairs[: rng.integers(1, len(pairs) + 1)]

    def places(ranked):
        structure = VineStructure.from_ranked_pairs(size, ranked)
        pv.RVineStructure.from_matrix(np.asfortranarray(structure.to_array(), dtype=np.uint64))
        assert VineStructure.from_array(structure.to_array()) == structure
        found = {(a, b): given for tree in structure.trees for a, b, given in tree}
        return [found[tuple(pair)] for pair in kept]

    assert places(kept) == places(pairs)
    assert places(kept)[0] == ()


def test_a_pair_that_closes_a_loop_is_given_only_the_loop():
    structure = VineStructure.from_ranked_pairs(5, [(0, 1), (1, 4), (1, 2), (2, 3), (0, 3)])
    assert (0, 3, (1, 2)) in structure.trees[2]


def test_c_and_d_vines():
    assert VineStructure.c_vine([2, 0, 1, 3]).trees[1] == ((0, 1, (2,)), (0, 3, (2,)))
    assert VineStructure.d_vine([2, 0, 1, 3]).trees[1] == ((0, 3, (1,)), (1, 2, (0,)))
    peer = pv.DVineStructure([3, 1, 2, 4]).matrix
    assert VineStructure.from_array(peer) == VineStructure.d_vine([2, 0, 1, 3])


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        (
            [gaussian(0, 1, 0.5), gaussian(1, 2, 0.5), gaussian(0, 2, 0.5), gaussian(2, 3, 0.1)],
            r"\(0, 1\), \(1, 2\), \(0, 2\) together",
        ),
        ([gaussian(0, 1, 0.5, (2,)), gaussian(0, 2, 0.5, (1,))], "No regular vine"),
        ([gaussian(0, 1, 0.5), gaussian(1, 0, 0.5)], "twice"),
        ([gaussian(0, 7, 0.5)], "from 0 to 3"),
        ([gaussian(0, 1, 0.5, (1,))], "different variables"),
        ([gaussian(0, 1, 1), gaussian(0, 2, 0.5, (1,))], "is tied"),
    ],
)
def test_invalid_vines_are_refused(edges, message):
    with pytest.raises(InputError, match=message):
        Vine(4, edges)


def test_an_array_that_breaks_proximity_is_refused():
    with pytest.raises(InputError, match="No regular vine"):
        VineStructure.from_array([[2, 3, 4, 4], [4, 4, 3, 0], [3, 2, 0, 0], [1, 0, 0, 0]])


def test_an_order_that_the_vine_forbids_is_refused():
    vine = Vine(3, [gaussian(0, 1, 0.5), gaussian(1, 2, 0.5)])
    with pytest.raises(InputError, match=r"allows \[0, 1, 2\]"):
        vine.rosenblatt(np.zeros(3), [0, 2, 1])


def test_tied_variables_are_one():
    vine = Vine(
        4,
        [gaussian(0, 1, -1), gaussian(1, 2, 0.5), gaussian(0, 3, 0.2), gaussian(2, 3, 0.4, (0, 1))],
    )
    merged = Vine(3, [gaussian(0, 1, -0.5), gaussian(0, 2, 0.2), gaussian(1, 2, 0.4, (0,))])
    z = vine.sample(100)
    assert np.array_equal(z[:, 1], -z[:, 0])
    assert_allclose(vine.inverse_rosenblatt(vine.rosenblatt(z)), z, atol=1e-12)
    assert_allclose(vine.tau_matrix()[np.ix_([0, 2, 3], [0, 2, 3])], merged.tau_matrix())


def test_implied_taus_match_the_peers_sample():
    vine = random_vine(4, 5, 1.0)
    u = peer_vine(vine).sample(100_000, qrng=True, seeds=[1])
    for i, j in itertools.combinations(range(4), 2):
        expected = stats.kendalltau(u[:, i], u[:, j]).statistic
        assert vine.tau_matrix()[i, j] == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("sampling", ["latin_hypercube", "sobol"])
def test_stratified_samples_have_one_point_in_each_stratum(sampling):
    size = 1 << 17
    u = special.ndtr(Vine(3).sample(size, sampling=sampling, seed=4))
    for column in u.T:
        assert np.array_equal(np.sort((column * size).astype(int)), np.arange(size))


def test_an_installation_without_the_sobol_table_gives_no_points(monkeypatch):
    monkeypatch.setattr("scipy.stats._qmc._initialize_v", lambda *_, **__: None)
    samplers._check_sobol_table.cache_clear()
    with pytest.raises(AnalysisError, match="Install Tailvine again"):
        Vine(3).sample(100, sampling="sobol")


@pytest.mark.parametrize("sampling", ["random", "latin_hypercube", "sobol"])
def test_samples_repeat_by_seed_and_have_the_dependence(sampling):
    vine = Vine(2, [Edge(0, 1, PairCopula("joe", tau=-0.6))])
    z = vine.sample(20_000, sampling=sampling, seed=1)
    assert np.array_equal(z, vine.sample(20_000, sampling=sampling, seed=1))
    assert not np.array_equal(z, vine.sample(20_000, sampling=sampling, seed=2))
    assert stats.kendalltau(*z.T).statistic == pytest.approx(-0.6, abs=0.015)
