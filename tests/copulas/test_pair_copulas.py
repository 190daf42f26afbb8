"""One suite over every family, against pyvinecopulib inside its range and mpmath outside it."""

import itertools

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special, stats
from support.peer import peer_copula
from support.precise_copulas import CLOSED_FORMS, log_tail, precise_cdf, student_cdf

from tailvine import InputError, PairCopula
from tailvine.copulas.families import TUNABLE_FAMILIES
from tailvine.copulas.shape import Shape

SHAPES = Shape.all_of(TUNABLE_FAMILIES)
MODERATE = [shape.at(tau) for shape in SHAPES for tau in (-0.7, -0.2, 0.05, 0.5)]
EXTREME = [shape.at(tau) for shape in SHAPES for tau in (-0.99, 1e-6, 0.5, 0.99)]


def label(copula):
    return f"{copula.family}-{copula.rotation}-{copula.tau:g}"


@pytest.mark.parametrize("copula", MODERATE, ids=label)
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


@pytest.mark.parametrize("copula", [c for c in EXTREME if c.family in CLOSED_FORMS], ids=label)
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
            h = (cdf(u + step, v) - cdf(u - step, v)) / (2 * step)
            density = sum(i * j * value for (i, j), value in corner.items()) / (4 * step**2)
            score = copula.h1(z1, z2)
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


def test_survival_gumbel_that_breaks_other_tools():
    copula = PairCopula("gumbel", parameters=[63.3], rotation=180)
    z1, z2 = special.ndtri([0.002115107, 0.002104631])
    assert copula.hinv1(z1, copula.h1(z1, z2)) == pytest.approx(z2, abs=1e-12)
    assert copula.hinv2(copula.h2(z1, z2), z2) == pytest.approx(z1, abs=1e-12)
    assert 0 < copula.density(z1, z2) < np.inf


@given(st.sampled_from(SHAPES), st.floats(-0.9999, 0.9999), st.floats(-15, 15), st.floats(-15, 15))
def test_inverse_then_forward_returns_the_score(shape, tau, z, w):
    copula = shape.at(tau)
    assert copula.h1(z, copula.hinv1(z, w)) == pytest.approx(w, abs=1e-6)


@given(st.sampled_from(SHAPES), st.floats(-0.9999, 0.9999))
def test_tau_survives_the_way_through_parameters(shape, tau):
    copula = shape.at(tau)
    again = PairCopula(copula.family, parameters=copula.parameters, rotation=copula.rotation)
    assert again.tau == pytest.approx(tau, abs=1e-10)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("tau", [-0.97, 0.3551])
def test_samples_have_the_stated_tau(shape, tau):
    z, w = special.ndtri(stats.qmc.Sobol(2, rng=1).random(1 << 13)).T
    assert stats.kendalltau(z, shape.at(tau).hinv1(z, w)).statistic == pytest.approx(tau, abs=2e-3)


@pytest.mark.parametrize(
    "copula", [shape.at(t) for shape in SHAPES for t in (-0.4, 0.4)], ids=label
)
def test_tail_coefficients_are_the_limits_of_the_h_functions(copula):
    far = 30.0
    corners = {"lower": (-1, -1), "upper": (1, 1), "lower_upper": (-1, 1), "upper_lower": (1, -1)}
    for name, (one, other) in corners.items():
        z1, z2 = one * far, other * far
        limit = special.ndtr(-other * copula.h1(z1, z2)) + special.ndtr(-one * copula.h2(z1, z2))
        assert copula.tail_coefficients()[name] == pytest.approx(limit, abs=1e-6)


@pytest.mark.parametrize(("family", "sign"), list(itertools.product(TUNABLE_FAMILIES, (1, -1))))
def test_every_family_reaches_the_exact_frechet_bounds(family, sign):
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
    ],
)
def test_mistakes_are_named(family, arguments, message):
    with pytest.raises(InputError, match=message):
        PairCopula(family, **arguments)
