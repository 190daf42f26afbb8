import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from tailvine.models.formula import Formula, formula_inputs
from tailvine.models.functions import FUNCTIONS
from tailvine.models.tokens import FormulaError


def value(text, **inputs):
    formula = Formula(text, list(inputs) or ["unused"])
    return formula.evaluate([np.array([x], dtype=float) for x in inputs.values() or [0]])[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -9),
        ("-x**2", -9),
        ("2^x^2", 512),
        ("2^-x", 0.125),
        ("(-x)^3", -27),
        ("1 - x - 1", -3),
        ("12/x/2", 2),
        ("1 + 2*x > 6", 1),
        ("(x > 1) + (x >= 3) - (x != 3) + (x == 3)", 3),
        ("min(x, 7, 2.5e0) + max(x) + max(.5, 1., x)", 8.5),
        ("where(x < 0, sqrt(-x), 2*pi)", 2 * math.pi),
        ("a = x + 1  # a comment\n\nb = a*a\nb - a\n", 12),
        ("y = 2*x", 6),
        ("a = x + 1\nb = max(a)\na*2 + b", 12),
        ("x +\r\n 1 + min(x,\n 0\n)", 4),
        ("4", 4),
    ],
)
def test_values(text, expected):
    assert value(text, x=3) == pytest.approx(expected)


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if hasattr(math, name)])
def test_functions_agree_with_the_standard_library(name):
    arguments = [1.3 if name == "acosh" else 0.3, 0.7][: FUNCTIONS[name].fewest]
    call = f"{name}({', '.join('xy'[: len(arguments)])})"
    assert value(call, x=arguments[0], y=0.7) == pytest.approx(getattr(math, name)(*arguments))


def test_any_identifier_names_an_input():
    inputs = {"E": 1, "lambda": 2, "σ": 3, "gamma": 4, "pi": 5, "if": 6, "e1": 7}
    assert value("E + lambda*σ + gamma(gamma) + pi + if + 1e1*e1", **inputs) == 94


@pytest.mark.parametrize(
    "text", ["sqrt(x) > 1", "where(sqrt(x) > 1, 1, 2)", "min(1, log(x))", "sqrt(x)^0", "1^sqrt(x)"]
)
def test_a_missing_value_is_never_hidden(text):
    assert math.isnan(value(text, x=-1))


@pytest.mark.parametrize(
    ("text", "line", "column", "message"),
    [
        ("Ks + Kss", 1, 6, "Did you mean 'Ks'"),
        ("a = Ks\na + 2 Ks", 2, 7, "operator is missing"),
        ("sqr(Ks)", 1, 1, "Did you mean 'sqrt'"),
        ("Ks(1 + Ks)", 1, 1, "To multiply"),
        ("2*(Ks + 1", 1, 3, "not closed"),
        ("a = (Ks + 1\na*2", 1, 5, "not closed"),
        ("Ks + 1)", 1, 7, "closes nothing"),
        ("Ks *", 1, 5, "ends where"),
        ("Ks * / 2", 1, 6, "Found '/'"),
        ("1,5*Ks", 1, 2, "decimals with a point"),
        ("Ks − 1", 1, 4, "plain minus"),
        ("0 < Ks < 1", 1, 8, "chained"),
        ("where(Ks, 1)", 1, 1, r"where\(condition, a, b\)"),
        ("Ks = 1\nKs", 1, 1, "already an input"),
        ("Ks\n+ 1", 2, 1, "already the output"),
        ("  ", 1, 1, "empty"),
        ("1e999", 1, 1, "too large"),
        ("__import__('os')", 1, 12, "no meaning"),
        ("Ks.real", 1, 3, "no meaning"),
        ("(" * 5000 + "Ks" + ")" * 5000, 1, 101, "nested more than 100"),
        ("-" * 5000 + "Ks", 1, 101, "nested more than 100"),
        ("Ks+" * 40_000 + "1", 1, 100_001, "at most 100,000 characters"),
    ],
    ids=lambda item: str(item)[:16],
)
def test_errors_point_at_the_character(text, line, column, message):
    with pytest.raises(FormulaError, match=message) as caught:
        Formula(text, ["Ks"])
    assert (caught.value.line, caught.value.column) == (line, column)


def test_the_caret_stands_under_the_mistake():
    with pytest.raises(FormulaError) as caught:
        Formula("a = 1\n" + "a + " * 50 + "oops", [])
    _, shown, caret = str(caught.value).split("\n")
    assert shown[caret.index("^") :] == "oops"


def test_a_long_sum_and_deep_calls_need_no_deep_stack():
    assert value("+".join(["x"] * 20_000), x=1) == 20_000
    assert value("abs(" * 99 + "x" + ")" * 99, x=-2) == 2


def test_inputs_are_found_and_idle_ones_known():
    assert formula_inputs("a = R*pi\nb = T\na - S + R") == ["R", "T", "S"]
    assert Formula("a = R*pi\nb = T\na - S", ["R", "S", "T", "U"]).used_inputs == {0, 1}


def test_the_output_never_aliases_an_input():
    column = np.ones(3)
    assert not np.shares_memory(Formula("x", ["x"]).evaluate([column]), column)


expressions = st.recursive(
    st.sampled_from(["x", "y", "2.0", "0.5"]),
    lambda inner: st.one_of(
        st.builds("{}{}{}".format, inner, st.sampled_from(["+", "-", "*", "/"]), inner),
        st.builds("-({})".format, inner),
        st.builds("-{}**2".format, inner.map("({})".format)),
        st.builds("max({}, {})".format, inner, inner),
    ),
    max_leaves=10,
)


@given(expressions)
def test_precedence_is_pythons(text):
    try:
        expected = eval(text, {"x": 1.7, "y": -0.3})
    except ZeroDivisionError:
        return
    assert value(text, x=1.7, y=-0.3) == pytest.approx(expected, abs=1e-12)


@settings(max_examples=500)
@given(st.text("xmin(),+-*/^=<1.e# \n", max_size=14))
def test_any_text_gives_a_value_or_a_formula_error(text):
    try:
        assert isinstance(value(text, x=1), float)
    except FormulaError as error:
        assert 0 <= error.start <= len(text)


@given(expressions, st.frozensets(st.sampled_from([0, 1])))
def test_recomputing_only_what_changed_gives_the_same_values(text, changing):
    formula = Formula(f"shared = x - y\n{text} + shared*shared - shared", ["x", "y"])
    before, after = np.random.default_rng(0).uniform(1, 2, (2, 2, 5))
    moved = [after[i] if i in changing else before[i] for i in range(2)]
    shortcut, expected = formula.varying(changing, list(before)), formula.evaluate(moved)
    finite = np.abs(expected) < 1e6
    for _ in range(2):
        found = shortcut(moved)
        assert found[finite] == pytest.approx(expected[finite], abs=1e-9)
        found[:] = 0
