"""One suite over every family, against pyvinecopulib inside its range and mpmath outside it."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats
from support.peer import PEER_FAMILIES, peer_copula
from support.precise_copulas import CLOSED_FORMS, log_tail, precise_cdf, student_cdf

from tailvine import InputError, PairCopula
from tailvine.copulas.families import FAMILIES, PARAMETRIC_FAMILIES, TUNABLE_FAMILIES
from tailvine.copulas.shape import Shape

SHAPES = Shape.all_of(TUNABLE_FAMILIES)


def members(rotations, **families):
    return [
        PairCopula(family, parameters=values, rotation=rotation)
        for family, listed in families.items()
        for values in listed
        for rotation in rotations
    ]


# Those that tau does not pick out.
BY_PARAMETERS = members(
    (0, 90, 180, 270),
    amh=[[-0.7]],
    iterated_fgm=[[0.4, 1.5]],
    bb1=[[0.8, 1.6]],
    bb6=[[1.5, 1.8]],
    bb7=[[1.7, 1.3]],
    bb8=[[3, 0.7]],
    tawn1=[[2.5, 0.4]],
    tawn2=[[2.5, 0.4]],
    tawn=[[3, 0.8, 0.45]],
)
AT_THE_EDGES = members(
    (0,),
    amh=[[-1], [1]],
    fgm=[[-1], [1]],
    asymmetric_fgm=[[1]],
    partial_frank=[[30]],
    iterated_fgm=[[1, -2], [-1, 0], [-1, 3.7], [1, 1]],
    bb1=[[1e-6, 1.2], [2, 1], [18, 10]],
    bb6=[[1, 2], [2, 1], [4, 30]],
    bb7=[[1, 2], [2, 1e-6], [5, 150]],
    bb8=[[2, 1], [1.0001, 0.5], [400, 0.1], [2, 1e-4], [4, 0.999999]],
    tawn=[[1.0001, 0.5, 0.5], [2, 1, 1], [2, 1e-4, 1]],
)
# Beside its ridge such a copula has so little density that h does not tell two scores apart.
RIDGES = members((0,), tawn=[[100, 0.99, 1], [100, 0.3, 0.9]])


def along(taus):
    return [shape.at(tau * shape.reach) for shape in SHAPES for tau in taus]


MODERATE = along((-0.7, -0.2, 0.05, 0.5)) + BY_PARAMETERS
EXTREME = along((-0.99, 1e-6, 0.5, 0.99)) + BY_PARAMETERS + AT_THE_EDGES


def label(copula):
    return f"{copula.family}-{copula.rotation}-{'-'.join(f'{v:.7g}' for v in copula.parameters)}"


def test_the_suite_has_all_nineteen_families():
    assert {copula.family for copula in MODERATE} == set(PARAMETRIC_FAMILIES)
    assert set(CLOSED_FORMS) | {"gaussian", "student"} == set(PARAMETRIC_FAMILIES)
    assert len(PARAMETRIC_FAMILIES) == 19


@pytest.mark.parametrize("copula", [c for c in MODERATE if c.family in PEER_FAMILIES], ids=label)
def test_agrees_with_pyvinecopulib(copula):
    peer = peer_copula(copula)
    u = np.random.default_rng(1).uniform(0.01, 0.99, (200, 2))
    z1, z2 = special.ndtri(u).T
    assert_allclose(copula.density(z1, z2), peer.pdf(u), rtol=1e-7)
    assert_allclose(copula.cdf(z1[:30], z2[:30]), peer.cdf(u[:30]), atol=1e-8)
    assert_allclose(special.ndtr(copula.h1(z1, z2)), peer.hfunc1(u), atol=1e-9)
    assert_allclose(special.ndtr(copula.h2(z1, z2)), peer.hfunc2(u), atol=1e-9)
    assert_allclose(special.ndtr(copula.hinv1(z1, z2)), peer.hinv1(u), atol=1e-7)
    assert_allclose(special.ndtr(copula.hinv2(z1, z2)), peer.hinv2(u), atol=1e-7)
    assert copula.tau == pytest.approx(peer.tau, abs=1e-7)


@pytest.mark.parametrize(
    "copula", [c for c in EXTREME + RIDGES if c.family in CLOSED_FORMS], ids=label
)
def test_far_tails_agree_with_mpmath(copula):
    sign = np.sign(copula.tau)
    points = [(z, sign * (z + gap)) for z in (-8.0, 0.3, 8.0) for gap in (-0.02, 0.05)]
    if abs(copula.tau) < 0.9:
        points += [(8.0, -8.0), (-8.0, 8.0), (-12.0, 1.0)]
    with mp.workdps(260):
        cdf, step = precise_cdf(copula), mp.mpf(10) ** -70
        for z1, z2 in points:
            u, v = mp.ncdf(z1), mp.ncdf(z2)
            corner = {(i, j): cdf(u + i * step, v + j * step) for i in (-1, 1) for j in (-1, 1)}
            density = sum(i * j * value for (i, j), value in corner.items()) / (4 * step**2)
            for score, h in (
                (copula.h1(z1, z2), (cdf(u + step, v) - cdf(u - step, v)) / (2 * step)),
                (copula.h2(z1, z2), (cdf(u, v + step) - cdf(u, v - step)) / (2 * step)),
            ):
                assert (score > 0) == (h > 0.5)
                assert float(log_tail(score) - mp.log(min(h, 1 - h))) == pytest.approx(0, abs=1e-8)
            assert copula.log_density(z1, z2) == pytest.approx(float(mp.log(density)), abs=1e-8)
            assert copula.cdf(z1, z2) == pytest.approx(float(cdf(u, v)), rel=1e-8, abs=0)


@pytest.mark.parametrize(("rho", "nu"), [(0.9999, 3), (-0.5, 1), (0.3, 50)])
@pytest.mark.parametrize(("z1", "z2"), [(-8, -8.1), (8, -8), (0.5, 12)])
def test_student_far_tails_agree_with_mpmath(rho, nu, z1, z2):
    copula = PairCopula("student", parameters=[rho, nu])
    with mp.workdps(60):
        nu, rho = mp.mpf(nu), mp.mpf(rho)

        def quantile(z):
            def miss(log_t):
                return mp.log(student_cdf(-mp.exp(log_t), nu)) - log_tail(z)

            return mp.sign(z) * mp.exp(mp.findroot(miss, (-3, 90), solver="anderson"))

        t1, t2 = quantile(z1), quantile(z2)
        t = (t2 - rho * t1) / mp.sqrt((nu + t1**2) * (1 - rho**2) / (nu + 1))
        expected = mp.log(student_cdf(-abs(t), nu + 1))
        assert float(log_tail(copula.h1(z1, z2)) - expected) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("rho", [-0.6, 0.5, 0.9999])
def test_gaussian_cdf_in_the_far_corner(rho):
    with mp.workdps(120):
        # Plackett's identity: the derivative in rho is the density.
        def density(r):
            return mp.exp(-64 / (1 + r)) / (2 * mp.pi * mp.sqrt(1 - r * r))

        expected = mp.ncdf(-8) ** 2 + mp.quad(density, mp.linspace(0, rho, 6))
    found = PairCopula("gaussian", parameters=[rho]).cdf(-8, -8)
    assert found == pytest.approx(float(expected), rel=1e-9, abs=0)


@pytest.mark.parametrize("copula", EXTREME, ids=label)
def test_finite_monotone_and_invertible_out_to_eight(copula):
    grid = np.linspace(-8, 8, 33)
    z1, z2 = np.meshgrid(grid, grid, indexing="ij")
    assert np.all(np.isfinite(copula.log_density(z1, z2)))
    first, second = copula.h1(z1, z2), copula.h2(z1, z2)
    assert np.all(np.isfinite(first)) and np.all(np.isfinite(second))
    assert np.all(np.diff(first, axis=1) > 0) and np.all(np.diff(second, axis=0) > 0)
    assert_allclose(copula.hinv1(z1, first), z2, atol=1e-7)
    assert_allclose(copula.hinv2(second, z2), z1, atol=1e-7)


@pytest.mark.parametrize("copula", RIDGES, ids=label)
def test_where_h_is_flat_to_rounding_the_inverse_still_gives_its_value(copula):
    z1, z2 = np.mgrid[-8:8.1:0.5, -8:8.1:0.5]
    first, second = copula.h1(z1, z2), copula.h2(z1, z2)
    assert np.all(np.diff(first, axis=1) > 0) and np.all(np.diff(second, axis=0) > 0)
    assert_allclose(copula.h1(z1, copula.hinv1(z1, first)), first, atol=1e-8)
    assert_allclose(copula.h2(copula.hinv2(second, z2), z2), second, atol=1e-8)


def test_survival_gumbel_that_breaks_other_tools():
    copula = PairCopula("gumbel", parameters=[63.3], rotation=180)
    z1, z2 = special.ndtri([0.002115107, 0.002104631])
    assert copula.hinv1(z1, copula.h1(z1, z2)) == pytest.approx(z2, abs=1e-12)
    assert copula.hinv2(copula.h2(z1, z2), z2) == pytest.approx(z1, abs=1e-12)
    assert 0 < copula.density(z1, z2) < np.inf


@given(st.sampled_from(SHAPES), st.floats(-0.9999, 0.9999), st.floats(-15, 15), st.floats(-15, 15))
def test_inverse_then_forward_returns_the_score(shape, tau, z, w):
    copula = shape.at(tau * shape.reach)
    assert copula.h1(z, copula.hinv1(z, w)) == pytest.approx(w, abs=1e-6)


@given(st.sampled_from(SHAPES), st.floats(-0.9999, 0.9999))
def test_tau_survives_the_way_through_parameters(shape, tau):
    copula = shape.at(tau := tau * shape.reach)
    again = PairCopula(copula.family, parameters=copula.parameters, rotation=copula.rotation)
    assert again.tau == pytest.approx(tau, abs=1e-10)


@given(st.sampled_from(PARAMETRIC_FAMILIES), st.data(), st.floats(-9, 9), st.floats(-9, 9))
@settings(max_examples=300)
def test_whatever_a_fit_may_find_can_be_inverted(name, data, z, w):
    family = FAMILIES[name]
    values = family.values_at(*(data.draw(st.floats(*bounds)) for bounds in family.fit_box))
    copula = PairCopula(name, parameters=values)
    assert copula.h1(z, copula.hinv1(z, w)) == pytest.approx(w, abs=1e-6)
    assert copula.h2(copula.hinv2(w, z), z) == pytest.approx(w, abs=1e-6)
    assert np.isfinite(copula.log_density(z, w))


@pytest.mark.parametrize("copula", along((-0.97, 0.3551)) + BY_PARAMETERS + AT_THE_EDGES, ids=label)
def test_samples_have_the_stated_tau(copula):
    z, w = special.ndtri(stats.qmc.Sobol(2, rng=1).random(1 << 13)).T
    assert stats.kendalltau(z, copula.hinv1(z, w)).statistic == pytest.approx(copula.tau, abs=2e-3)


def test_the_taus_of_the_paper():
    assert PairCopula("tawn", parameters=[1.439, 0.3406, 1]).tau == pytest.approx(0.152, abs=1e-3)
    assert PairCopula("tawn2", parameters=[1.439, 0.3406]).tau == pytest.approx(0.152, abs=1e-3)
    iterated = PairCopula("iterated_fgm", parameters=[0.8832, -0.8688])
    assert iterated.tau == pytest.approx(0.1463, abs=5e-5)


@pytest.mark.parametrize(
    ("family", "values", "same"),
    [
        ("bb1", [0, 2], PairCopula("gumbel", parameters=[2])),
        ("bb7", [2, 0], PairCopula("joe", parameters=[2])),
        ("bb8", [2, 1], PairCopula("joe", parameters=[2])),
        ("amh", [1], PairCopula("clayton", parameters=[1])),
        ("tawn", [2, 0, 1], PairCopula("independent")),
        ("tawn", [1, 0.5, 1], PairCopula("independent")),
        ("bb8", [1, 0.5], PairCopula("independent")),
        ("bb7", [1, 0], PairCopula("independent")),
        ("plackett", [1], PairCopula("independent")),
    ],
)
def test_families_meet_at_their_edges(family, values, same):
    copula, (z1, z2) = PairCopula(family, parameters=values), np.mgrid[-6:7:3, -6:7:3]
    for function in ("log_density", "h1", "hinv2"):
        assert_allclose(*(getattr(c, function)(z1, z2) for c in (copula, same)), atol=1e-9)


@pytest.mark.parametrize("copula", along((-0.4, 0.4)) + BY_PARAMETERS, ids=label)
def test_tail_coefficients_are_the_limits_of_the_h_functions(copula):
    far = 30.0
    corners = {"lower": (-1, -1), "upper": (1, 1), "lower_upper": (-1, 1), "upper_lower": (1, -1)}
    for name, (one, other) in corners.items():
        z1, z2 = one * far, other * far
        limit = special.ndtr(-other * copula.h1(z1, z2)) + special.ndtr(-one * copula.h2(z1, z2))
        assert copula.tail_coefficients()[name] == pytest.approx(limit, abs=1e-6)


@pytest.mark.parametrize("family", [name for name in TUNABLE_FAMILIES if FAMILIES[name].reach == 1])
@pytest.mark.parametrize("sign", [1, -1])
def test_every_unlimited_family_reaches_the_exact_frechet_bounds(family, sign):
    copula = PairCopula(family, tau=sign)
    z = np.array([-9.0, 0.25, 7.0])
    assert np.array_equal(copula.hinv1(z, [3, -1, 0]), sign * z)
    assert np.array_equal(copula.hinv2([3, -1, 0], z), sign * z)
    expected = 0.3 if sign > 0 else 0.1
    assert copula.cdf(*special.ndtri([0.3, 0.8])) == pytest.approx(expected)
    assert list(copula.h1(1.0, [sign - 0.1, sign + 0.1])) == [-np.inf, np.inf]
    with pytest.raises(InputError, match="no density"):
        copula.density(0, 0)


def test_negative_tau_picks_a_rotation():
    copula = PairCopula("clayton", tau=-0.4)
    assert (copula.rotation, copula.parameters) == (90, pytest.approx((4 / 3,)))


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("clayton", {"tau": -0.4, "rotation": 180}, "conflicts with rotation 180.*90 or 270"),
        ("gumbel", {"tau": 0.4, "rotation": 270}, "conflicts with rotation 270.*0 or 180"),
        ("clayton", {"parameters": [-0.5]}, "rotation 90 or 270"),
        ("gumbel", {"parameters": [0.5]}, "between 1 and"),
        ("gumble", {"tau": 0.4}, "Did you mean 'gumbel'"),
        ("student", {"parameters": [0.5]}, "rho, degrees of freedom"),
        ("frank", {}, "needs tau or parameters"),
        ("frank", {"tau": float("nan")}, "between -1 and 1"),
        ("joe", {"tau": 0.1, "rotation": 45}, "0, 90, 180 or 270"),
        ("gaussian", {"tau": 0.5, "parameters": [0.5]}, "tau = 0.3333333"),
        ("independent", {"tau": 0.5}, "conflicts"),
        ("fgm", {"tau": 0.3}, "no tau beyond ±0.2222"),
        ("amh", {"tau": -1}, "no tau beyond ±0.3333"),
        ("bb1", {"tau": 0.3}, r"Give parameters = \[theta, delta\]"),
        ("iterated_fgm", {"parameters": [-0.9, -0.9]}, "between -0.1 and.*density is negative"),
    ],
)
def test_mistakes_are_named(family, arguments, message):
    with pytest.raises(InputError, match=message):
        PairCopula(family, **arguments)
