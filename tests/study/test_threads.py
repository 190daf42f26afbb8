"""BLAS keeps to one thread while Tailvine computes, and is left as it was found."""

import threading

import numpy as np
import pytest
from support.studies import study_data
from threadpoolctl import threadpool_info, threadpool_limits

import tailvine
from tailvine.numerics.threads import one_blas_thread


def blas_threads():
    return {own["num_threads"] for own in threadpool_info() if own["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def three_threads():
    with one_blas_thread():
        pass  # Loads every library that will be limited.
    with threadpool_limits(3, "blas"):
        yield


def test_the_mixture_fit_of_auto_sees_one_thread(monkeypatch):
    seen, eigh = set(), np.linalg.eigh
    monkeypatch.setattr(
        np.linalg, "eigh", lambda matrix: seen.update(blas_threads()) or eigh(matrix)
    )
    data = study_data("x1 + x2", 2, limit=("<=", -4)) | {
        "analyses": [{"name": "a", "method": "auto"}]
    }
    tailvine.run(tailvine.Study(data))
    assert (seen, blas_threads()) == ({1}, {3})


def test_the_limit_lasts_until_the_last_of_overlapping_jobs_ends():
    entered, leave = threading.Event(), threading.Event()

    def other_job():
        with one_blas_thread():
            entered.set()
            leave.wait()

    other = threading.Thread(target=other_job)
    with one_blas_thread():
        other.start()
        entered.wait()
    during = blas_threads()
    leave.set()
    other.join()
    assert (during, blas_threads()) == ({1}, {3})
