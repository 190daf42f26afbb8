"""Filling templates, and reading what solvers write."""

import pytest
from hypothesis import given, strategies as st

from tailvine import InputError
from tailvine.simulators.readings import decoded, read_value, rule_at
from tailvine.simulators.templates import Filler, Token

REPORT = """\
 STEP 1
 node  U1  U2
   4  1.0D+00 -2.5D-03
 STEP 2
 node  U1  U2
   4  1.5D+03-7.25-105  NaN  ********  8
 max stress (S22) = 312.5 MPa
"""


def test_a_token_is_never_part_of_a_longer_one():
    filler = Filler([Token("a", "X1"), Token("b", "X10", "%.2f"), Token("c", "$c$", "%12.4D")])
    filled = filler.filled(
        "é X10,X1 MAX1 X100 $c$\r\n".encode("cp1252"), {"a": 0.1, "b": 2.0, "c": -1500.0}
    )
    assert filled == "é 2.00,0.1 MAX1 X100  -1.5000D+03\r\n".encode("cp1252")


def test_a_value_that_overflows_its_columns_is_refused():
    with pytest.raises(InputError, match="does not fit"):
        Token("a", "A", "%6.2f").text(12345.0)


@pytest.mark.parametrize(
    ("text", "rule", "expected"),
    [
        (REPORT, {"anchor": "U2", "line": 1, "column": 2}, 1500),
        (REPORT, {"anchor": "U2", "line": 1, "column": 3}, -7.25e-105),
        (REPORT, {"anchor": "U2", "line": 1, "column": 6}, 8),
        (REPORT, {"anchor": "U2", "line": 1, "column": -1, "occurrence": "first"}, -2.5e-3),
        (REPORT, {"anchor": "max stress", "factor": -2}, -625),
        (REPORT, {"line": 3, "column": 2}, 1),
        (REPORT, {"regex": r"= (\S+) MPa"}, 312.5),
        ("u = 1,5E-2 mm", {"anchor": "u", "decimal": ","}, 0.015),
        ("x = \x1b[1;32m1.5E 03\x1b[0m", {"anchor": "x"}, 1500),
        ("# note\nt,u\n0,4", {"csv": "u"}, 4),
        ("1.0E+00-2.0E+00", {"column": 2}, -2),
        ("t, u\n0, 1\n1, 2.5\n\n", {"csv": "u"}, 2.5),
        ("t;u\n0;1,25\n1;2", {"csv": "u", "row": 1, "decimal": ","}, 1.25),
        ('{"a": {"b": [1, 2e3]}}', {"json": "a.b[1]"}, 2000),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_value_is_read(text, rule, expected, encoding):
    raw = text.replace("\n", "\r\n").encode(encoding)
    assert read_value(decoded(raw), rule) == pytest.approx(expected, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("text", "rule", "words"),
    [
        (REPORT, {"anchor": "U2", "line": 1, "column": 4}, "'NaN' is not a finite"),
        (REPORT, {"anchor": "U2", "line": 1, "column": 5}, "not a finite"),
        (REPORT, {"anchor": "U3"}, "is not there"),
        (REPORT, {"anchor": "max", "line": 4}, "ends before"),
        ("u = 1,5", {"anchor": "u"}, "decimal"),
        ("u = 1,5", {"regex": r"= (\S+)"}, "decimal"),
        ("t,u\n0,1,5", {"csv": "u"}, "more or fewer cells"),
        ('{"a": null}', {"json": "a"}, "not a finite"),
        ("", {}, "no number"),
        ("x = -1.#IND00", {}, "not a finite"),
        ("1 N/A 2.0", {"column": 2}, "not a finite"),
        ("x = 1.234,5", {"decimal": ","}, "only a part"),
        ("x = 1,234.5", {}, "only a part"),
        ("x = - 3.5", {}, "only a part"),
        ("x = 1.5E+", {}, "only a part"),
    ],
)
def test_a_doubtful_value_is_never_guessed(text, rule, words):
    with pytest.raises(InputError, match=words):
        read_value(text, rule)


@given(
    st.lists(st.floats(-1e200, 1e200), min_size=6, max_size=6),
    st.integers(0, 5),
    st.sampled_from(["", "%.16D", "%.17g"]),
)
def test_a_picked_value_is_found_again_when_all_values_change(values, picked, layout):
    def report(numbers):
        texts = [Token("", "", layout).text(number) for number in numbers]
        return "time {} s\nnode u2:\n {} {}\n {} {}\nsum={}\n".format(*texts)

    sample = report([1.5, 2.5, 3.5, 4.5, 5.5, 6.5])
    rule = rule_at(sample, sample.index(f"{picked + 1}.5") + 1)
    assert read_value(report(values), rule) == values[picked]
