import pytest
from threadpoolctl import threadpool_info

from dca_core.accelerate.workers import Workers, serial_blas
from dca_core.errors import Cancelled


@pytest.mark.parametrize("threads", [1, 3])
def test_results_come_in_task_order(threads):
    with Workers(threads) as workers:
        assert workers.map_ranges(lambda *ends: ends, 7, 3) == [(0, 3), (3, 6), (6, 7)]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_failing_task_reaches_the_caller(threads):
    with Workers(threads) as workers, pytest.raises(ZeroDivisionError):
        workers.map(lambda k: 1 / (k - 40), 50)


def test_no_task_starts_after_a_cancel():
    started = []

    def poll(fraction):
        if fraction >= 0.5:
            raise Cancelled

    with Workers(1) as workers, pytest.raises(Cancelled):
        workers.map(started.append, 10, poll)
    assert started == [0, 1, 2, 3, 4]


def test_overlapping_users_give_blas_its_threads_back():
    def threads():
        return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]

    before, first, second = threads(), serial_blas(), serial_blas()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert set(threads()) <= {1}
    second.__exit__(None, None, None)
    assert threads() == before
