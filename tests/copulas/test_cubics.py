import numpy as np
from numpy.testing import assert_allclose
from scipy import special

from tailvine.numerics.scores import from_loglog, to_loglog


def test_the_cubic_pieces_match_the_special_functions_inside_and_outside_their_range():
    z = np.linspace(-9, 9, 200_001)
    loglog = np.log(-special.log_ndtr(z))
    assert_allclose(to_loglog(z), loglog, atol=1e-13, rtol=0)
    assert_allclose(from_loglog(loglog), z, atol=1e-13, rtol=0)
    assert list(to_loglog(np.array([-np.inf, np.inf]))) == [np.inf, -np.inf]


def test_the_last_number_inside_the_table():
    last = np.nextafter(6.0, 0.0)
    assert abs(to_loglog(np.array([last]))[0] - to_loglog(np.array([6.0]))[0]) < 1e-12
