"""Each rule of interval arithmetic, against mpmath."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from support.precise_formulas import PRECISE, mp

from tailvine.models.functions import FUNCTIONS, OPERATORS
from tailvine.models.intervals.interval import Interval, point
from tailvine.models.intervals.rules import RULES, share_of_sum

LANGUAGE = {name: f.compute for name, f in FUNCTIONS.items()} | OPERATORS | {"minus": np.negative}
OPERATIONS = LANGUAGE | {"square": np.square, "share": share_of_sum}
REAL = PRECISE | {np.square: lambda x: x * x, share_of_sum: lambda a, b: a / (a + b)}
NAMES = list({operation: name for name, operation in OPERATIONS.items()}.values())
LANDMARKS = [0, 0.5, 1, 2, 3, 8, 100, np.pi / 2, np.pi, 1.4616321449683623, 26.5, 171, 709.5]
EXTREMES = [5e-324, 1e-300, 1e-160, 2.0**53, 1e22, 1e154, 1.7e308]


@pytest.fixture(autouse=True)
def no_float_warnings():
    with np.errstate(all="ignore"):
        yield


def random_operand(rng, count):
    """Points, narrow and wide intervals, many of which end at or beside an awkward number."""
    kinds = [
        rng.choice(LANDMARKS, count),
        rng.choice(LANDMARKS, count) * (1 + rng.normal(size=count) * 1e-15),
        rng.choice(EXTREMES, count),
        rng.random(count),
        rng.random(count) * 6,
        10 ** rng.uniform(-12, 12, count),
    ]
    start = np.choose(rng.integers(len(kinds), size=count), kinds) * rng.choice([1, 1, -1], count)
    widths = [0, 0, 1, np.abs(start) * 4e-16, rng.random(count) * 0.2, rng.random(count) * 8]
    other = start + np.choose(rng.integers(6, size=count), widths) * rng.choice([1, -1], count)
    return Interval(np.minimum(start, other), np.maximum(start, other))


def random_operands(rule, seed, count):
    rng = np.random.default_rng(seed)
    return rng, [random_operand(rng, count) for _ in rule.slopes]


def inside(rng, x):
    return np.clip(x.low + rng.random(len(x.low)) * (x.high - x.low), x.low, x.high)


def real_value(operation, arguments, box):
    return mp.mpf(REAL[operation](*(mp.mpf(float(values[box])) for values in arguments)))


def test_every_operation_of_the_language_has_a_rule():
    assert [name for name, operation in LANGUAGE.items() if operation not in RULES] == []


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=3)
@given(seed=st.integers(0, 2**32))
def test_a_rule_holds_the_real_and_the_computed_values(name, seed):
    operation, rule = OPERATIONS[name], RULES[OPERATIONS[name]]
    rng, operands = random_operands(rule, seed, 30)
    y = rule.enclose(*operands)
    error = rule.error(y)
    for arguments in itertools.product(*((x.low, x.high, inside(rng, x)) for x in operands)):
        computed = operation(*arguments)
        for box in np.flatnonzero(~np.isnan(y.low)):
            real, low, high = real_value(operation, arguments, box), y.low[box], y.high[box]
            assert low <= computed[box] <= high
            assert float(low) <= real <= float(high)
            assert np.isnan(error[box]) or abs(real - float(computed[box])) <= error[box]


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=2)
@given(seed=st.integers(0, 2**32))
def test_slopes_and_directions_hold_every_difference_quotient(name, seed):
    operation, rule = OPERATIONS[name], RULES[OPERATIONS[name]]
    rng, operands = random_operands(rule, seed, 30)
    y = rule.enclose(*operands)
    for i, (x, slope) in enumerate(zip(operands, rule.slopes, strict=True)):
        found = slope(y, *operands)
        low, high, _ = np.broadcast_arrays(found.low, found.high, y.low)
        first = [inside(rng, each) for each in operands]
        second = [*first[:i], np.where(rng.random(30) < 0.5, x.low, x.high), *first[i + 1 :]]
        for box in np.flatnonzero(~np.isnan(y.low) & (first[i] != second[i])):
            start, end = (real_value(operation, at, box) for at in (first, second))
            step = mp.mpf(float(second[i][box])) - float(first[i][box])
            quotient = (end - start) / step
            noise = 16 * mp.eps * (abs(start) + abs(end)) / abs(step)
            signs = [Interval(each.low[[box]], each.high[[box]]).sign for each in operands]
            assert rule.directions(*signs)[i] * quotient >= -noise
            if not np.isnan(low[box]):
                assert float(low[box]) - noise <= quotient <= float(high[box]) + noise


@pytest.mark.parametrize("name", NAMES)
def test_a_rule_is_tight_at_an_ordinary_point(name):
    operation, rule = OPERATIONS[name], RULES[OPERATIONS[name]]
    arguments = [1.3 if name == "acosh" else 0.3, 0.7, 1.9][: len(rule.slopes)]
    y = rule.enclose(*map(point, arguments))
    assert [y.low[0], y.high[0]] == pytest.approx(
        [float(operation(*arguments))] * 2, rel=1e-11, abs=0
    )


@pytest.mark.parametrize("symbol", "+-*/")
@given(
    a=st.integers(-(2**53), 2**53) | st.integers(-99, 99),
    b=(st.integers(-(2**53), 2**53) | st.integers(-99, 99)).filter(bool),
)
def test_arithmetic_is_exact_just_where_a_float_holds_the_result(symbol, a, b):
    operation = OPERATORS[symbol]
    real, y = PRECISE[operation](Fraction(a), b), RULES[operation].enclose(point(a), point(b))
    assert Fraction(y.low[0]) <= real <= Fraction(y.high[0])
    assert y.is_point()[0] == (Fraction(float(real)) == real)


def test_the_error_of_atan2_is_unknown_only_on_its_branch_cut():
    rule = RULES[np.arctan2]
    angle = rule.enclose(point(np.array([-0.0, 1e-9])), point(-1.0))
    assert list(np.isnan(rule.error(angle))) == [True, False]
