import pytest
from hypothesis import given, strategies as st

from tailvine import wording


@pytest.mark.parametrize(
    ("value", "interval", "text", "span"),
    [
        (9.0791, (9.0652, 9.0931), "9.08", "9.06 to 9.10"),
        (-920.44, (-922.1, -918.9), "-920", "-923 to -918"),
        (5.123e-4, (4.98e-4, 5.27e-4), "5.1e-4", "4.9e-4 to 5.3e-4"),
        (31_234_567.0, (3.1e7, 3.15e7), "3.12e7", "3.10e7 to 3.15e7"),
        (3.0, (3.0, 3.0), "3", "3 to 3"),
        (0.12345, None, "0.123", "none"),
    ],
)
def test_digits_follow_the_interval(value, interval, text, span):
    assert (wording.number(value, interval), wording.span(interval)) == (text, span)


@given(st.floats(-1e300, 1e300), st.floats(-1e300, 1e300))
def test_a_written_interval_still_covers(one, other):
    low, high = sorted((one, other))
    if low < high:
        written = [float(end) for end in wording.span((low, high)).split(" to ")]
        assert written[0] <= low and high <= written[1]
