"""Whole formulas over boxes: never wrong, exact on integers, and tight."""

import itertools

import numpy as np
import pytest
from support.formulas import SMOOTH, random_formula
from support.precise_formulas import precise_value

from tailvine.models.formula import Formula
from tailvine.models.intervals import enclosure as enclosure_module
from tailvine.models.intervals.enclosure import Enclosure
from tailvine.models.parser import Instruction

COLUMN = "1 - 4*M/(b*h^2*Y) - (P/(b*h*Y))^2"
FLOOD = "H = (Q/(300*Ks*sqrt((Zm - Zv)/5000)))^0.6\n8 + 55.5 - Zv - H"


def one_box(text, box):
    formula = Formula(text, list(box))
    ends = np.array([np.broadcast_to(x, 2) for x in box.values()], dtype=float).T
    return Enclosure(formula.slots, formula.output), *(dict(enumerate(end)) for end in ends)


def bounds(text, **box):
    enclosure, lows, highs = one_box(text, box)
    return tuple(map(float, enclosure.bounds(lows, highs)))


def is_safe(text, sign=1, threshold=0, **box):
    enclosure, lows, highs = one_box(text, box)
    return bool(enclosure.safe(lows, highs, sign, threshold))


def check_random_formula(seed, boxes=30, in_real_numbers=5):
    """Returns how many boxes had bounds, and how many were safe."""
    rng = np.random.default_rng(seed)
    names = list("xyz"[: rng.integers(1, 4)])
    kinds = {"functions": SMOOTH, "comparisons": False} if seed % 2 else {}
    text = random_formula(rng, names, rng.integers(1, 5), **kinds)
    formula, shape = Formula(text, names), (len(names), boxes, 1)
    enclosure = Enclosure(formula.slots, formula.output)
    lows = np.round(rng.normal(rng.choice([0, 1, 4]), 1.5, shape), rng.choice([0, 1, 15]))
    highs = lows + rng.choice([0, 1e-15, 1e-8, 0.01, 0.3, 1, 4], shape)
    shares = rng.random((len(names), boxes, 64))
    shares[..., 32:48] = np.round(4 * shares[..., 32:48]) / 4
    corners = np.array(list(itertools.product([False, True], repeat=len(names)))).T[:, None]
    within = np.clip(lows + shares * (highs - lows), lows, highs)
    points = np.concatenate([np.where(corners, highs, lows), within], axis=2)
    values = formula.evaluate(list(points))
    ends = dict(enumerate(lows[..., 0])), dict(enumerate(highs[..., 0]))

    low, high = enclosure.bounds(*ends)
    known = ~np.isnan(low)
    assert np.array_equal(known, np.isfinite(low) & np.isfinite(high)), text
    assert np.all(low[known] <= values[known].min(axis=1)), text
    assert np.all(high[known] >= values[known].max(axis=1)), text
    for box in np.flatnonzero(known)[:in_real_numbers]:
        for sample in (0, corners.shape[2] - 1, -1):
            real = precise_value(formula, points[:, box, sample])
            assert float(low[box]) <= real <= float(high[box]), text

    # One more input gives each box the hardest limit: its worst sample only just fails.
    sign = rng.choice([1.0, -1.0])
    worst = sign * np.min(np.where(np.isfinite(values), sign * values, -1e300), axis=1)
    shifted = Formula(f"{text} - limit", [*names, "limit"])
    enclosure = Enclosure(shifted.slots, shifted.output)
    assert not enclosure.safe(*(end | {len(names): worst} for end in ends), sign, 0).any(), text

    threshold = np.median(worst)
    safe = Enclosure(formula.slots, formula.output).safe(*ends, sign, threshold)
    assert np.all(np.isfinite(values[safe]) & (sign * values[safe] > sign * threshold)), text
    return known.sum(), safe.sum()


def test_no_point_of_a_random_formula_escapes_its_bounds_or_fails_in_a_safe_box():
    known, safe = np.sum([check_random_formula(seed) for seed in range(100)], axis=0)
    assert known > 2000
    assert safe > 750


@pytest.mark.parametrize(
    ("text", "k", "value"),
    [
        ("k == 1", 1, 1),
        ("k != 1", 1, 0),
        ("where(k >= 3, 7, 1/(k - 3))", 3, 7),
        ("where(k < 0, log(k), 2)", 0, 2),
        ("floor(k / 2) + ceil(k / 3)", 6, 5),
        ("round(k / 2)", 5, 2),
        ("3*k + 1", 3002399751580330, 2**53 - 1),
        ("k*k - k", 94906265, 94906265 * 94906264),
        ("mod(k, 3)", 2**53 - 1, 1),
        ("mod(k, 3)", -7, 2),
        ("mod(2*k, -4)", 3, -2),
        ("min(k, 4, 9) + max(k) + abs(k) + sign(k)", -3, -4),
        ("2^k", 60, 2**60),
        ("2^k", -3, 0.125),
        ("k^3", -5, -125),
        ("(-1)^k", 1001, -1),
        ("0^k + k^0", 0, 2),
        ("sqrt(k) + k^0.5", 49, 14),
        ("log2(k)", 8, 3),
        ("log10(k)", 100, 2),
        ("cbrt(k)", 8, 2),
        ("hypot(k, 4)", 3, 5),
        ("gamma(k)", 5, 24),
        ("k/(k + 1)", 3, 0.75),
        ("exp(k) + cos(k) + sin(k) + log(k + 1) + lgamma(k + 2)", 0, 2),
    ],
)
def test_exact_cases_stay_exact(text, k, value):
    assert bounds(text, k=k) == (value, value)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("1/x", (-1, 1)),
        ("1/x", (0, 1)),
        ("0/x", 0),
        ("x/(1 + x)", (-2, 0)),
        ("x^-2", (-1, 1)),
        ("x^0.5", (-1e-300, 1)),
        ("(-2)^x", (1, 2)),
        ("0^x", (-1, 1)),
        ("sqrt(abs(x - 1.2345) - 1e-7)", (0, 3)),
        ("sqrt(x*x - 2.469*x + 1.52399)", (0, 3)),
        ("log(x^2)", (-1, 2)),
        ("asin(x)", (0, 1.0000001)),
        ("atanh(x)", (0, 1)),
        ("tan(x)", (1.5, 1.6)),
        ("tan(x)", (0.1, 3.3)),
        ("gamma(x)", (-1.5, -0.5)),
        ("lgamma(x)", (0, 1)),
        ("mod(3, x)", (-1, 1)),
        ("exp(x)", (0, 710)),
        ("x*x", (0, 1e155)),
        ("x", (0, np.inf)),
        ("x + 1/0", 1),
        ("0*log(x) + x - 0.1*x", (-1, 9)),
        ("log(x)^0", (-1, 9)),
        ("log(x) < 99", (-1, 9)),
        ("min(1, sqrt(x))", (-1, 9)),
        ("where(sqrt(x), 1, 1)", (-1, 9)),
        ("where(x > -1, sqrt(x), 1)", (-2, 9)),
    ],
)
def test_a_box_with_a_hole_has_no_bounds_and_is_never_safe(text, x):
    assert np.isnan(bounds(text, x=x)).all()
    assert not is_safe(text, 1, -1e300, x=x)
    assert not is_safe(text, -1, 1e300, x=x)


@pytest.mark.parametrize(
    ("text", "x", "expected"),
    [
        ("sqrt(x^2)", (-0.3, 0.7), (0, 0.7)),
        ("sqrt(abs(x) + x^4)", (-1, 1), (0, 2**0.5)),
        ("sqrt(1 - x^2)", (-1, 1), (0, 1)),
        ("sqrt(0.1*x*1e-300)", (0, 1e30), (0, 1e-271**0.5)),
        ("sqrt(exp(x))", (-2000, 0), (0, 1)),
        ("asin(sin(x))", (1e18, 2e18), (-np.pi / 2, np.pi / 2)),
        ("cos(x)", (-1, 2), (np.cos(2), 1)),
        ("x^3", (-2, 1), (-8, 1)),
        ("x^-2", (-2, -1), (0.25, 1)),
        ("0^x", (0, 1), (0, 1)),
        ("atan2(x, -1)", (0, 1), (-np.pi, np.pi)),
        ("atan2(x, 1)", (-1, 1), (-np.pi / 4, np.pi / 4)),
        ("gamma(x)", (1, 3), (0.8856031944, 2)),
        ("mod(x, 3)", (4, 5), (1, 2)),
        ("mod(x, 3)", (2, 4), (0, 3)),
        ("x*x", (-1, 2), (0, 4)),
        ("(x + 1)*(1 + x)", (-3, 2), (0, 9)),
        ("x - 0.1*x", (1, 1e3), (0.9, 900)),
        ("x/(1 + x)", (0, 999), (0, 0.999)),
        ("sin(x) - 0.5*sin(x)", (0, 9), (-0.5, 0.5)),
        ("where(x > 0, x - 0.1*x, log(-x))", (1, 10), (0.9, 9)),
    ],
)
def test_bounds_are_the_range(text, x, expected):
    assert bounds(text, x=x) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("text", "box"),
    [
        ("R*A - 0.2*A*g", {"R": (3, 9), "A": (1, 50), "g": (5, 10)}),
        (FLOOD, {"Q": (500, 3000), "Ks": (15, 60), "Zv": (49, 51), "Zm": (54, 56)}),
        (COLUMN, {"M": (1e3, 3e3), "P": (300, 700), "b": (5, 9), "h": (15, 25), "Y": (3, 7)}),
    ],
)
def test_a_monotone_formula_is_decided_up_to_its_worst_corner(text, box):
    corners = np.array(list(itertools.product(*box.values())), dtype=float)
    values = Formula(text, list(box)).evaluate(list(corners.T))
    assert bounds(text, **box) == pytest.approx((values.min(), values.max()), rel=1e-10)
    for sign, worst in ((1, values.min()), (-1, values.max())):
        assert is_safe(text, sign, worst - sign * 1e-9, **box)
        assert not is_safe(text, sign, worst, **box)


@pytest.mark.parametrize(
    ("text", "box", "least"),
    [
        ("x*(x - 1)", {"x": (-3, 7)}, -0.25),
        ("2*x/(1 + x)", {"x": (1, 100)}, 1),
        ("R*A - 0.2*A*g", {"R": (1, 9), "A": (1, 50), "g": (5, 10)}, -50),
        ("sqrt(x - 0.5*x)", {"x": (2, 50)}, 1),
        ("x - 0.5*x + floor(x)", {"x": (0.5, 6)}, 0.25),
    ],
)
def test_bisection_decides_what_slopes_alone_do_not(text, box, least):
    assert bounds(text, **box)[0] != pytest.approx(least, abs=0.01)
    assert is_safe(text, 1, least - 0.001, **box)
    assert not is_safe(text, 1, least, **box)


@pytest.mark.parametrize(
    "text",
    [
        "abs(x - 1.2345) - 1e-7",
        "abs(2*x - x - 1.2345) - 1e-7",
        "x*x - 2.469*x + 1.52399025 - 1e-12",
        "x + 1 - 9*exp(-((x - 1.2345)*1e7)^2)",
        "x + 1 - 9*(x == 1.2345)",
        "where(abs(x - 1.2345) < 1e-7, -1, x + 1)",
    ],
)
def test_only_the_cell_with_a_narrow_band_is_unsafe(text):
    formula, edges = Formula(text, ["x"]), np.linspace(0, 3, 31)
    enclosure = Enclosure(formula.slots, formula.output)
    assert list(np.flatnonzero(~enclosure.safe({0: edges[:-1]}, {0: edges[1:]}, 1, 0))) == [12]
    assert not is_safe(text, x=(0, 3))


def test_a_two_sided_limit_fails_on_both_sides():
    text = "7 - abs(x - y)"
    assert is_safe(text, x=(0, 6), y=(0, 6))
    assert not is_safe(text, x=(0, 7), y=(0, 6))
    assert not is_safe(text, x=(0, 6), y=(0, 7))


def test_bounds_hold_the_rounding_noise_of_a_formula_that_is_monotone_in_real_numbers():
    text, x = "(x + 1e16) - 1e16 - 0.9*x", np.linspace(0, 8, 801)
    values = Formula(text, ["x"]).evaluate([x])
    low, high = bounds(text, x=(0, 8))
    assert low <= values.min() < values[0]
    assert high >= values.max() > values[-1]
    assert not is_safe(text, 1, -0.5, x=(0, 8))


def test_inputs_may_stand_after_instructions_and_scalars_broadcast():
    slots = [None, None, Instruction(np.exp, (1,)), None, Instruction(np.multiply, (2, 3))]
    low, high = Enclosure(slots, 4).bounds({1: 0.0, 3: np.array([1, -2])}, {1: 0.0, 3: 3.0})
    assert (list(low), list(high)) == ([1, -2], [3, 3])
    assert Enclosure(slots, 3).safe({3: np.empty(0)}, {3: np.empty(0)}, 1, 0).shape == (0,)
    assert bounds("2", x=(0, 1)) == (2, 2)


def test_a_reversed_box_is_an_error():
    with pytest.raises(ValueError, match="low end"):
        bounds("x", x=(1, 0))


def test_chunks_change_no_answer(monkeypatch):
    formula = Formula("x*(y - x) + sqrt(y)", ["x", "y"])
    lows = np.random.default_rng(0).normal(1, 1, (2, 60))
    arguments = dict(enumerate(lows)), dict(enumerate(lows + 0.7)), 1, 0.3
    whole = Enclosure(formula.slots, formula.output).safe(*arguments)
    monkeypatch.setattr(enclosure_module, "CHUNK", 7)
    assert 0 < whole.sum() < 60
    assert np.array_equal(Enclosure(formula.slots, formula.output).safe(*arguments), whole)


def test_a_long_formula_of_many_inputs():
    box = {f"x{i}": (1, 2) for i in range(200)}
    text = " + ".join(f"{name} - 0.25*{name} - 0.125*{name} - 0.125*{name}" for name in box)
    assert bounds(text, **box) == pytest.approx((100, 200), rel=1e-10)
